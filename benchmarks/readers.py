"""The public formats of the benchmark suites. Each reader turns a file's text into a problem document."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, islice
from typing import Any

from solvers.formats.text import read_text

Document = dict[str, Any]


class Numbers:
    """The whole numbers of a text, in their order, whatever its lines."""

    def __init__(self, text: str) -> None:
        self._numbers = (int(word) for word in text.split() if re.fullmatch(r"-?\d+", word))

    def take(self, count: int) -> list[int]:
        numbers = list(islice(self._numbers, count))
        if len(numbers) < count:
            raise ValueError("the file ends too soon")
        return numbers

    def table(self, rows: int, columns: int) -> list[list[int]]:
        return [self.take(columns) for _ in range(rows)]


def operators(text: str, count: int) -> Document:
    """A job shop file, in which each operation also holds one of so many operators."""
    document = read_text(text, "jobshop")
    document["machines"].append({"name": "operators", "capacity": count})
    for step in _steps(document):
        step["needs"] = ["operators"]
    return document


def jobshop_due(text: str) -> Document:
    """A job shop file, by the recipe of Singer and Pinedo: due at 1.3 times its work, with weights 4, 2 and 1."""
    document = read_text(text, "jobshop")
    fifth = len(document["orders"]) // 5
    for number, (order, job_type) in enumerate(zip(document["orders"], document["job_types"], strict=True)):
        order["due"] = 13 * sum(step["options"][0]["duration"] for step in job_type["routes"][0]["steps"]) // 10
        order["weight"] = 4 if number < fifth else 2 if number < len(document["orders"]) - fifth else 1
    return document | {"objective": "weighted_tardiness"}


def patterson(text: str) -> Document:
    """A project: the capacities, then each activity's time, demands and successors."""
    numbers = Numbers(text)
    activities, resources = numbers.take(2)
    capacities = numbers.take(resources)
    rows = [(numbers.take(1 + resources), numbers.take(*numbers.take(1))) for _ in range(activities)]
    return _project(capacities, [], rows)


def psplib(text: str) -> Document:
    """A project in PSPLIB's `.sm` format."""

    def section(title: str) -> list[list[int]]:
        lines = text.split(title)[1].split("*")[0].splitlines()
        return [list(map(int, line.split())) for line in lines if re.fullmatch(r"[\d\s]*\d\s*", line)]

    rows = zip(section("REQUESTS/DURATIONS:"), section("PRECEDENCE RELATIONS:"), strict=True)
    return _project(section("RESOURCEAVAILABILITIES:")[0], [], [(asks[2:], arcs[3:]) for asks, arcs in rows])


def inventory(text: str) -> Document:
    """Patterson's format with stocks, of which each activity takes and gives, by Koné, Artigues, Lopez and Mongeau."""
    numbers = Numbers(text)
    activities, resources, items = numbers.take(3)
    capacities, stocks = numbers.take(resources), numbers.take(items)
    rows = [(numbers.take(1 + resources + 2 * items), numbers.take(*numbers.take(1))) for _ in range(activities)]
    return _project(capacities, stocks, rows)


def _project(capacities: list[int], stocks: list[int], rows: Sequence[tuple[list[int], list[int]]]) -> Document:
    """One lot whose steps fork and join. The first and last activities are dummies, and are left out."""
    real = range(2, len(rows))
    before = {activity: [other for other in real if activity in rows[other - 1][1]] for activity in real}
    steps_of: dict[int, int] = {}
    while len(steps_of) < len(real):
        ready = next(each for each in real if each not in steps_of and steps_of.keys() >= set(before[each]))
        steps_of[ready] = len(steps_of)
    steps = []
    for activity in steps_of:
        duration, *amounts = rows[activity - 1][0]
        shares, flows = amounts[: len(capacities)], amounts[len(capacities) :]
        needs = [{"machine": f"R{number}", "share": share} for number, share in enumerate(shares, 1) if share]
        step = _step("site", duration) | {"after": [steps_of[other] for other in before[activity]], "needs": needs}
        for key, column in ("takes", flows[0::2]), ("gives", flows[1::2]):
            step[key] = [{"item": f"S{number}", "per_lot": amount} for number, amount in enumerate(column, 1) if amount]
        steps.append(step)
    crews = [{"name": f"R{number}", "capacity": capacity} for number, capacity in enumerate(capacities, 1)]
    items = [{"name": f"S{number}", "stock": stock} for number, stock in enumerate(stocks, 1)]
    return _shop([{"name": "site", "capacity": len(steps)}, *crews], {"P1": steps}) | {"items": items}


