import subprocess
import sys

from benchmarks.first_fit import first_fit
from benchmarks.plants import plant
from solvers.formats.documents import parse_problem
from solvers.model.features import Feature, features_of
from tests.solvers.generate import SHOP_RULES
from tests.solvers.shops import shop, step


def steps_of(problem):
    return [each for job_type in problem.job_types for each in job_type.routes[0].steps]


def test_a_seed_gives_one_plant():
    assert plant(30, seed=1) == plant(30, seed=1) != plant(30, seed=2)


def test_the_variant_of_a_plant_adds_the_shop_rules_and_keeps_the_dates():
    plain = parse_problem(plant(120))
    with_rules = parse_problem(plant(120, shop_rules=True))
    assert features_of(with_rules) - features_of(plain) == SHOP_RULES - {Feature.STARTED_WINDOW}
    assert [order.due for order in with_rules.orders] == [order.due for order in plain.orders]
    # A material changes no step, and a fork changes two.
    changed = sum(old != new for old, new in zip(steps_of(plain), steps_of(with_rules), strict=True))
    assert 0.17 < changed / len(steps_of(plain)) < 0.23


def test_first_fit_fills_a_gap_only_if_the_changeovers_fit_too():
    # A is due first and runs 10-15. B would fit before it, but for the changeover to A. C needs none.
    saw = {"setups": [{"from": "B", "to": "A", "duration": 3}]}
    orders = {"A": {"due": 1, "release": 10}, "B": {"due": 2}, "C": {"due": 3}}
    problem = shop({"A": [step("saw", 5)], "B": [step("saw", 8)], "C": [step("saw", 8)]}, {"saw": saw}, orders)
    assert [(operation.order, operation.start) for operation in first_fit(problem)] == [("C", 0), ("A", 10), ("B", 15)]


def measured(*arguments):
    command = [sys.executable, "-m", "benchmarks.quality", "--solver", "dispatch", *arguments]
    return subprocess.check_output(command, text=True).splitlines()


def test_the_runner_needs_no_files():
    printed = measured("--only", "*/plant-30")
    assert [line.split()[0] for line in printed[-2:]] == ["generated", "generated-rules"]
    assert all(line.endswith("1 of 1 valid") for line in printed[-2:])


def test_a_text_file_is_read_as_its_folder_says_and_measured_against_its_reference(tmp_path):
    # The two lots cross. With buffers they need 4 ticks; without, one must wait until the other is through.
    for suite in ("blocking", "jobshop"):
        (tmp_path / suite).mkdir()
        (tmp_path / suite / "cross.txt").write_text("2 2\n0 2 1 2\n1 2 0 2\n")
    (tmp_path / "reference.csv").write_text("suite,name,reference\nblocking,cross,4\njobshop,cross,4\n")
    rows = [line.split()[:4] for line in measured(tmp_path)[1:3]]
    assert rows == [["blocking/cross", "4", "8", "100.00%"], ["jobshop/cross", "4", "4", "0.00%"]]
