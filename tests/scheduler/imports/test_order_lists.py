"""Lists of orders as people and ERPs keep them: their layout, language, lines and quantities."""

from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

from tests.factories import make_job_type, make_order, step
from tests.scheduler.imports.files import Shown, faults, load, orders, workbook

HEADER = ["Order", "Job type", "Quantity", "Due"]
JUNE = date(2027, 6, 18)


@pytest.mark.parametrize(
    "text",
    [
        "Fertigungsauftrag;Artikel-Nr.;Menge;ME;Fällig am;Status\nA;AXLE;12;Stk;18. Juni 2027;storniert",
        "Auftragsnummer;Sachnummer;Stueckzahl;Liefertermin;Systemstatus\nA;AXLE;12;Fr., 18.06.2027;FREI LÖVM",
        "N° OF;Référence;Qté;Date d’échéance;Statut\nA;AXLE;12;18 juin 2027;Annulée",
        "Nº de orden;Código de artículo;Cantidad;Fecha de entrega;Estado\nA;AXLE;12;18 de junio de 2027;Cancelada",
        "Ordine di produzione;Codice articolo;Q.tà;Data consegna;Stato\nA;AXLE;12;18-giu-27;Annullato",
        "Order;Item;Qty;Actual delivery;Customer due date;Line status\nA;AXLE;12;2027-01-01;2027-06-18;Cancelled",
        "Auftrag;Artikel;Menge;Wunschlieferdatum;Bearbeitungsstatus\nA;AXLE;12;18.06.2027;storniert",
        "FA-Nr.;Art.-Nr.;Bestellte Menge;Lieferung bis;Storno\nA;AXLE;12;18.06.2027;ja",
        "Nº OF;Cód. art.;Cant. pedida;F. entrega;Estado\nA;AXLE;12;18/06/2027;Anulada",
        "Commande;Article;Qté;Date livraison souhaitée;Annulée\nA;AXLE;12;18/06/2027;oui",
        "Pedido;Artículo;Cantidad;Fecha entrega prevista;Situación\nA;AXLE;12;18/06/2027;Anulado",
        "Ordine;Articolo;Q.tà;Data consegna richiesta;Stato ordine\nA;AXLE;12;18/06/2027;Annullato",
    ],
)
def test_five_languages(plant, text):
    load(plant, text.encode("cp1252"))
    assert orders(plant, "reference", "job_type", "quantity", "unit", "due", "status") == [
        ("A", "AXLE", 12, "", "2027-06-19 00:00", "cancelled")
    ]


@pytest.mark.parametrize(
    ("header", "cells", "dues"),
    [
        ("Due", ["2027-W10", "KW 10/27", "S10 2027"], ["2027-03-15 00:00"] * 3),
        ("Lieferwoche", ["10/2027", "202710", "10.2027"], ["2027-03-15 00:00"] * 3),
        ("Due", ["31.12.9999", "12/31/9999 23:59:59", "1900-01-01"], [None] * 3),
        ("Due", ["19/03/2027 14h30", "19/03/2027 à 9h"], ["2027-03-19 14:30", "2027-03-19 09:00"]),
        ("Due", ["2027-03-04 00:00:00", "3/19/2027 12:00 AM"], ["2027-03-05 00:00", "2027-03-20 00:00"]),
        ("Due", ["2027-03-04 00:00", "2027-03-04 12:00"], ["2027-03-04 00:00", "2027-03-04 12:00"]),
        ("Due", ["2027-03-04T00:00:00+01:00"], ["2027-03-04 00:00"]),
        ("Jahr;KW", ["2031;10", "2032;1"], ["2031-03-10 00:00", "2032-01-05 00:00"]),
        ("Termin;Uhrzeit", ["19.03.2027;14:30", "19.03.2027;"], ["2027-03-19 14:30", "2027-03-20 00:00"]),
        ("Delivery postcode", ["50667"], [None]),
        ("Due;Booked;Time", ["2027-03-19;2027-01-04;14:30"], ["2027-03-20 00:00"]),
    ],
)
def test_due_dates(plant, header, cells, dues):
    load(plant, f"Order;Item;Qty;{header}\n" + "".join(f"A{at};AXLE;1;{cell}\n" for at, cell in enumerate(cells)))
    assert [due for (due,) in orders(plant, "due")] == dues


def test_a_doubtful_due_column_is_asked_about_or_pointed_out(plant):
    text = "Order,Item,Qty,{}\nA,AXLE,1,2027-03-19,2027-03-26"
    [fault] = faults(plant, text.format("Requested delivery,Confirmed delivery"))
    assert fault[2].startswith("Both Requested delivery and Confirmed delivery could be Due.")
    assert "Planned holds dates" in load(plant, text.format("Planned,Invoice due")).notes[0]
    assert orders(plant, "due") == [(None,)]


