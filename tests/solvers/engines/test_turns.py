"""A plan with people comes out of a repair as it went in."""

from random import Random

import pytest

from solvers.edits import staying_near
from solvers.formats.documents import dump_result, parse_result
from solvers.search.catalog import PLANT
from tests.solvers.engines.running import on_budget
from tests.solvers.shops import shop, step


def busy_shop(seed):
    """Two shifts of three people with two skills each, for six machines. Some orders have two lots, or wait for one."""
    random = Random(seed)
    people = {
        f"{shift}-{number}": {
            "skills": ["abc"[number], "abc"[number - 1]],
            "downtime": [[day + off, day + off + 30] for day in range(0, 3000, 60)],
        }
        for shift, off in (("early", 30), ("late", 0))
        for number in range(3)
    }

    def some_step():
        machine = random.randrange(6)
        need = {"skill": "abc"[machine % 3], "share": random.choice([0.5, 1])}
        return step(f"M{machine}", random.randint(3, 25), needs=[need])

    jobs = {f"J{number}": [some_step() for _ in range(3)] for number in range(30)}
    orders = {
        name: {
            "due": random.randint(50, 400),
            "quantity": random.randint(1, 2),
            "lot_size": 1,
            "after": [f"J{number - 1}"] if number % 3 == 2 else [],
        }
        for number, name in enumerate(jobs)
    }
    return shop(jobs, people, orders, objective="weighted_tardiness")


@pytest.mark.parametrize("seed", range(4))
def test_a_replan_with_nothing_new_gives_everyone_the_same_work(seed):
    problem = busy_shop(seed)
    stored = parse_result(dump_result(on_budget(PLANT, problem, 3000)))
    assert any(operation.turn_lag for operation in stored.operations)
    again = on_budget(PLANT, staying_near(problem, stored.operations), 1000)
    assert set(again.operations) == set(stored.operations)
