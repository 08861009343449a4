"""Families become rows, changeovers are packed by machine, and finished orders get their date."""

import struct
from itertools import groupby
from operator import itemgetter
from typing import Any

import django.db.models.deletion
from django.db import migrations, models

FAMILIES = """
INSERT INTO scheduler_family (plant_id, name, version, created_at, updated_at)
SELECT plant_id, name, 1, now(), now() FROM (
    SELECT plant_id, coalesce(nullif(family_text, ''), code) AS name FROM scheduler_jobtype
    UNION SELECT plant_id, family_text FROM scheduler_order
    UNION SELECT plant_id, family_text FROM scheduler_machine
    UNION SELECT m.plant_id, unnest(ARRAY[c.from_family, c.to_family])
        FROM scheduler_changeover c JOIN scheduler_machine m ON m.id = c.machine_id
) AS named WHERE name <> '' ORDER BY plant_id, name;

UPDATE scheduler_jobtype j SET family_id = f.id, has_own_family = j.family_text = '' FROM scheduler_family f
WHERE f.plant_id = j.plant_id AND f.name = coalesce(nullif(j.family_text, ''), j.code);

UPDATE scheduler_machine m SET last_family_id = f.id FROM scheduler_family f
WHERE f.plant_id = m.plant_id AND f.name = m.family_text;

-- A one-off without a family was in the one that has its reference for a name.
UPDATE scheduler_order o SET family_id = f.id FROM scheduler_family f
WHERE f.plant_id = o.plant_id
AND f.name = CASE WHEN o.family_text = '' AND o.job_type_id IS NULL THEN o.reference ELSE o.family_text END;
"""

# When the floor finished its last lot, or else when someone last set it to done.
FINISHED = """
UPDATE scheduler_order o SET finished_at = coalesce(
    (SELECT max(p.finished_at) FROM scheduler_progress p WHERE p.order_id = o.id AND p.closed_lot),
    (SELECT max(c.at) FROM scheduler_change c
     WHERE c.record_id = o.id AND c.kind = 'order' AND c.fields -> 'status' ->> 1 = 'done')
) WHERE status = 'done';
"""


def pack_changeovers(apps: Any, schema_editor: Any) -> None:
    tables = apps.get_model("scheduler", "ChangeoverTable").objects
    known = apps.get_model("scheduler", "Family").objects.values_list("plant", "name", "pk")
    family_ids = {(plant, name): pk for plant, name, pk in known}
    pairs = apps.get_model("scheduler", "Changeover").objects.order_by("machine_id", "pk")
    columns = ("machine", "machine__plant", "from_family", "to_family", "duration_seconds")
    for machine, rows in groupby(pairs.values_list(*columns).iterator(), key=itemgetter(0)):
        families: dict[int, int] = {}
        durations: dict[Any, int] = {}
        packed = b"".join(
            struct.pack(
                "<3i",
                families.setdefault(family_ids[plant, before], len(families)),
                families.setdefault(family_ids[plant, after], len(families)),
                durations.setdefault(seconds, len(durations)),
            )
            for _, plant, before, after, seconds in rows
        )
        tables.create(machine_id=machine, families=list(families), durations=list(durations), packed=packed)


class Migration(migrations.Migration):
    dependencies = [("scheduler", "0010_master_data")]

    operations = [
        migrations.RunSQL(["SET CONSTRAINTS ALL IMMEDIATE", FAMILIES, FINISHED]),
        migrations.RunPython(pack_changeovers),
        migrations.DeleteModel("Changeover"),
        migrations.RemoveField("jobtype", "family_text"),
        migrations.RemoveField("order", "family_text"),
        migrations.RemoveField("machine", "family_text"),
        migrations.AlterField(
            "jobtype",
            "family",
            models.ForeignKey(
                on_delete=django.db.models.deletion.RESTRICT, related_name="job_types", to="scheduler.family"
            ),
        ),
    ]
