"""Which machine or job type stands for which record of the ERP.

The link is a mark at the end of the record's name here, as in "Saw [Tryton 3]". So it is in every backup and copy of
the plant, a planner can see it and set it, and either side can rename the record without losing its times.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from scheduler.connectors.erp import Routing, WorkCentre
from scheduler.connectors.petrishop import Row

NAME_LENGTH = 200


class Link(NamedTuple):
    code: str
    name: str
    stored: Row | None


def marked_key(row: Row, erp_name: str) -> str | None:
    mark = re.search(rf"\[{re.escape(erp_name)} ([^\]]+)\]$", row["name"])
    return mark[1] if mark else None


def find_links(records: Sequence[WorkCentre | Routing], stored: list[Row], erp_name: str) -> dict[str, Link]:
    """By the ERP's key. Without a mark, a record whose code is the ERP's name is taken to be the same thing."""
    marked: dict[str | None, Row] = {}
    for row in sorted(stored, key=lambda row: row["created_at"]):
        marked.setdefault(marked_key(row, erp_name), row)  # A copy has the mark too, and is the younger.
    unmarked = {row["code"]: row for row in stored if marked_key(row, erp_name) is None}
    taken = {row["code"] for row in stored}

    links = {}
    for record in records:
        mark = f" [{erp_name} {record.key}]"
        short_name = " ".join(record.name.split())[: NAME_LENGTH - len(mark)]
        ours = marked.get(record.key) or unmarked.pop(short_name, None)
        if ours:
            code = ours["code"]
        elif short_name in taken or not _makes_a_plain_address(short_name):
            code = re.sub(r"[/\\]", "-", short_name) + mark
        else:
            code = short_name
        taken.add(code)
        links[record.key] = Link(code, short_name + mark, ours)
    return links


def _makes_a_plain_address(code: str) -> bool:
    return all(part.strip(".") for part in re.split(r"[/\\]", code))
