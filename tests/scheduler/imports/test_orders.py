from datetime import UTC, date, datetime

import pytest

from scheduler.imports.exports import export_list
from scheduler.services.floor.progress import report_progress
from scheduler.services.records.orders import ORDERS
from tests.factories import make_job_type, make_order, make_user, step
from tests.scheduler.imports.files import faults, load, orders, workbook

HEADER = "Order,Job type,Quantity,Due\n"


def test_every_fault_is_reported_by_row_and_column_and_nothing_is_stored(plant):
    rows = ["A,AXLE,1,", "B,AXEL,1,", "C,AXLE,-2,", "D,AXLE,1,2027-04-31", "", "A,AXLE,1,", ",AXLE,1.5,", "E,AXLE,,x"]
    assert faults(plant, HEADER + "\n".join(rows)) == [
        (3, "Job type", "There is no job type “AXEL”. Did you mean AXLE?"),
        (4, "Quantity", "This must be more than 0."),
        (5, "Due", "The date 2027-04-31 does not exist."),
        (7, "Order", "“A” is repeated: an earlier row has the same reference."),
        (8, "Order", "This is required."),
        (9, "Due", "“x” is not a date. Give one such as 2027-03-05 or 2027-03-05 14:30."),
        (9, "Quantity", "This is required."),
    ]
    assert not plant.orders.exists()


def test_one_unreadable_cell_keeps_the_good_rows_out(plant):
    assert len(faults(plant, HEADER + "A,AXLE,1,soon\nB,AXLE,1,")) == 1
    assert not plant.orders.exists()


def test_a_dry_run_counts_and_stores_nothing(plant):
    make_order(plant, "A", "AXLE")
    make_order(plant, "B", "AXLE")
    before = ORDERS.rows(plant), plant.changes.count()
    report = load(plant, HEADER + "A,AXLE,1,\nB,AXLE,2,\nC,AXLE,3,", dry_run=True)
    assert (report.created, report.updated, report.unchanged) == (1, 1, 1)
    assert (ORDERS.rows(plant), plant.changes.count()) == before


def test_an_import_records_who_made_it(plant):
    load(plant, HEADER + "A,AXLE,1,", user=make_user(username="ida"))
    assert (plant.changes.first().label, plant.changes.first().username) == ("A", "ida")


def test_an_ambiguous_date_column_is_asked_about(plant):
    text = HEADER + "A,AXLE,1,04/06/2027\nB,AXLE,1,01/12/2027"
    [(row, column, message)] = faults(plant, text)
    assert (row, column) == (None, "Due")
    assert "“04/06/2027” could be written with the day first or the month first" in message
    load(plant, text, date_order="mdy")
    assert plant.orders.get(reference="A").due == datetime(2027, 4, 6, 22, tzinfo=UTC)


def test_an_ambiguous_number_column_is_asked_about(plant):
    text = "Order;Job type;Quantity\nA;AXLE;2.000\nB;AXLE;7"
    assert [fault[:2] for fault in faults(plant, text)] == [(None, "Quantity")]
    load(plant, text, decimal_mark=",")
    assert plant.orders.get(reference="A").quantity == 2000


def test_a_date_against_the_rest_of_its_column_is_a_fault(plant):
    assert faults(plant, HEADER + "A,AXLE,1,18/06/2027\nB,AXLE,1,19/06/2027\nC,AXLE,1,06/20/2027") == [
        (4, "Due", "“06/20/2027” is not written with the day first, as the rest of the column is.")
    ]


def test_dates_that_a_spreadsheet_may_have_swapped_are_pointed_out(plant):
    rows = [HEADER.split(","), ["A", "AXLE", 1, date(2027, 4, 6)], ["B", "AXLE", 1, "18/06/2027"]]
    assert "swapped their days and months" in load(plant, workbook(A=rows)).notes[0]


def test_a_child_tables_column_yields_to_the_orders_own(plant):
    load(plant, "ID,ID (Items),Item Code (Items),Item To Manufacture,Qty\nA,x1,0042,AXLE,1")
    assert (plant.orders.get().reference, plant.orders.get().job_type.code) == ("A", "AXLE")


def test_both_nights_on_which_the_clocks_change(plant):
    gap, twice = faults(plant, HEADER + "A,AXLE,1,2027-03-28 02:30\nB,AXLE,1,2027-10-31 02:30")
    assert "the clocks go forward" in gap[2]
    assert "happens twice" in twice[2]
    load(plant, HEADER + "A,AXLE,1,2027-03-28\nB,AXLE,1,2027-10-31\nC,AXLE,1,31.10.2027 02:30+01:00")
    assert [f"{order.due:%d %H:%M}" for order in plant.orders.all()] == ["28 22:00", "31 23:00", "31 01:30"]


