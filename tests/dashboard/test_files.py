import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from scheduler.services.runs.queueing import queue_run
from tests.dashboard.pages import send, visit
from tests.factories import make_order, make_plant, make_user
from tests.run_factories import make_run
from tests.scheduler.imports.files import cells_of, workbook

pytestmark = pytest.mark.usefixtures("planner", "shop")

IMPORT, PASTE = "/plants/works/import/", "/plants/works/orders/paste/"
HOSTILE = '"><img src=x onerror=alert(1)>'


def file(content, name="orders.csv"):
    return SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)


def test_a_preview_shows_what_would_change_and_stores_nothing(client, shop):
    text = "Order,Item,Qty,Colour\nSO-1,bracket,1,\nSO-2,bracket,5,\nSO-3,bracket,7,rush\nTotal,,13,"
    page = visit(client, IMPORT).submit(file=file(text))
    assert "1 to add, 1 to change 1 already as it should be" in page.text
    assert "Change SO-2 bracket 1 → 5 4 Add SO-3 bracket 7" in page.text
    assert "Skipped row 5: a total." in page.text
    assert (page.fields["column:Item"], page.fields["column:Colour"]) == (["job_type"], [""])
    assert shop.orders.count() == 2

    done = page.submit(file=file(text), store="yes")
    assert done.address == "/plants/works/orders/"
    assert "Imported: 1 order added, 1 order changed, 1 order unchanged." in done.text
    assert shop.orders.get(reference="SO-3").updated_by.username == "paula"


def test_an_answer_outlives_a_mended_file_but_not_another(client, shop):
    text = "Order,Item,Qty,Due\nA,bracket,1,04/06/2027"
    asked = visit(client, IMPORT).submit(file=file(text), store="yes")
    assert "Which date is “04/06/2027” under Due? 4 June 2027 (the day first) 6 April 2027" in asked.text
    assert not shop.orders.filter(reference="A").exists()
    assert "Add A bracket 1 Tue 6 Apr" in asked.submit(file=file(text), date_order="mdy").text
    assert "to add" not in asked.submit(file=file(text, "other.csv"), date_order="mdy").text


def test_all_faults_can_be_downloaded(client):
    text = "Order,Item,Qty\n" + "".join(f"A{number},bracket,0\n" for number in range(250))
    assert "250 faults to mend" in visit(client, IMPORT).submit(file=file(text)).text
    rows = cells_of(client.post(f"{IMPORT}?faults", {"kind": "orders", "file": file(text)}).content)
    assert (len(rows), rows[-1]) == (251, [251, "Qty", "This must be more than 0."])


def test_markup_in_a_file_stays_text(client):
    for job_type in ("bracket", HOSTILE):
        cells = [["Order", "Item", "Qty", HOSTILE], [HOSTILE, job_type, 1, HOSTILE]]
        page = visit(client, IMPORT).submit(file=file(workbook(**{HOSTILE: cells, "Notes": []})))
        assert HOSTILE in page.text
        assert "<img src=x" not in page.html


@pytest.mark.parametrize("header", ["", "Reference\tProduct\tPieces\tDeadline\r\n"])
def test_orders_are_pasted_with_or_without_their_header(client, shop, header):
    done = visit(client, PASTE).submit(text=f"{header}007\tbracket\t3\t19/03/2027\r\n", store="yes")
    assert "1 order added" in done.text
    assert f"{shop.orders.get(reference='007').due:%d %b %H:%M}" == "19 Mar 23:00"


@pytest.mark.parametrize("junk", ["", " ", "\x00", "9" * 400, "-1"])
def test_junk_in_any_field_is_refused_without_a_crash(client, shop, junk):
    text = "Order,Item,Qty\nA,bracket,0"
    page = visit(client, IMPORT).submit(file=file(text))
    for name in [*page.fields, "sheet", "date_order"]:
        if name != "csrfmiddlewaretoken":
            assert page.submit({"file": file(text), name: junk}, store="yes").status == 200
    assert send(client, PASTE, {"text": junk, "store": "yes"}).status == 200
    assert shop.orders.count() == 2


def test_a_viewer_may_export_but_not_import(client):
    client.force_login(make_user("viewer"))
    assert client.get("/plants/works/export/machines.csv").status_code == 200
    for address in (IMPORT, PASTE):
        assert client.get(address).status_code == client.post(address).status_code == 403


def test_the_export_of_orders_follows_the_filters_of_their_list(client, shop):
    make_order(shop, "OLD", status="done")

    def exported(query):
        return [row[0] for row in cells_of(client.get(f"/plants/works/export/orders.xlsx{query}").content)[1:]]

    assert exported("") == ["SO-1", "SO-2", "OLD"]
    assert exported("?q=SO&sort=-reference") == ["SO-2", "SO-1"]
    assert "/export/orders.csv?q=SO" in visit(client, "/plants/works/orders/?q=SO").html


def test_a_schedule_is_downloaded_from_its_own_plant_once_there_is_one(client, shop):
    run, queued, other = make_run(shop), queue_run(plant=shop, user=None), make_plant()
    response = client.get(f"/plants/works/runs/{run.pk}/schedule.csv")
    assert response["Content-Disposition"] == f'attachment; filename="works-run-{run.pk}.csv"'
    assert client.get(f"/plants/{other.code}/runs/{run.pk}/schedule.csv").status_code == 404
    assert "has no schedule to export." in visit(client, f"/plants/works/runs/{queued.pk}/schedule.csv").text


@pytest.mark.parametrize("folder", ["/templates", "/plants/works/export"])
def test_only_known_kinds_and_formats_are_downloaded(client, folder):
    codes = [client.get(f"{folder}/{name}").status_code for name in ("routings.xlsx", "users.csv", "orders.pdf")]
    assert codes == [200, 404, 404]


def test_a_doubtful_column_waits_for_the_user_and_the_plant_remembers_the_answer(client):
    text = "Item,Machine,Minutes,Quantity\nhub,saw,5,40"
    asked = visit(client, IMPORT).submit(kind="routings", file=file(text))
    assert "The column Quantity is not understood" in asked.text
    assert "is not understood" in asked.submit(file=file(text), store="yes").text
    done = asked.submit(
        {"column:Quantity": "base_quantity", "column:Minutes": "per_piece_seconds"}, file=file(text), store="yes"
    )
    assert "1 job type added" in done.text
    assert (
        "1 already as it should be" in visit(client, IMPORT).submit(kind="routings", file=file(text, "next.csv")).text
    )


def test_a_whole_plant_goes_out_and_into_another(client):
    content = client.get("/plants/works/export/plant.xlsx").content
    other = make_plant()
    page = visit(client, f"/plants/{other.code}/import/").submit(kind="plant", file=file(content))
    assert "Import 2 machines, 1 job type, 2 orders" in page.text
    assert not other.machines.exists()
    assert "2 machines added, 1 job type added, 2 orders added" in page.submit(file=file(content), store="yes").text
    assert client.get("/plants/works/export/plant.csv").status_code == 404
