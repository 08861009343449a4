"""An export that a real spreadsheet program has opened and saved."""

import shutil
import subprocess

import pytest

from scheduler.imports.exports import export_list
from tests.factories import make_order
from tests.scheduler.imports.files import cells_of, load
from tests.scheduler.imports.test_exports import empty_plant, plant_holding, rows_of

pytestmark = pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed.")


def saved_again(folder, name, content, *options):
    (folder / name).write_bytes(content)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", *options, "--convert-to", "xlsx", "--outdir", "saved", name]
    subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=120)
    return (folder / "saved" / name).with_suffix(".xlsx").read_bytes()


def test_a_whole_plant_is_unchanged(db, tmp_path):
    plant, twin = plant_holding(["A;=1+1;", "=1+1", "000123", "Gehäuse Ø40", "2027-03-05"]), empty_plant()
    content = export_list(plant=plant, kind="plant", format="xlsx").content
    load(twin, saved_again(tmp_path, "plant.xlsx", content), "plant")
    assert rows_of(twin) == rows_of(plant)


def test_a_csv_file_that_is_split_on_semicolons_and_tabs_holds_no_formula(plant, tmp_path):
    make_order(plant, "A;=1+1;", "AXLE", 7, customer="B,\t=2+3;")
    content = export_list(plant=plant, kind="orders", format="csv").content
    _, cells = cells_of(saved_again(tmp_path, "orders.csv", content, "--infilter=CSV:59/9,34,76"))
    assert [cell for cell in cells if cell in (2, 5) or str(cell).startswith("'")] == ["'=1+1", "'=2+3"]
