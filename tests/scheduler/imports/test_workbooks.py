"""Other formats than XLSX, and workbooks that must not hurt the process that is given them."""

import io
import zipfile
from pathlib import Path

import pytest
import xlsxwriter

from tests.scheduler.imports.files import Shown, faults, load, orders, steps, workbook

HEADER = ["Order", "Job type", "Quantity", "Due"]


def ods(rows):
    prefixes = ("office", "table", "text")
    spaces = " ".join(f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in prefixes)
    table = f'<table:table table:name="A">{rows}</table:table>'
    body = f"<office:body><office:spreadsheet>{table}</office:spreadsheet></office:body>"
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f"<office:document-content {spaces}>{body}</office:document-content>")
    return content.getvalue()


def ods_row(*cells, repeated=1):
    return f'<table:table-row table:number-rows-repeated="{repeated}">{"".join(cells)}</table:table-row>'


def ods_cell(text, kind="string", more=""):
    return f'<table:table-cell office:value-type="{kind}" {more}><text:p>{text}</text:p></table:table-cell>'


def ods_number(number, text=None):
    return ods_cell(text or number, "float", f'office:value="{number}"')


def xml_row(*cells):
    kinds = ["String" if isinstance(cell, str) else "Number" for cell in cells]
    data = (f'<Cell><Data ss:Type="{kind}">{cell}</Data></Cell>' for kind, cell in zip(kinds, cells, strict=True))
    return f"<Row>{''.join(data)}</Row>"


# In each, the first order's reference is padded, and the two share a merged due date where the format has merges.
SAVED = {
    "xls": (Path(__file__).parent / "orders.xls").read_bytes(),
    "ods": ods(
        ods_row(*map(ods_cell, HEADER))
        + ods_row(
            *(ods_number(7, "007"), ods_cell("RØR-8"), ods_number(2.5)),
            ods_cell("18.06.27", "date", 'office:date-value="2027-06-18" table:number-rows-spanned="2"'),
        )
        + ods_row(ods_cell("B"), ods_cell("AXLE"), ods_number(3), "<table:covered-table-cell/>")
        + ods_row('<table:table-cell table:number-columns-repeated="1024"/>', repeated=1_000_000)
    ),
    "html": (
        "<html><style>td {}</style><table><tr><th>Order<th>Job type<th>Quantity<th>Due"
        "<tr><td>007<td><b>R&Oslash;R-8</b><td>2,5&nbsp;<td rowspan=2>18.06.2027<tr><td>B<td>AXLE<td>3</table>"
    ).encode("utf-16"),
    "html with a heading": (
        "<!--report--><h1>Orders</h1><table><tr><td>Order<td>Job type<td>Quantity<td>Due"
        "<tr><td>007<td>RØR-8<td>2.5<td>2027-06-18<tr><td>B<td>AXLE<td>3<td>2027-06-18</table>"
    ),
    "xml": (
        '<?xml version="1.0"?><Workbook><Worksheet ss:Name="A"><Table>'
        + xml_row(*HEADER)
        + xml_row("007", "RØR-8", 2.5, "2027-06-18T00:00:00.000")
        + xml_row("B", "AXLE", 3, "2027-06-18T00:00:00.000")
        + "</Table></Worksheet></Workbook>"
    ),
}


@pytest.mark.parametrize("format", SAVED)
def test_every_format_gives_the_same_orders(plant, format):
    load(plant, SAVED[format])
    assert orders(plant, "reference", "job_type", "quantity", "due") == [
        ("007", "RØR-8", 2.5, "2027-06-19 00:00"),
        ("B", "AXLE", 3, "2027-06-19 00:00"),
    ]


@pytest.mark.parametrize("cell", [Shown(-1e20, "dd/mm/yyyy"), Shown(1e15, "[h]:mm"), Shown(1e300, "hh:mm")])
def test_a_date_that_cannot_be_is_named_by_its_cell(plant, cell):
    [(row, column, message)] = faults(plant, workbook(A=[HEADER, ["A", "AXLE", 1, cell]]))
    assert (row, column) == (2, "Due") or "Cell D2" in message


def test_time_cells_in_excels_xml(plant):
    style = '<Styles><Style ss:ID="long"><NumberFormat ss:Format="[h]:mm:ss"/></Style></Styles>'
    times = (
        '<Cell ss:StyleID="long"><Data ss:Type="DateTime">1900-01-01T01:00:00.000</Data></Cell>'
        '<Cell><Data ss:Type="DateTime">1899-12-31T00:02:30.000</Data></Cell></Row>'
    )
    rows = xml_row("Item", "Machine", "Setup", "Run time") + xml_row("HUB", "LATHE").replace("</Row>", times)
    load(plant, f'<Workbook>{style}<Worksheet ss:Name="A"><Table>{rows}</Table></Worksheet></Workbook>', "routings")
    assert steps(plant) == {10: [("LATHE", 25 * 3600, 150)]}


def test_a_serial_in_a_workbook_that_counts_from_1904(plant):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "date_1904": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        sheet.write_row(1, 0, ["A", "AXLE", 45_003, 45_003])
    load(plant, content.getvalue())
    assert orders(plant, "quantity", "due") == [(45_003, "2027-03-20 00:00")]


def one_long_text_many_times():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.add_worksheet().write_column(0, 0, ["x" * 31_000] * 2_000)
    return content.getvalue()


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (one_long_text_many_times, "more than 50,000,000 characters"),
        (lambda: ods(ods_row(ods_cell("x"), repeated=10**9)), "more than 100,000 rows"),
        (lambda: "<table><tr>" + "<td colspan=1000 rowspan=9999999>x" * 3 + "</table>", "more than 1,000 columns"),
        (lambda: "<html><body>Please log in.</body></html>", "without a table"),
        (lambda: SAVED["xls"][:700], "damaged"),
    ],
)
def test_a_small_file_that_unfolds_is_refused(plant, make, cause):
    [(_, field, message)] = faults(plant, make())
    assert field == "file"
    assert cause in message


def test_the_reader_is_held_to_its_memory(plant, settings):
    settings.PETRISHOP_MAX_WORKBOOK_MEGABYTES = 100
    wide = workbook(A=[HEADER, *[[]] * 9_000, [*[None] * 999, "far"]])  # Nine million cells, nearly all empty.
    assert "more than 100 MB of memory" in faults(plant, wide)[0][2]


def test_the_reader_is_held_to_its_time(plant, settings):
    settings.PETRISHOP_MAX_WORKBOOK_SECONDS = 1
    assert "more than 1 seconds" in faults(plant, "<table>" + "<b>" * 6_000_000)[0][2]