def varying_capacity(text: str) -> Document:
    """One station with due dates, by Mencía and others. Pinned work takes the units that it lacks at each time."""
    numbers = Numbers(text)
    job_count, span_count = numbers.take(2)
    spans, jobs = numbers.table(span_count, 3), numbers.table(job_count, 3)
    spans[-1][1] = spans[-1][0] + sum(duration for _, duration, _ in jobs)  # It is endless in the file.
    most = max(capacity for _, _, capacity in spans)
    closed = []
    for unit in range(most):
        for is_lacking, group in groupby(spans, lambda span, unit=unit: span[2] <= unit):  # type: ignore[misc]
            lacking = list(group)
            closed += [(lacking[0][0], lacking[-1][1])] if is_lacking else []
    work = {f"J{number}": [_step("station", duration)] for number, duration, _ in jobs}
    work |= {f"closed{number}": [_step("station", end - start)] for number, (start, end) in enumerate(closed, 1)}
    document = _shop([{"name": "station", "capacity": most}], work)
    for order, (_, _, due) in zip(document["orders"], jobs, strict=False):
        order["due"] = due
    pins = [{"order": f"closed{n}", "lot": 0, "step": 0, "start": start} for n, (start, _) in enumerate(closed, 1)]
    return document | {"objective": "weighted_tardiness", "fixed": pins}


def parallel_setups(text: str) -> Document:
    """Machines that differ, each with its table of changeovers, by Vallada and Ruiz."""
    header, _, body = text.split("\n", 2)
    jobs, machines = Numbers(header).take(2)
    numbers = Numbers(body)
    work = {
        f"J{job}": [{"options": [{"machine": f"M{m}", "duration": ticks} for m, ticks in enumerate(row[1::2], 1)]}]
        for job, row in enumerate(numbers.table(jobs, 2 * machines), 1)
    }
    return _shop([_with_matrix(f"M{m}", list(work), numbers) for m in range(1, machines + 1)], work)


def setups_due(text: str) -> Document:
    """One machine with changeovers, weights and due dates, by Cicirello. Job -1 is how it is set up at first."""
    [count] = Numbers(text.split("Problem Size:")[1]).take(1)
    numbers = Numbers(text.split("Begin Problem Specification")[1])
    durations, weights, dues = numbers.table(3, count)
    setups = [
        {"from": f"J{before + 1}", "to": f"J{after + 1}", "duration": ticks}
        for before, after, ticks in numbers.table(count * count, 3)
    ]
    work = {f"J{job}": [_step("M1", duration)] for job, duration in enumerate(durations, 1)}
    document = _shop([{"name": "M1", "last_family": "J0", "setups": setups}], work)
    for order, weight, due in zip(document["orders"], weights, dues, strict=True):
        order |= {"weight": weight, "due": due}
    return document | {"objective": "weighted_tardiness"}


def hybrid(text: str) -> Document:
    """A flow shop with several units at each stage. Like the next two, as Naderi, Ruiz and Roshanaei wrote it."""
    numbers = Numbers(text)
    jobs, stages = numbers.take(2)
    machines = [{"name": f"M{number}", "capacity": units} for number, units in enumerate(numbers.take(stages), 1)]
    return _shop(machines, _line(numbers.table(jobs, stages)))


def flowshop_setups(text: str) -> Document:
    numbers = Numbers(text)
    jobs, machines = numbers.take(2)
    work = _line(numbers.table(jobs, machines))
    return _shop([_with_matrix(f"M{m}", list(work), numbers) for m in range(1, machines + 1)], work) | {
        "permutation": True
    }


def no_wait(text: str) -> Document:
    numbers = Numbers(text)
    jobs, machines = numbers.take(2)
    work = _line(numbers.table(jobs, machines))
    for steps in work.values():
        for step in steps[:-1]:
            step["max_wait"] = 0
    return _shop([{"name": f"M{number}"} for number in range(1, machines + 1)], work)


def _step(machine: str, duration: int) -> Document:
    return {"options": [{"machine": machine, "duration": duration}]}


def _steps(document: Document) -> Iterator[Document]:
    return (step for job_type in document["job_types"] for step in job_type["routes"][0]["steps"])


def _line(times: list[list[int]]) -> dict[str, list[Document]]:
    return {f"J{job}": [_step(f"M{m}", ticks) for m, ticks in enumerate(row, 1)] for job, row in enumerate(times, 1)}


def _with_matrix(machine: str, families: list[str], numbers: Numbers) -> Document:
    """The table is written as `setups`, which any checker of problem files knows."""
    table = numbers.table(len(families), len(families))
    setups = [
        {"from": before, "to": after, "duration": ticks}
        for before, row in zip(families, table, strict=True)
        for after, ticks in zip(families, row, strict=True)
        if before != after
    ]
    return {"name": machine, "setups": setups}


def _shop(machines: list[Document], work: dict[str, list[Document]]) -> Document:
    return {
        "machines": machines,
        "job_types": [{"name": name, "routes": [{"steps": steps}]} for name, steps in work.items()],
        "orders": [{"name": name, "job_type": name} for name in work],
    }