def test_the_end_of_a_day_that_has_no_midnight(plant):
    plant.time_zone = "America/Santiago"
    plant.save()
    load(plant, HEADER + "A,AXLE,1,2027-09-04 24:00")
    assert plant.orders.get().due == datetime(2027, 9, 5, 4, tzinfo=UTC)


def test_a_file_changes_only_what_it_has_columns_for(plant):
    make_order(plant, "A", "AXLE", 5, due="2027-06-04", weight=3, lot_size=2, status="on_hold")
    load(plant, "Order,Due,Weight,Status\na,,,")
    [order] = ORDERS.rows(plant)
    assert [order[name] for name in ("quantity", "lot_size", "due", "weight", "status")] == [5, 2, None, 3, "on_hold"]


def test_a_new_order_needs_all_required_columns(plant):
    assert faults(plant, "Order,Thing,Quantity\nA,AXLE,1") == [
        (None, "file", "There is no column for Job type. Add one, or match one of these to it: Thing.")
    ]


def test_the_user_can_correct_the_matching(plant):
    load(plant, "Order,Thing,Quantity,Open\nA,AXLE,9,4", columns={"Thing": "job_type", "Open": "quantity"})
    assert plant.orders.get().quantity == 4


def test_two_equal_headers_with_different_values_are_not_guessed_between(plant):
    text = "Order,Job type,Qty,Qty\nA,AXLE,9,4"
    assert (
        faults(plant, text)[0][2] == "Both Qty (column C) and Qty (column D) could be Quantity. Match only one to it."
    )
    load(plant, text, columns={"Qty (column C)": ""})
    assert plant.orders.get().quantity == 4


def test_kilograms_and_priorities_are_not_taken_for_the_weight(plant):
    load(plant, "Order,Job type,Quantity,Weight (kg),Priority\nA,AXLE,1,80,3")
    assert plant.orders.get().weight == 1


def test_a_quantity_without_an_order_is_a_fault_unless_it_closes_the_list(plant):
    assert {fault[0] for fault in faults(plant, HEADER + "A,AXLE,1,\n,,5,\nB,AXLE,1,\n,,7,")} == {3}
    assert load(plant, HEADER + "Total,0042,1,").created == 1


def test_an_order_may_wait_for_one_further_down(plant):
    load(plant, 'Order,Job type,Quantity,After\nA,AXLE,1,"b, C"\nB,AXLE,1,\nC,AXLE,1,')
    assert ORDERS.rows(plant)[0]["after"] == ["B", "C"]


@pytest.mark.parametrize("header", ["order_id,part_number,quantity,material", "OrderNo,Article,PlannedQty,Material"])
def test_the_column_that_names_job_types_is_the_job_type(plant, header):
    load(plant, f"{header},Status\nA,AXLE,12,S235,PENDING\nB,0042,30,BRASS,InProgress")
    assert orders(plant, "job_type", "quantity", "status") == [("AXLE", 12, "open"), ("0042", 30, "open")]


def test_headers_in_one_word(plant):
    load(plant, "WorkOrderNo,ItemCode,QtyPlanned,CustomerDueDate,SalesOrder,CustomerName\nW,AXLE,4,2027-06-18,S7,Ada")
    assert orders(plant, "reference", "quantity", "due", "sales_order", "customer") == [
        ("W", 4, "2027-06-19 00:00", "S7", "Ada")
    ]


def test_the_column_for_the_unit_is_converted_too(plant):
    make_job_type(plant, "WIRE", step(LATHE=1), unit="kg")
    load(plant, "Order,Job type,Quantity,Unit of quantity\nA,WIRE,500,g")
    assert orders(plant, "quantity") == [(0.5,)]


def test_zeros_that_a_spreadsheet_dropped_are_pointed_out(plant):
    make_order(plant, "000123", "AXLE")
    header = ["Order", "Job type", "Quantity"]
    assert "123 is new, but the plant has 000123" in load(plant, workbook(A=[header, [123, "AXLE", 1]])).notes[0]
    assert faults(plant, workbook(A=[header, ["A", 42, 1]]))[0][2].endswith("Did you mean 0042?")


@pytest.mark.parametrize(
    "choice", [{"date_order": "dym"}, {"encoding": "rot13"}, {"header_row": 9}, {"columns": {"Due": "colour"}}]
)
def test_a_choice_that_makes_no_sense_is_named(plant, choice):
    assert [field for _, field, _ in faults(plant, HEADER, **choice)] == list(choice)


def test_last_weeks_list_does_not_reopen_what_the_floor_has_finished(plant):
    make_order(plant, "A", "AXLE", 5)
    content = export_list(plant=plant, kind="orders", format="csv").content
    done = {"order": "A", "lot": 0, "step_number": 10, "state": "done", "machine": "LATHE"}
    report_progress(plant=plant, rows=[done], user=None)
    load(plant, content)
    assert orders(plant, "status", "completed_quantity") == [("done", 5)]
