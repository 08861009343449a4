import json

import pytest

from solvers.errors import ProblemError
from solvers.formats.documents import dump_problem, dump_result, parse_problem, parse_result
from solvers.formats.files import read_problem
from solvers.service import Options, solve
from tests.solvers.generate import random_problem
from tests.solvers.shops import document, step

JOB_SHOP = "# Two jobs\n2 2\n0 3 1 2\n1 4 0 1\n"
FLOW_SHOP = "2 2\n0 3 1 2\n0 4 1 1\n"
JSON = json.dumps(document({"Würfel": [step("Säge", 2)]}), ensure_ascii=False, indent=1)


def routes(problem):
    return {
        job_type.name: [[(o.machine, o.duration) for o in entry.options] for entry in job_type.routes[0].steps]
        for job_type in problem.job_types
    }


def test_a_job_shop_is_told_from_its_content():
    assert routes(read_problem(JOB_SHOP.encode())) == {
        "J1": [[("M1", 3)], [("M2", 2)]],
        "J2": [[("M2", 4)], [("M1", 1)]],
    }


def test_a_flow_shop_needs_its_format():
    with pytest.raises(ProblemError, match="choose with --format jobshop or --format flowshop"):
        read_problem(FLOW_SHOP.encode())
    assert read_problem(FLOW_SHOP.encode(), format="flowshop").permutation
    assert not read_problem(FLOW_SHOP.encode(), format="jobshop").permutation


def test_an_open_shop_lists_a_duration_for_each_machine():
    problem = read_problem(b"1 3\n7 8 9\n")
    assert routes(problem) == {"J1": [[("M1", 7)], [("M2", 8)], [("M3", 9)]]}
    assert problem.job_types[0].routes[0].any_order


def test_a_flexible_shop_counts_machines_from_one():
    problem = read_problem(b"1 2 1.5\n2  2 1 5 2 6  1 2 7\n")
    assert routes(problem) == {"J1": [[("M1", 5), ("M2", 6)], [("M2", 7)]]}


def test_blocking_takes_the_buffers_off():
    assert [machine.blocking for machine in read_problem(JOB_SHOP.encode(), blocking=True).machines] == [True, True]


@pytest.mark.parametrize("text", [JOB_SHOP, JSON])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("newline", ["\r\n", "\r", " \t\n\n"])
def test_a_file_reads_alike_however_it_was_saved(text, encoding, newline):
    assert dump_problem(read_problem(text.replace("\n", newline).encode(encoding))) == dump_problem(
        read_problem(text.encode())
    )


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "line 1: expected JSON, or the number of jobs"),
        (b"3 2\n0 3 1 2\n", "line 1: announces 3 jobs"),
        (b"2 2\n0 3 1 2\n1 4 5 1\n", "line 3: there is no machine 5"),
        (b"2 2\n0 3 1 2\n1 -4 0 1\n", "line 3: expected a whole number of 0 or more, not '-4'"),
        (b'{\n"machines": [,]}', "line 2, column 14: not JSON"),
        (b'{"name": "a", "name": "b"}', "is given twice"),
        (b"[" * 100_000, "nested more than 32 deep"),
        (b"// mine\n{}", "line 1, column 1: not JSON"),
        (b"[]", "problem: must be an object"),
        (JSON.encode("cp1252"), "save the file as UTF-8"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_the_place(data, words):
    with pytest.raises(ProblemError, match=words):
        read_problem(data)


@pytest.mark.parametrize("seed", range(20))
def test_problems_and_results_survive_json(seed):
    problem = random_problem(seed)
    result = solve(problem, Options(solver="dispatch"))
    assert parse_problem(json.loads(json.dumps(dump_problem(problem)))).model_dump() == problem.model_dump()
    assert parse_result(json.loads(json.dumps(dump_result(result)))) == result
