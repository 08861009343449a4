"""Tomorrow's export needs no clicks."""

import pytest

from tests.factories import make_plant, make_user
from tests.scheduler.imports.files import faults, load, orders, workbook

TODAY = "Ticket,Thing,Amount,Due\nA,AXLE,5,04/06/2027"
ANSWERS = {"columns": {"Ticket": "reference", "Thing": "job_type", "Amount": "quantity"}, "date_order": "mdy"}


def test_a_later_file_with_the_same_header_is_read_alike(plant):
    load(plant, TODAY, **ANSWERS)
    report = load(plant, "Export of 2 June\nTicket,Thing,Amount,Due\nB,AXLE,6,01/07/2027")
    assert orders(plant, "reference", "quantity", "due")[1] == ("B", 6, "2027-01-08 00:00")
    assert "like the last file with these headers" in report.notes[0]


@pytest.mark.parametrize(
    ("text", "username"),
    [("Thing,Ticket,Remark,Amount,Due\nAXLE,B,,6,01/07/2027", ""), (TODAY.replace("/", "."), ""), (TODAY, "ida")],
    ids=["other columns", "other dates", "other user"],
)
def test_another_senders_file_is_matched_alike_but_its_dates_are_asked_about(plant, text, username):
    load(plant, TODAY, **ANSWERS)
    user = make_user(username=username) if username else None
    [(_, column, message)] = faults(plant, text, user=user)
    assert (column, "date_order" in message) == ("Due", True)
    load(plant, text, user=user, date_order="dmy")
    assert [question.answer for question in load(plant, TODAY).questions] == ["mdy"]


def test_what_a_column_shows_and_what_the_user_says_go_before_what_was_said(plant):
    load(plant, TODAY, **ANSWERS)
    load(plant, TODAY + "\nB,AXLE,5,18/06/2027")
    assert orders(plant, "due")[0] == ("2027-06-05 00:00",)
    load(plant, TODAY, date_order="dmy")
    assert load(plant, TODAY).unchanged == 1
    assert plant.import_answers.count() == 1


def test_a_preview_a_refusal_another_header_and_another_plant_leave_it_unsaid(plant):
    load(plant, TODAY, dry_run=True, **ANSWERS)
    faults(plant, TODAY.replace("AXLE", "GONE"), **ANSWERS)
    assert not plant.import_answers.exists()
    load(plant, TODAY, **ANSWERS)
    assert "ambiguous" in faults(plant, "Order,Item,Qty,Due\nA,AXLE,5,04/06/2027")[0][2]
    assert "no column for Order" in faults(make_plant(), TODAY)[0][2]


def test_the_usual_matching_is_not_worth_keeping(plant):
    load(plant, "Order,Item,Qty\nA,AXLE,1", columns={"Order": "reference", "Item": "job_type", "Qty": "quantity"})
    assert not plant.import_answers.exists()


def test_the_encoding_and_the_sheet_are_kept_too(plant):
    load(plant, "Machine,Name\nM,Piła".encode("cp1250"), "machines", encoding="cp1250")
    load(plant, "Machine,Name\nN,Tokarka ręczna".encode("cp1250"), "machines")
    assert plant.machines.get(code="N").name == "Tokarka ręczna"

    header = ["Order", "Item", "Qty"]
    load(plant, workbook(Old=[header], New=[header]), sheet="New")
    load(plant, workbook(Old=[header, ["A", "AXLE", 1]], New=[header, ["B", "AXLE", 1]]))
    assert orders(plant, "reference") == [("B",)]
