"""Items, deliveries and bills of material."""

from decimal import Decimal

import pytest

from scheduler.imports.exports import export_list
from scheduler.services.records.items import DELIVERIES, ITEMS
from tests.factories import make_job_type, step
from tests.scheduler.imports.files import components, faults, load


@pytest.fixture
def works(plant):
    make_job_type(plant, "PUMP", step(LATHE=1), step(DRILL=1) | {"name": "Assemble"})
    for code in ("ROTOR", "FAN"):
        make_job_type(plant, code, step(LATHE=1))
    load(plant, "Item,UoM\nSTEEL,kg\nBOLT,pcs", "items")
    return plant


def bills(plant):
    return {code: components(plant, code) for code in ("PUMP", "FAN", "ROTOR")}


BILLS = {
    "PUMP": {10: [("ROTOR", 1, 0), ("BOLT", 4, 0)]},
    "FAN": {10: [("ROTOR", 2, 0)]},
    "ROTOR": {10: [("STEEL", Decimal("0.5"), 0)]},
}
INDENTED = "{},PUMP,,\n{},ROTOR,1,\n{},STEEL,500,g\n{},BOLT,4,\n{},FAN,1,\n{},ROTOR,2,\n{},STEEL,0.5,kg"


@pytest.mark.parametrize(
    "text",
    [
        "Parent,Child,Qty\nPUMP,ROTOR,1\nROTOR,STEEL,500 g\npump,bolt,4\nFAN,ROTOR,2",
        "Item,Component,Quantity per\nPUMP,ROTOR,1\n,BOLT,1\n,BOLT,3\nFAN,ROTOR,2\nROTOR,STEEL,0.5",
        "Parent item,Item,Qty,Base qty\nPUMP,ROTOR,1,1\nPUMP,BOLT,4,1\nFAN,ROTOR,2,\nROTOR,STEEL,50,100",
        "Level,Part number,Qty,Unit\n" + INDENTED.format(0.0, 1.0, 2.0, 1.0, 0.0, 1.0, 2.0),
        "Stufe,Material,Menge,ME\n" + INDENTED.format(0, ".1", "..2", ".1", 0, ".1", "..2"),
        "Level,Item,Qty,Unit\n" + INDENTED.format(1, "1.1", "1.1.1", "1.2", 2, "2.1", "2.1.1"),
        "Parent,Level,Component,Qty\nPUMP,1,ROTOR,1\nPUMP,2,STEEL,0.5\nPUMP,1,BOLT,4\nFAN,1,ROTOR,2",
        "Parent,Level,Component,Qty\nPUMP,1,ROTOR,1\nPUMP,1,BOLT,4\nFAN,1,ROTOR,2\nROTOR,2,STEEL,0.5",
    ],
)
def test_a_bill_in_any_layout(works, text):
    load(works, text, "bills")
    assert bills(works) == BILLS


@pytest.mark.parametrize("indented", [False, True])
def test_exported_bills_import_again(works, indented):
    text = "Parent,Component,Per piece,Per lot,Step\nPUMP,ROTOR,1,,Assemble\nFAN,ROTOR,2,,\nROTOR,STEEL,0.5,3,10"
    load(works, text, "bills")
    expected = bills(works)
    assert expected["PUMP"] == {20: [("ROTOR", 1, 0)]}
    content = export_list(plant=works, kind="bills", format="csv", indented=indented).content
    assert content.decode("utf-8-sig").startswith("Level" if indented else "Parent")
    load(works, "Parent,Component,Qty\nPUMP,,\nFAN,,\nROTOR,,", "bills")
    assert not any(bills(works).values())
    load(works, content, "bills")
    assert bills(works) == expected


@pytest.mark.parametrize(
    ("text", "row", "cause"),
    [
        ("Parent,Child,Qty\nPUMP,ROTOR,1\nROTOR,PUMP,1", 2, "contains itself"),
        ("Parent,Child,Qty\nPUMB,ROTOR,1", 2, "Did you mean PUMP?"),
        ("Parent,Child,Qty\nPUMP,BOLT,1\nPUMP,STEEL,2 m", 3, "cannot be converted"),
        ("Parent,Child,Qty\nPUMP,BOLT,1\nPUMP,STEEL,-2", 3, "0"),
        ("Parent,Child,Qty,Step\nPUMP,BOLT,1,30", 2, "has no step"),
        ("Level,Item,Qty\n1,BOLT,4", 2, "Begin with the product"),
        ("Level,Item,Qty\n0,FAN,1\n1,BOLT,4\n0,FAN,1\n1,BOLT,5", 5, "another bill"),
    ],
)
def test_a_fault_in_a_bill_is_named_and_adds_no_item(works, text, row, cause):
    [(found, _, message)] = faults(works, text, "bills")
    assert (found, cause in message) == (row, True)
    assert works.items.count() == 2


def test_a_new_component_becomes_an_item(works):
    report = load(works, "Parent,Component,Description,Qty,Unit\nPUMP,OIL,Gear oil,0.2,litres", "bills")
    assert "New items, which have no stock or lead time yet: OIL." in report.notes
    assert works.items.values_list("name", "unit").get(code="OIL") == ("Gear oil", "l")


def test_stock_is_added_up_over_locations_in_the_items_unit(works):
    load(works, "Material,Warehouse,On hand,UoM,Lead time\nSTEEL,A,1.5,t,2 weeks\nSTEEL,B,40,kg,\nBOLT,A,9,,3", "items")
    assert [(row["stock"], row["unit"], row["lead_time_days"]) for row in ITEMS.rows(works)] == [
        (1540, "kg", 14),
        (9, "", 3),
    ]


def test_purchase_orders_with_lines_receipts_and_a_cancellation(works):
    header = "PO number,Item,Qty,Received qty,ETA,Status\n"
    rows = "P1,STEEL,2 t,,2027-03-01,Ordered\nP1,BOLT,100,40,2027-03-02,Ordered\nP2,BOLT,5,5,2020-01-06,Ordered\n"
    load(works, f"{header}{rows}P3,BOLT,7,,2027-03-01,RFQ", "deliveries")
    assert [(row["reference"], row["quantity"], row["received"]) for row in DELIVERIES.rows(works)] == [
        ("P1/STEEL", 2000, False),
        ("P1/BOLT", 60, False),
        ("P2", 5, True),
    ]
    load(works, f"{header}P1,BOLT,100,40,2027-03-02,Cancelled", "deliveries")
    assert [row["reference"] for row in DELIVERIES.rows(works)] == ["P1/STEEL", "P2"]
