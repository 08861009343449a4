"""`solve` as a user runs it: in a process of its own, with no database to be had."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.solvers.shops import document, step

MANAGE = Path(__file__).parents[2] / "manage.py"
LINE = document({"A": [step("saw", 2), step("oven", 3)]})


@pytest.fixture
def solve(tmp_path):
    def run(problem, *arguments):
        path = tmp_path / "my problem.json"
        path.write_text(json.dumps(problem))
        environment = {k: v for k, v in os.environ.items() if k not in ("DATABASE_URL", "DJANGO_SETTINGS_MODULE")}
        environment["PETRISHOP_HOME"] = str(tmp_path / "home")
        command = [sys.executable, MANAGE, "solve", path, "--solver", "dispatch", *arguments]
        return subprocess.run(command, capture_output=True, text=True, env=environment, check=False)

    return run


def test_with_json_the_output_is_the_result_alone(solve):
    done = solve(LINE, "--json")
    result = json.loads(done.stdout)
    assert (done.returncode, result["status"], result["objective"], len(result["operations"])) == (0, "optimal", 5, 2)


def test_it_prints_a_summary_and_writes_a_chart(solve, tmp_path):
    done = solve(LINE, "--gantt", tmp_path / "chart.html")
    assert "optimal" in done.stdout.lower()
    assert "oven" in (tmp_path / "chart.html").read_text()


def test_bad_input_exits_with_2_and_names_the_place(solve):
    done = solve(LINE | {"orders": [{"name": "SO-1", "job_type": "A", "release": -1}]}, "--json")
    assert (done.returncode, done.stdout) == (2, "")
    assert "my problem.json: orders[0] ('SO-1').release: must be at least 0" in done.stderr


def test_no_schedule_exits_with_1_and_says_why(solve):
    jobs = {"A": [step("saw", 2)], "B": [step("oven", 1)]}
    stuck = document(jobs, orders={"B": {"after": ["A"]}}, fixed=[{"order": "B", "lot": 0, "step": 0, "start": 0}])
    done = solve(stuck, "--json")
    assert done.returncode == 1
    assert "pinned" in json.loads(done.stdout)["message"]


@pytest.mark.parametrize(
    ("limit", "code", "message"),
    [("", 0, ""), ("1", 2, "the limit is 1"), ("200k", 2, "PETRISHOP_MAX_OPERATIONS must be a whole number")],
)
def test_the_limit_on_operations_is_read_as_the_server_reads_it(solve, monkeypatch, limit, code, message):
    monkeypatch.setenv("PETRISHOP_MAX_OPERATIONS", limit)
    done = solve(LINE, "--json")
    assert done.returncode == code
    assert message in done.stderr


def test_a_result_can_be_given_as_the_previous_plan(solve, tmp_path):
    previous = tmp_path / "yesterday.json"
    previous.write_text(solve(LINE, "--json").stdout, encoding="utf-16")
    assert "Disturbed    0 operations" in solve(LINE, "--previous", previous).stdout


def test_a_fault_in_the_previous_plan_names_that_file(solve, tmp_path):
    previous = tmp_path / "yesterday.json"
    previous.write_text(json.dumps({"operations": [{"order": "A", "lot": 0, "step": 0, "machine": "saw"}]}))
    done = solve(LINE, "--previous", previous)
    assert done.returncode == 2
    assert "yesterday.json: operations[0] ('A').start: is missing" in done.stderr
