import json
import re

import pytest
from procrastinate.contrib.django.models import ProcrastinateJob

from scheduler.models import RunAnalysis
from scheduler.services.records.plants import create_plant
from scheduler.services.runs.queueing import queue_run
from scheduler.services.runs.stored import stored_problem, stored_result
from solvers.analysis.scheduled_net import analysis_parameters
from solvers.examples import examples, load_example
from solvers.service import analyze
from tests.dashboard.pages import send, visit
from tests.factories import make_job_type, make_order, step
from tests.run_factories import make_run
from tests.solvers.shops import shop

pytestmark = pytest.mark.usefixtures("planner")


def example_run(name):
    return make_run(create_plant(data={"code": "works", "name": name}, problem=load_example(name), user=None))


def net(client, run, query=""):
    return visit(client, f"/plants/works/runs/{run.pk}/net/{query}")


def game(page):
    return json.loads(re.search(r'id="net-game"[^>]*>(.*?)</script>', page.html)[1])


def analysed(client, run):
    problem = stored_problem(run)
    report = analyze(problem, analysis_parameters(problem, stored_result(run).operations))
    RunAnalysis.objects.create(run=run, report=report.model_dump(mode="json"))
    return net(client, run).text


def test_a_plant_with_an_oven_is_told_why_it_has_no_net(client):
    problem = shop({"A": [{"options": [{"machine": "oven", "duration": 5}]}]}, {"oven": {"batch_size": 2}})
    run = make_run(create_plant(data={"code": "works", "name": "Works"}, problem=problem, user=None))
    assert "The Petri nets do not model batches" in net(client, run).text


@pytest.mark.parametrize("name", [example.name for example in examples()])
def test_the_token_game_of_each_example_runs_forward_in_time_on_tokens_that_are_there(client, name):
    run = example_run(name)
    played = game(net(client, run))
    marking, times = played["initial"], [firing["at"] for firing in played["firings"]]
    for firing in played["firings"]:
        for place, tokens in firing["changes"]:
            marking[str(place)] += tokens
        assert min(marking.values()) >= 0
    assert len(times) >= run.operation_count
    assert times == sorted(times)
    assert run.start.timestamp() <= times[0] <= times[-1] <= run.end.timestamp()


def test_a_large_net_is_shown_one_job_type_at_a_time(client, shop):
    for name in ("long", "longer"):
        make_job_type(shop, name, *[step(saw=1)] * 10)
        make_order(shop, name, name)
    run = make_run(shop)

    def drawn(query):
        return set(re.findall(r'cluster_\d+ { label="(\w+)"', game(net(client, run, query))["dot"]))

    assert "one job type at a time" in net(client, run).text
    assert drawn("") == {"bracket"}
    assert drawn("?part=longer") == {"longer"}
    assert drawn("?part=") == {"bracket", "long", "longer"}
    assert 'hx-trigger="load' not in net(client, run).html


def test_a_job_type_too_large_to_draw_says_so(client, shop):
    make_job_type(shop, "endless", *[step(saw=1)] * 130)
    make_order(shop, "A", "endless")
    assert "too large to draw" in net(client, make_run(shop), "?part=endless").text


def test_the_analysis_is_queued_once_and_again_only_after_a_failure(client, shop):
    run, jobs = make_run(shop), ProcrastinateJob.objects.filter(task_name="analyse_run")
    assert "has not been analysed" in net(client, run).text
    for _ in range(2):
        page = send(client, f"/plants/works/runs/{run.pk}/net/analysis/", {})
    assert "No worker is running" in page.text
    assert jobs.count() == 1
    RunAnalysis.objects.update(error="The solver ran out of memory.")
    assert "ran out of memory" in net(client, run).text
    assert "Analysing" in send(client, f"/plants/works/runs/{run.pk}/net/analysis/", {}).text
    assert jobs.count() == 2


def test_a_run_that_has_not_ended_has_no_analysis(client, shop):
    run = queue_run(plant=shop, user=None)
    assert "once the run has ended" in send(client, f"/plants/works/runs/{run.pk}/net/analysis/", {}).text


def test_the_analysis_tells_a_deadlock_in_the_plants_words(client):
    assert re.search(r"Then b\d on r\d waits for r\d, held by b\d", analysed(client, example_run("fms-example")))


def test_the_critical_circuit_explains_the_runs_cycle_time(client):
    run = example_run("cyclic-3x3-blocking")
    assert f"so a cycle takes {run.objective_value:g} min" in analysed(client, run)
