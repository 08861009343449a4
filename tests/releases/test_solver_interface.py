"""A program that was written from a released manual still runs."""

import inspect
from importlib import import_module

import pytest

from solvers.errors import InputError, OptionsError, ProblemError, VerificationError
from solvers.formats.documents import dump_problem, dump_result, parse_problem, parse_result
from solvers.formats.files import read_problem
from solvers.problem import JobType, Machine, Option, Order, Problem, Route, Started, Step
from solvers.service import Options, analyze, catalog, check, solve, solvers_for
from solvers.verify import verify
from tests.solvers.engines.running import open_shop
from tests.solvers.shops import shop, step

# The fields that docs/formats.md gives, under the names that a program passes them by.
FIELDS = {
    "service.Options": "solver time_limit workers seed parameters",
    "problem.Problem": "format name objective permutation repeat machines job_types orders fixed started"
    " setup_weight previous",
    "problem.Machine": "name capacity blocking downtime setups last_family batch_size",
    "problem.Setup": "from_family to duration",
    "problem.JobType": "name family routes",
    "problem.Route": "name any_order steps",
    "problem.Step": "name options needs pausable wait max_wait after",
    "problem.Option": "machine duration per_piece",
    "problem.Order": "name job_type quantity lot_size release due weight after materials early_weight",
    "problem.Pin": "order lot step route machine unit start",
    "problem.Started": "order lot route done ready by on",
    "problem.Running": "step machine unit remaining",
    "problem.Repeat": "cycles setup",
    "result.Operation": "order lot route step machine unit start end leave",
    "result.Progress": "phase seconds objective lower_bound",
    "result.Result": "status solver objective lower_bound makespan total_time seconds message operations history"
    " statistics firing_sequence",
}

JOBS = {"A": [step("saw", 1), step("oven", 5)], "B": [step("saw", 4), step("oven", 2)]}
# A goes first: the oven then works from 1 to 8.
JOB_SHOP = shop(JOBS)
FLOW_SHOP = shop(JOBS, permutation=True)
# The oven's load is 7.
CYCLIC_SHOP = shop(JOBS, permutation=True, objective="cycle_time")
OPEN_SHOP = open_shop(JOBS)
BUDGET = {"iterations": 200}
CAP = {"max_markings": 1000}
RUNS = [
    ("auto", BUDGET, JOB_SHOP, 8),
    ("auto", BUDGET, CYCLIC_SHOP, 7),
    ("dispatch", {}, shop({"A": JOBS["A"]}), 6),
    ("plant", BUDGET, JOB_SHOP, 8),
    ("tabu", BUDGET, JOB_SHOP, 8),
    ("flowshop", BUDGET, FLOW_SHOP, 8),
    ("openshop", BUDGET, OPEN_SHOP, 7),
    ("beam", BUDGET, JOB_SHOP, 8),
    ("cpsat", BUDGET, JOB_SHOP, 8),
    ("sequence", {"sequence": "B,A", "firing": None}, FLOW_SHOP, 11),
    ("cyclic-mip", {}, CYCLIC_SHOP, 7),
    ("astar", CAP, JOB_SHOP, 8),
    ("two-step", CAP, JOB_SHOP, 8),
    ("time-line", CAP, JOB_SHOP, 8),
    ("hybrid", CAP, JOB_SHOP, 8),
    ("gfbs", {"global_width": 5, "local_width": 3, "explicit": None, "implicit": None, **CAP}, JOB_SHOP, 8),
]


def arguments_of(name):
    module, _, attribute = name.rpartition(".")
    return inspect.signature(getattr(import_module(f"solvers.{module}"), attribute)).parameters


@pytest.mark.parametrize("name", FIELDS)
def test_fields_keep_their_names_and_new_ones_are_optional(name):
    released = set(FIELDS[name].split())
    arguments = arguments_of(name)
    required = {key for key, argument in arguments.items() if argument.default is argument.empty}
    assert required <= released <= set(arguments)


@pytest.mark.parametrize(("solver", "parameters", "problem", "objective"), RUNS, ids=[run[0] for run in RUNS])
def test_each_solver_runs_with_its_parameters(solver, parameters, problem, objective):
    options = Options(solver=solver, parameters=parameters, workers=1, time_limit=60)
    assert check(problem, options) in set(solvers_for(problem)) & set(catalog())
    result = solve(problem, options)
    assert (result.solver, result.objective) == (solver, objective)
    assert parse_result(dump_result(result)).operations == result.operations


def test_the_analysis_takes_its_parameters():
    parameters = {"sequence": "A,B", "explicit": None, "implicit": None, "order": "depth", "time_limit": 60, **CAP}
    assert analyze(FLOW_SHOP, parameters).deadlocks == 0


def test_a_problem_is_built_from_its_parts_and_written_as_its_file():
    sawing = Step(options=(Option(machine="saw", duration=2),), needs=("fitter",))
    problem = Problem(
        machines=(Machine(name="saw"), Machine(name="fitter")),
        job_types=(JobType(name="bar", routes=(Route(steps=(sawing, sawing)),)),),
        orders=(Order(name="A", job_type="bar", quantity=2, lot_size=1),),
        started=(Started(order="A", lot=0, done=(0,), ready=3), Started(order="A", lot=1, done=(0,))),
    )
    document = dump_problem(problem)
    assert document["job_types"][0]["routes"][0]["steps"][0]["needs"] == ["fitter"]
    assert dump_problem(parse_problem(document)) == document


def test_errors_keep_their_kinds_and_faults():
    with pytest.raises(ProblemError) as refusal:
        read_problem(b'{"machines": [], "job_types": []}')
    assert isinstance(refusal.value, InputError)
    assert [fault.place for fault in refusal.value.faults] == ["orders"]
    with pytest.raises(OptionsError):
        check(JOB_SHOP, Options(solver="flowshop"))
    with pytest.raises(VerificationError):
        verify(shop({"A": JOBS["A"]}), solve(JOB_SHOP, Options(solver="dispatch")))
