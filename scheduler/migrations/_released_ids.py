"""Which record a released run meant by a code or a reference. The record may have been renamed since."""

from collections import defaultdict
from datetime import datetime
from typing import Any

LABELS = {"order": ("Order", "reference"), "machine": ("Machine", "code"), "job type": ("JobType", "code")}


class ReleasedIds:
    """Of one plant. The log of changes tells what each record was called at any time."""

    def __init__(self, apps: Any, plant_id: int) -> None:
        changes = apps.get_model("scheduler", "Change").objects.filter(plant=plant_id).order_by("at", "id")
        self._records: dict[str, list[tuple[int, str, datetime]]] = {}
        self._renames: dict[tuple[str, int], list[tuple[datetime, str]]] = defaultdict(list)
        for kind, (model, label) in LABELS.items():
            records = apps.get_model("scheduler", model).objects.filter(plant=plant_id)
            self._records[kind] = list(records.order_by("-id").values_list("pk", label, "created_at"))
            renames = changes.filter(kind=kind, action="updated", fields__has_key=label)
            for record, at, fields in renames.values_list("record_id", "at", "fields"):
                self._renames[kind, record].append((at, fields[label][0]))

    def at(self, kind: str, instant: datetime) -> dict[str, int]:
        """Ids by the labels of that instant. A record that was deleted and entered again stands for the old one."""
        ids = {}
        for record, label, created in self._records[kind]:
            then = next((old for at, old in self._renames.get((kind, record), ()) if at > instant), label)
            if created <= instant or then not in ids:
                ids[then] = record
        return ids