def test_columns_that_qualify_the_quantity_and_the_status(plant):
    load(
        plant, "Order,Item,Qty (thousands),Shipped qty,On hold,Closed\nA,AXLE,1.5,0.5,x,\nB,AXLE,2,0,x,x\nC,AXLE,1,0,,"
    )
    assert orders(plant, "quantity", "completed_quantity", "status") == [
        (1500, 500, "on_hold"),
        (2000, 0, "done"),
        (1000, 0, "open"),
    ]


def test_a_week_without_a_year_is_near_today(plant, monkeypatch):
    monkeypatch.setattr("django.utils.timezone.now", lambda: datetime(2026, 12, 1, tzinfo=UTC))
    report = load(plant, "Order,Item,Qty,Not before,Due\nA,AXLE,1,KW 47,KW 2")
    assert orders(plant, "release", "due") == [("2026-11-16 00:00", "2027-01-18 00:00")]
    assert "weeks without a year" in report.notes[0]


def test_a_merged_cell_holds_for_each_of_its_rows_and_an_empty_one_does_not(plant):
    rows = [HEADER, ["Week 24"], ["A", "AXLE", 1, JUNE], ["B", None, 2], ["C", "AXLE", 3]]
    report = load(plant, workbook("A2:D2", "B3:B4", "D3:D4", A=rows))
    assert orders(plant, "job_type", "due") == [("AXLE", "2027-06-19 00:00")] * 2 + [("AXLE", None)]
    assert report.skipped == [(2, "a heading across the columns")]


@pytest.mark.parametrize(
    "content",
    [
        workbook(
            *("A1:A2", "B1:B2", "C1:D1", "E1:F1"),
            A=[
                ["Order", "Item", "Quantity", None, "Dates"],
                [None, None, "Ordered", "Completed", "Not before", "Due"],
                ["A", "AXLE", 9, 4, JUNE, JUNE],
            ],
        ),
        "Order,Item,Quantity,,Dates,\n,,Ordered,Completed,Not before,Due\nA,AXLE,9,4,2027-06-18,2027-06-18",
        "Order,Item,Order,Quantity,Release,Due\nno.,code,qty,completed,date,date\nA,AXLE,9,4,2027-06-18,2027-06-18",
    ],
    ids=["merged", "saved as text", "broken over two rows"],
)
def test_a_header_of_two_rows(plant, content):
    load(plant, content)
    assert orders(plant, "reference", "quantity", "completed_quantity", "release", "due") == [
        ("A", 9, 4, "2027-06-18 00:00", "2027-06-19 00:00")
    ]


def test_the_upper_header_row_may_give_the_unit(plant):
    load(plant, ",,Time (min),\nItem,Machine,Setup,Run\nHUB,LATHE,2,0.5", "routings")
    option = plant.job_types.get(code="HUB").routes.get().steps.get().options.get()
    assert (option.duration_seconds, option.per_piece_seconds) == (120, 30)


@pytest.mark.parametrize(
    "total",
    ["Total March,,30", "Summe KW 10:,,30", ",AXLE Total,30", "Sous-total mars,,", "Total,March,30", ",Totale,"],
)
def test_a_labelled_total_is_skipped_wherever_it_stands(plant, total):
    report = load(plant, f"Order,Item,Qty,Value\nA,AXLE,10,1\nB,AXLE,20,1\n{total},2\nTotal Oil 7,AXLE,5,1")
    assert (report.created, report.skipped) == (3, [(4, "a total")])


def test_a_number_is_the_code_that_its_format_shows(plant):
    rows = [HEADER, [Shown(481, '"MO-"0000'), Shown(42, "0000"), Shown(5, "000")]]
    rows.append([Shown(7, "00\\/000"), "AXLE", Shown(1.125, '0.000 "kg"')])
    load(plant, workbook(A=rows))
    assert orders(plant, "reference", "job_type", "quantity", "unit") == [
        ("MO-0481", "0042", 5, ""),
        ("00/007", "AXLE", 1.125, "kg"),
    ]


@pytest.mark.parametrize(
    ("headers", "values", "expected"),
    [
        ("Qty", "AXLE;12,5 kg", (12.5, "kg")),
        ("Quantity (m)", "AXLE;300", (300, "m")),
        ("Menge in kg", "AXLE;0,5", (0.5, "kg")),
        ("Qty;Unit", "AXLE;3;Units", (3, "")),
        ("Qty;UoM", "AXLE;3;Dozens", (36, "")),
        ("Qty;UoM", "WIRE;1,2;t", (1200, "")),
        ("Qty (kg);Qty (pcs)", "AXLE;80;4", (4, "")),
    ],
)
def test_a_quantity_and_its_unit(plant, headers, values, expected):
    make_job_type(plant, "WIRE", step(LATHE=1), unit="kg")
    load(plant, f"Order;Item;{headers}\nA;{values}")
    assert orders(plant, "quantity", "unit") == [expected]


