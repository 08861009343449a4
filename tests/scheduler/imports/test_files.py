"""One list of orders, however it was saved."""

import io
import zipfile
from datetime import UTC, date, datetime, time

import pytest

from tests.factories import make_job_type, step
from tests.scheduler.imports.files import faults, load, with_sheet_edited, workbook

CLEAN = "Order,Job type,Quantity,Due\n000123,AXLE,2500,2027-06-04\nWO/7,RØR-8,30,2027-06-18\nX-9,0042,8,2027-12-01\n"
CELLS = [
    ["No.", "Source No.", "Quantity", "Due Date"],
    ["000123", "AXLE", 2500, date(2027, 6, 4)],
    ["WO/7", "RØR-8", ("=10*3", 30), date(2027, 6, 18)],
    ["X-9", "0042", 8, date(2027, 12, 1)],
]
ORDERS = [
    ("000123", "AXLE", 2500, datetime(2027, 6, 4, 22, tzinfo=UTC)),
    ("WO/7", "RØR-8", 30, datetime(2027, 6, 18, 22, tzinfo=UTC)),
    ("X-9", "0042", 8, datetime(2027, 12, 1, 23, tzinfo=UTC)),
]
GERMAN = (
    "Auftragsliste;;;;\r\n;;;;\r\nAuftrag;Materialnummer;Auftragsmenge (ST);Eckendtermin;Basic finish time\r\n"
    "000123;AXLE;2.500,000;04.06.2027;24:00:00\r\nWO/7;RØR-8;30,000;18.06.2027;24:00:00\r\n"
    "X-9;0042;8,000;01.12.2027;24:00:00\r\n;;2.538,000;;\r\n"
)
NESTED = (
    'ID,Reference,Product,Quantity To Produce,Deadline,State,Components\n1,000123,[AXLE] Axle,"2,500.00",6/4/2027,'
    "Confirmed,Bar\n,,,,,,Nut\n2,WO/7,[RØR-8] Tube,30.0,6/18/2027,In Progress,Pipe\n3,X-9,Bolt,8.0,12/1/2027,Draft,\n"
)
SAVED = {
    **{name: CLEAN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    **{f"separator {mark!r}": CLEAN.replace(",", mark) for mark in (";", "\t", "|", ", ")},
    **{f"line end {end!r}": CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", ",\n,,,,\n")},
    "named separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Orders; week 22\n\nOrder,all\n" + CLEAN,
    "units and total": CLEAN.replace("Due\n", "Due\n,,pcs,\n") + "Grand Total,,2538,\n",
    "page break": CLEAN.replace("X-9", "-----\nOrder,Job type,Quantity,Due\nX-9"),
    "sloppy": CLEAN.replace("Job type", " JOB_TYPE ").replace("AXLE", "axle\u00a0"),
    "German": GERMAN.encode("cp1252"),
    "nested": NESTED,
    "workbook": workbook(Sheet1=CELLS),
    "workbook with a cover": workbook(Cover=[["Order"]], Data=[[], [None, "Title"], *([None, *row] for row in CELLS)]),
}


def stored(plant):
    return list(plant.orders.values_list("reference", "job_type__code", "quantity", "due"))


@pytest.mark.parametrize("name", SAVED)
def test_every_way_to_save_it_gives_the_same_orders(plant, name):
    assert load(plant, SAVED[name]).created == 3
    assert stored(plant) == ORDERS


def test_the_report_says_how_it_was_read(plant):
    report = load(plant, SAVED["German"])
    assert (report.encoding, report.header_row, report.rows) == ("cp1252", 3, 3)
    assert report.skipped == [(1, "above the header"), (7, "a total")]
    assert "Auftragsmenge (ST) is read with a decimal comma, as the column as a whole shows." in report.notes
    report = load(plant, NESTED)
    assert [skip.row for skip in report.skipped] == [3]
    assert [match.header for match in report.columns if not match.field] == ["ID", "Components"]


@pytest.mark.parametrize(
    ("encoding", "code"),
    [
        ("cp1252", "Welle Ø20"),
        ("cp1250", "Łożysko"),
        ("cp1251", "Втулка"),
        ("cp932", "歯車の軸"),
        ("cp950", "這是一個齒輪的軸"),
    ],
)
def test_the_code_page_is_inferred(plant, encoding, code):
    make_job_type(plant, code, step(LATHE=1))
    load(plant, f"Order,Job type,Quantity\nA,{code},1".encode(encoding))
    assert plant.orders.get().job_type.code == code


def test_the_user_can_name_the_code_page(plant):
    load(plant, "Machine,Name\nM,Piła".encode("cp1250"), "machines", encoding="cp1250")
    assert plant.machines.get(code="M").name == "Piła"


def test_a_line_that_is_not_in_the_named_encoding_is_named(plant):
    assert "Line 5 is not in the encoding" in faults(plant, CLEAN.encode() + b"Z\xff,AXLE,1,\n", encoding="utf-8")[0][2]


def test_a_workbooks_time_column_completes_its_dates(plant):
    load(plant, workbook(A=[[*CELLS[0], "Due time"], [*CELLS[1], time(14, 30)]]))
    assert plant.orders.get().due == datetime(2027, 6, 4, 12, 30, tzinfo=UTC)


def test_an_error_or_a_bare_formula_in_a_workbook_is_not_an_empty_cell(plant):
    content = workbook(A=[CELLS[0], ["A", "AXLE", 1, ("=NA()", "#N/A")], ["B", "AXLE", 1, ("=TODAY()", 77)]])
    assert faults(plant, with_sheet_edited(content, b"<v>77</v>", b"<v></v>")) == [
        (2, "Due Date", "The spreadsheet shows the error #N/A here."),
        (3, "Due Date", "This formula has no result yet. Open the file in a spreadsheet and save it again."),
    ]


def test_of_two_sheets_that_fit_the_user_picks_one(plant):
    content = workbook(June=CELLS[:3], December=[CELLS[0], CELLS[3]])
    assert faults(plant, content) == [
        (None, "sheet", "Several sheets could hold the orders. Choose “June” or “December”.")
    ]
    load(plant, content, sheet="December")
    assert stored(plant) == ORDERS[2:]


def other_archive():
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("word/document.xml", "<a/>")
    return content.getvalue()


UNREADABLE = {
    "The file is empty": b"",
    "neither a CSV nor an XLSX": b"%PDF-1.7\n",
    "has a password": b"\xd0\xcf\x11\xe0\xa1\xb1",
    "it is damaged": SAVED["workbook"][:-300],
    "not an XLSX workbook": other_archive(),
    "Save it again": with_sheet_edited(SAVED["workbook"], b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet'),
    "quotation mark in row 3 is never closed": CLEAN.replace("WO/7", '"WO/7'),
    "limit of 10,000,000 cells": with_sheet_edited(SAVED["workbook"], b'r="D4"', b'r="XFD1048576"'),
    "more than 1,000 columns": "a," * 2_000,
}


@pytest.mark.parametrize("cause", UNREADABLE)
def test_a_file_that_cannot_be_read_is_refused_with_the_cause(plant, cause):
    [(row, field, message)] = faults(plant, UNREADABLE[cause])
    assert (row, field) == (None, "file")
    assert cause in message


def test_a_value_that_spills_into_the_next_column_is_a_fault(plant):
    [(row, _, message)] = faults(plant, "Order,Job type,Quantity\nA,AXLE,2,500\nB,AXLE,3")
    assert (row, message[:47]) == (2, "This row has more values than there are headers")


@pytest.mark.parametrize(
    ("limit", "value", "name", "cause"),
    [
        ("PETRISHOP_MAX_UPLOAD_BYTES", 50, "utf-8", "The file is larger than"),
        ("PETRISHOP_MAX_UNPACKED_BYTES", 8_000, "workbook", "Unpacked, the workbook is larger than"),
        ("PETRISHOP_MAX_ROWS", 2, "utf-8", "more than 2 rows"),
        ("PETRISHOP_MAX_ROWS", 2, "workbook", "more than 2 rows"),
    ],
)
def test_a_limit_is_refused_before_the_database_is_asked(
    plant, settings, django_assert_num_queries, limit, value, name, cause
):
    setattr(settings, limit, value)
    with django_assert_num_queries(0):
        [(_, _, message)] = faults(plant, SAVED[name])
    assert cause in message


def test_reading_stops_at_the_row_limit(plant, settings):
    settings.PETRISHOP_MAX_ROWS = 3
    assert load(plant, CLEAN).created == 3
    assert "more than 3 rows" in faults(plant, CLEAN + "A,AXLE,1,\n" * 100 + '"never closed')[0][2]
