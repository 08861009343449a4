from playwright.sync_api import expect

from tests.factories import make_plant, make_shop, make_user
from tests.scheduler.imports.files import components, workbook

HOSTILE = "<img src=x onerror=alert(1)>"


def choose(page, path, text):
    path.write_text(text, encoding="utf-8")
    page.get_by_label("CSV or Excel file").set_input_files(path)


def test_a_plant_is_filled_from_three_files(page, log_in, tmp_path):
    plant = make_plant("works", time_zone="Europe/Berlin")
    log_in(make_user())
    for kind, text, button in [
        ("Machines", "Machine;Name\nSAW;Säge", "Import 1 machine"),
        ("Routings", f"Job type,Machine,Minutes\n{HOSTILE},SAW,5", "Import 1 job type"),
    ]:
        page.goto("/plants/works/import/")
        expect(page.get_by_role("radio", name=kind)).to_be_checked()
        choose(page, tmp_path / "data.csv", text)
        page.get_by_role("button", name=button).click()
        expect(page.get_by_text("Imported: 1")).to_be_visible()

    page.goto("/plants/works/import/")
    orders = f"Order,Thing,Quantity,Due\n000123,{HOSTILE},0,04/06/2027"
    choose(page, tmp_path / "orders.csv", orders)
    expect(page.get_by_text("There is no column for Job type.")).to_be_visible()
    page.get_by_label("Thing").select_option("Job type")
    expect(page.get_by_text("This must be more than 0.")).to_be_visible()
    page.get_by_label("4 June 2027").check()
    expect(page.locator(".alert-warning.import-question")).to_have_count(0)
    with page.expect_download():
        page.get_by_role("button", name="Download the list").click()

    choose(page, tmp_path / "orders.csv", orders.replace(",0,", ",12,"))
    page.get_by_role("button", name="Import 1 order").click()
    expect(page.get_by_text("Imported: 1")).to_be_visible()
    expect(page.get_by_role("row", name="000123")).to_contain_text(HOSTILE)
    assert (plant.orders.get().quantity, f"{plant.orders.get().due:%d %b}") == (12, "04 Jun")


def test_a_file_over_the_limit_is_refused_rather_than_cut_short(page, log_in, tmp_path, settings):
    settings.PETRISHOP_MAX_UPLOAD_BYTES = 2**20
    make_plant("works")
    log_in(make_user())
    page.goto("/plants/works/import/")
    choose(page, tmp_path / "machines.csv", "Machine\nSAW" + " " * 2**21)
    expect(page.get_by_text("The file is larger than 1 MB")).to_be_visible()


def test_orders_are_pasted_and_exported(page, log_in):
    make_shop("works", orders=0)
    log_in(make_user())
    page.goto("/plants/works/orders/")
    page.get_by_role("link", name="Paste").click()
    page.get_by_label("Cells").fill("=1+1\tbracket\t3\nB\tbracket\t4\n")
    page.get_by_role("button", name="Import 2 orders").click()
    page.get_by_role("button", name="Export").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV file").click()
    assert download.value.path().read_text(encoding="utf-8").splitlines()[1].startswith("'=1+1,bracket,3,")


def test_a_column_that_is_not_supported_is_left_out_of_a_whole_plant(page, log_in, tmp_path):
    plant = make_plant("works")
    log_in(make_user())
    content = workbook(
        operation=[["name", "item", "duration", "release fence"], ["Turn", "peg", 2, "2 d"]],
        operation_material=[["operation", "item", "quantity"], ["Turn", "wood", -1]],
    )
    (tmp_path / "frepple.xlsx").write_bytes(content)
    page.goto("/plants/works/import/?kind=plant")
    page.get_by_label("CSV or Excel file").set_input_files(tmp_path / "frepple.xlsx")
    expect(page.get_by_role("alert")).to_contain_text("release fence is not supported")
    page.get_by_label("operation: release fence").select_option("Left out")
    expect(page.get_by_role("alert")).to_have_count(0)
    page.locator("[name=duration_unit][value=days]").check()
    page.get_by_role("button", name="Import 1 machine, 1 item, 1 job type").click()
    expect(page.get_by_text("Imported: 1")).to_be_visible()
    assert components(plant, "peg") == {10: [("wood", 1, 0)]}
