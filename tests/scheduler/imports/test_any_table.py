"""Whatever a table holds, the answer is a report and never a crash."""

import csv
import io
import random

import pytest
from django.core.files.base import ContentFile

from scheduler.imports.importing import Choices, try_file
from scheduler.imports.layouts import LAYOUTS

ODD = ["", "", "0", "-1", "1e99", "0.0000001", "1,200", "x", "none", "Total", "#N/A", "9999-12-31", "24:00", '"', "1 t"]
USUAL = ["1", "2", "10", "yes", "5 min", "2:30", "2027-03-19", "KW 53", "06:00", "Mon-Fri", "6-14", "kg", "cancelled"]
USUAL += ["LATHE", "DRILL", "AXLE", "CREW x 2", "3 working days", "200/h", "80%", "min"]


def cell(field, chance):
    if chance.random() < 0.1:
        return chance.choice(ODD)
    for text in chance.sample(USUAL + ODD[:6], len(USUAL)):
        try:
            field.read(text)
        except ValueError:
            continue
        return text
    return ""


@pytest.mark.parametrize("kind", LAYOUTS)
def test_a_table_is_imported_or_refused_with_reasons(plant, kind):
    layout = LAYOUTS[kind]
    for seed in range(30):
        chance = random.Random(seed)
        fields = list(dict.fromkeys([*layout.template[: chance.randint(3, 6)], *chance.sample(layout.fields, 6)]))
        text = io.StringIO()
        csv.writer(text).writerow(field.heading for field in fields)
        csv.writer(text).writerows([cell(field, chance) for field in fields] for _ in range(chance.randint(1, 5)))
        file = ContentFile(text.getvalue().encode())
        choices = Choices(duration_unit=chance.choice([None, "minutes"]))
        report = try_file(plant=plant, kind=kind, file=file, user=None, dry_run=False, choices=choices)
        assert all(fault.message.endswith((".", "?")) for fault in report.obstacles), seed
        assert report.obstacles or report.outcome.entries or report.skipped or not report.rows, seed
