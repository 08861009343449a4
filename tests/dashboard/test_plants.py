import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from scheduler.models import Plant
from solvers.examples import examples, load_example
from tests.dashboard.pages import visit
from tests.factories import make_plant, make_user

pytestmark = pytest.mark.usefixtures("planner")

TWO_JOBS = b"2 2\n0 3 1 4\n1 2 0 5\n"


def load(client, content, **fields):
    file = SimpleUploadedFile("shop.txt", content)
    return visit(client, "/new-plant/file/").submit(name="Loaded", time_zone="UTC", file=file, **fields)


def test_the_start_page_leads_to_the_plant_last_seen(client):
    assert "Welcome to Petrishop" in visit(client, "/").text
    make_plant("north")
    assert client.get("/").url == "/plants/north/"
    make_plant("south")
    assert client.get("/").url == "/plants/"
    client.get("/plants/south/orders/")
    assert client.get("/").url == "/plants/south/"


def test_a_new_plant_takes_its_code_from_its_name(client):
    form = visit(client, "/new-plant/")
    assert "Did you mean Europe/Berlin?" in form.submit(name="Süd Works", time_zone="Europe/Berln").text
    assert form.submit(name="Süd Works", time_zone="Europe/Berlin").address == "/plants/sud-works/"
    assert "already a plant with the code sud-works" in form.submit(name="Sud works", time_zone="UTC").text
    assert form.submit(name="第二工場", time_zone="Asia/Tokyo").address == "/plants/plant/"
    assert form.submit(name="第三工場", time_zone="Asia/Tokyo").address == "/plants/plant-2/"


@pytest.mark.parametrize("example", [example.name for example in examples()])
def test_every_example_loads_as_a_plant(client, example):
    visit(client, "/new-plant/example/").submit(example=example, time_zone="UTC")
    plant, problem = Plant.objects.get(code=example), load_example(example)
    assert (plant.objective, plant.orders.count()) == (problem.objective, len(problem.orders))


def test_a_problem_file_loads_with_its_tick_length(client):
    load(client, TWO_JOBS, format="jobshop", tick_seconds="1 h", blocking="on")
    plant = Plant.objects.get()
    assert plant.job_types.first().routes.get().steps.first().options.get().duration_seconds == 3 * 3_600
    assert all(machine.blocking for machine in plant.machines.all())


def test_a_bad_or_oversized_file_is_explained_and_makes_no_plant(client, settings):
    assert "line 1, column 15" in load(client, b'{"machines": [}').text
    settings.PETRISHOP_MAX_UPLOAD_BYTES = 10
    assert "may be at most 10" in load(client, TWO_JOBS).text
    assert not Plant.objects.exists()


def test_settings_are_saved_once_and_a_stale_page_is_refused(client, shop):
    form = visit(client, "/plants/works/settings/")
    assert "Give a whole number." in form.submit(frozen_minutes="90 s").text
    page = form.submit(code="mill", frozen_minutes="4 h", tick_seconds="30 s")
    assert page.address == "/plants/mill/settings/"
    assert "Frozen window 0 s → 4 h" in page.text
    page.submit(name="Mill")
    assert "after you opened it" in page.submit(name="Other").text
    shop.refresh_from_db()
    assert (shop.name, shop.frozen_minutes, shop.tick_seconds) == ("Mill", 240, 30)


def test_a_copy_has_the_orders_and_the_zone(client, shop):
    assert visit(client, "/plants/works/settings/copy/").submit().address == "/plants/works-what-if/"
    copy = Plant.objects.get(code="works-what-if")
    assert (copy.orders.count(), copy.time_zone) == (2, "Europe/Berlin")


def test_only_an_admin_who_types_the_code_deletes_a_plant(client, shop):
    assert client.post("/plants/works/settings/delete/", {"typed": "works"}).status_code == 403
    client.force_login(make_user("admin"))
    form = visit(client, "/plants/works/settings/delete/")
    assert "The code is works." in form.submit(typed="yes").text
    assert "is deleted" in form.submit(typed="works").text
    assert not Plant.objects.exists()
