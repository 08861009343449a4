"""Who works on an operation or a changeover, and when. `machines` checks that nobody is booked beyond capacity."""

from collections.abc import Iterator, Sequence

from solvers.problem import Need
from solvers.result import Operation, Stint
from solvers.verification.schedule import Requirement, Schedule, end_of_setup, fail, has_changeovers, require


def check(schedule: Schedule) -> None:
    for operation, requirement in zip(schedule.operations, schedule.requirements, strict=True):
        if requirement.skills and requirement.ticks:
            _check_work(schedule, operation, requirement)
        elif operation.stints:
            fail("has stints, and needs nobody", operation)
        if operation.changeover_stints and not (
            requirement.step.changeover_needs and has_changeovers(requirement.machine)
        ):
            fail("has changeover stints, and needs nobody for that", operation)


def needs_by_stint(operation: Operation, requirement: Requirement) -> Iterator[tuple[Stint, list[Need]]]:
    """What is needed for the setup alone is left out of the stints that begin after it."""
    alone = end_of_setup(operation, requirement)
    for stint in operation.stints:
        yield stint, [need for need in requirement.step.needs if stint.start < alone or need.during != "setup"]


def check_changeover(schedule: Schedule, operation: Operation, needs: Sequence[Need], free: int, ticks: int) -> None:
    """A changeover of so many ticks is worked between `free`, when the last lot left, and the operation's start."""
    _check_spans(operation, operation.changeover_stints, free, operation.start, ticks)
    for stint in operation.changeover_stints:
        _check_stint(schedule, operation, stint, needs)


def _check_work(schedule: Schedule, operation: Operation, requirement: Requirement) -> None:
    stints = operation.stints
    _check_spans(operation, stints, operation.start, operation.end, requirement.ticks)
    begins_at_start = requirement.running or stints[0].start == operation.start
    require(begins_at_start and stints[-1].end == operation.end, "its stints miss its start or end", operation)
    for stint, needs in needs_by_stint(operation, requirement):
        _check_stint(schedule, operation, stint, needs)


def _check_spans(operation: Operation, stints: Sequence[Stint], earliest: int, latest: int, ticks: int) -> None:
    edges = [earliest, *(edge for stint in stints for edge in stint[:2]), latest]
    require(set(map(type, edges)) == {int} and edges == sorted(edges), "its stints are out of order", operation)
    require(sum(end - start for start, end, _ in stints) == ticks, "its stints have the wrong length", operation)


def _check_stint(schedule: Schedule, operation: Operation, stint: Stint, needs: Sequence[Need]) -> None:
    skills = [need.skill for need in needs if need.skill]
    require(len(stint.people) == len(skills), "a stint needs one person for each skill", operation)
    for name, skill in zip(stint.people, skills, strict=True):
        person = schedule.problem.machine_named.get(name)
        if person is None or skill not in person.skills:
            fail(f"{name} lacks the skill {skill}", operation)
    for name in operation.machine, *stint.people, *(need.machine for need in needs if need.machine):
        if not stint.start < stint.end <= schedule.calendars.of(name).open_until(stint.start):
            fail(f"a stint is empty or meets the downtime of {name}", operation)