def test_a_quantity_in_a_unit_that_the_times_are_not_for_is_a_fault(plant):
    make_job_type(plant, "WIRE", step(LATHE=1), unit="kg")
    assert [fault[:2] for fault in faults(plant, "Order,Item,Qty\nA,WIRE,300 m")] == [(2, "Qty")]


def test_a_quantity_of_nothing_cancels_what_exists_and_is_a_fault_only_if_open(plant):
    make_order(plant, "A", "AXLE", 5)
    text = "Order,Item,Qty,Status\nA,AXLE,0,Cancelled\nB,GONE,0,Cancelled\nC,AXLE,0,Closed\n"
    assert [fault[:2] for fault in faults(plant, text + "D,AXLE,0,Open")] == [(5, "Qty")]
    assert [skip.row for skip in load(plant, text).skipped] == [3, 4]
    assert orders(plant, "reference", "quantity", "status") == [("A", 5, "cancelled")]


def test_what_remains_sets_what_is_completed(plant):
    load(plant, "Order,Item,Qty,Open qty\nA,AXLE,10,7.5")
    assert orders(plant, "quantity", "completed_quantity") == [(10, Decimal("2.5"))]
    load(plant, "Order,Item,Open qty\nA,AXLE,4\nB,AXLE,3")
    assert orders(plant, "quantity", "completed_quantity") == [(10, 6), (3, 0)]


@pytest.mark.parametrize(
    ("text", "references"),
    [
        ("Order,Line,Item,Qty\nS,010,AXLE,1\nS,020,AXLE,2\nT,010,0042,3", ["S/10", "S/20", "T/10"]),
        ("Sales Document,Item,Material,Qty\nS,10,AXLE,1\nS,20,AXLE,2\nT,10,0042,3", ["S/10", "S/20", "T/10"]),
        ("Order,Item,Qty\nS,AXLE,1\nS,0042,2\nT,AXLE,3", ["S/AXLE", "S/0042", "T"]),
        ("Sales order,Item,Qty\nS,AXLE,1\n,AXLE,2\nT,AXLE,3", ["S/AXLE", "S/AXLE/2", "T"]),
        ("Order,Line,Item,Qty\nS,L1,AXLE,1\nT,L1,AXLE,2\nU,L2,AXLE,3", ["S", "T", "U"]),
    ],
)
def test_each_line_of_a_sales_order_is_an_order(plant, text, references):
    load(plant, text)
    assert orders(plant, "reference", "quantity") == list(zip(references, [1, 2, 3], strict=True))
    assert load(plant, text).unchanged == 3


@pytest.mark.parametrize("header", ["Sales order,Line,Item,Qty", "Sales order,Remark,Item,Qty"])
def test_a_line_stays_the_same_order_as_others_come_and_go(plant, header):
    for rows, created in [(["1,AXLE"], 1), (["1,AXLE", "2,0042"], 1), (["2,0042"], 0), (["1,AXLE"], 0)]:
        report = load(plant, f"{header}\n" + "".join(f"S,{row},1\n" for row in rows))
        assert (report.created, report.updated) == (created, 0)


def test_a_production_order_has_no_lines(plant):
    assert [fault[:2] for fault in faults(plant, "Work order,Item,Qty\nW,AXLE,1\nW,0042,1")] == [(3, "Work order")]


def test_one_offs_come_with_their_steps_and_material(plant):
    text = (
        "Order,Quantity,Step,Machine,Minutes,Material for step,Material arrives\n"
        "J1,2,10,LATHE,5,,\n,,20,drill,7,20,2027-06-18\nJ2,1,10,DRILL,1,,"
    )
    load(plant, text)
    (job_type, [route], [material]), _ = orders(plant, "job_type", "routes", "materials")
    assert (job_type, material["step_number"]) == (None, 20)
    assert [each["options"][0]["machine"] for each in route["steps"]] == ["LATHE", "DRILL"]
    assert [fault[:2] for fault in faults(plant, text.replace("drill", "SAW"))] == [(3, "Machine")]


def test_machines_and_hours_beside_a_job_type_are_not_a_route(plant):
    report = load(plant, "Order,Item,Qty,Operation,Machine,Hours\nA,AXLE,1,20,GONE,3")
    assert [match.header for match in report.columns if not match.field] == ["Operation", "Machine", "Hours"]
    assert orders(plant, "routes") == [([],)]
