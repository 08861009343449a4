"""The rules that bind lots to each other: units, changeovers, batches, crews, people and a common sequence."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable
from decimal import Decimal, localcontext
from functools import cache
from itertools import pairwise

from solvers.problem import Machine
from solvers.verification.people import check_changeover, needs_by_stint
from solvers.verification.schedule import LotKey, Schedule, batch_of, end_of_setup, fail, has_changeovers, require

Unit = tuple[str, int]


def check(schedule: Schedule) -> None:
    for earlier, later in pairwise(schedule.operations):
        if earlier.start > later.start:
            fail("is not in firing order", later)
    _check_batches(schedule)
    _check_units(schedule)
    with localcontext(prec=100):  # Enough digits for any sum of shares to be exact.
        _check_crews(schedule)
    if schedule.problem.permutation:
        _check_permutation(schedule)


def _check_batches(schedule: Schedule) -> None:
    for positions in schedule.batches.values():
        first = schedule.operations[positions[0]]
        members = [schedule.requirements[position] for position in positions]
        require(len({member.family for member in members}) == 1, "the batch mixes families", first)
        require(len({member.running for member in members}) == 1, "a lot joins a running batch", first)
        # A lot counts once, even if two of its steps are in the batch.
        pieces = {}
        for position, member in zip(positions, members, strict=True):
            operation = schedule.operations[position]
            pieces[operation.order, operation.lot] = member.pieces
        batch_size = members[0].machine.batch_size or 0
        require(sum(pieces.values()) <= batch_size, "the batch holds too many pieces", first)


def _check_units(schedule: Schedule) -> None:
    """Go through each unit's operations in firing order. The first operation of a batch stands for all of it."""
    sequences: dict[Unit, list[int]] = defaultdict(list)
    for position, operation in enumerate(schedule.operations):
        batch = schedule.batches.get(batch_of(operation)) if schedule.batches else None
        if batch is None or batch[0] == position:
            sequences[operation.machine, operation.unit].append(position)
    for (name, unit), positions in sequences.items():
        machine = schedule.problem.machine_named[name]
        require(unit < machine.capacity, "there is no such unit", schedule.operations[positions[0]])
        for earlier, later in pairwise(positions):
            if schedule.operations[earlier].leave > schedule.operations[later].start:
                fail("overlaps another operation", schedule.operations[later])
            if schedule.requirements[later].running:
                fail("a running step is not its unit's first", schedule.operations[later])
        if machine.blocking:
            _check_no_swap(schedule, positions)
        if has_changeovers(machine):
            _check_changeovers(schedule, machine, positions)


def _check_no_swap(schedule: Schedule, positions: list[int]) -> None:
    """A lot gives up a blocking unit only once its next step has fired, so two lots cannot trade places."""
    for earlier, later in pairwise(positions):
        holder = schedule.operations[earlier]
        steps = schedule.lots[holder.order, holder.lot].positions
        following = bisect_right(steps, earlier)
        if following < len(steps) and steps[following] > later:
            fail("its unit is still held (a swap or deadlock)", schedule.operations[later])


def _changeover_table(machine: Machine) -> Callable[[str, str], int]:
    listed = {(setup.from_family, setup.to_family): setup.duration for setup in machine.setups}
    matrix = machine.setup_matrix
    place = {family: index for index, family in enumerate(matrix.families if matrix else ())}

    @cache
    def ticks(before: str, after: str) -> int:
        if (before, after) in listed:
            return listed[before, after]
        if matrix and before in place and after in place:
            return matrix.durations[place[before]][place[after]]
        return machine.default_setup if before and before != after else 0

    return ticks


def _check_changeovers(schedule: Schedule, machine: Machine, positions: list[int]) -> None:
    ticks_between = _changeover_table(machine)
    calendar = schedule.calendars.of(machine.name)
    last_lot = None
    last_family = machine.last_family or ""
    free = 0
    for position in positions:
        operation = schedule.operations[position]
        requirement = schedule.requirements[position]
        lot = operation.order, operation.lot
        follows_itself = lot == last_lot and not machine.batch_size
        ticks = 0 if follows_itself or requirement.running else ticks_between(last_family, requirement.family)
        if ticks and calendar.worked(free, operation.start) < ticks:
            fail("has no room for its setup", operation)
        if needs := requirement.step.changeover_needs:
            check_changeover(schedule, operation, needs, free, ticks)
        last_lot = lot
        last_family = requirement.family
        free = operation.leave


def _holds(schedule: Schedule) -> dict[str, list[tuple[int, int, Decimal]]]:
    """The spans and shares for which each crew or person is held.

    A machine that is needed, or a person, may also have operations of its own.
    """
    holds: dict[str, list[tuple[int, int, Decimal]]] = defaultdict(list)
    for operation, requirement in zip(schedule.operations, schedule.requirements, strict=True):
        step = requirement.step
        for need in step.needs:
            if need.machine:
                until = end_of_setup(operation, requirement) if need.during == "setup" else operation.end
                holds[need.machine].append((operation.start, until, need.share))
        if operation.stints or operation.changeover_stints:
            changeover = [(stint, list(step.changeover_needs)) for stint in operation.changeover_stints]
            for stint, needs in *changeover, *needs_by_stint(operation, requirement):
                for person, need in zip(stint.people, (need for need in needs if need.skill), strict=True):
                    holds[person].append((stint.start, stint.end, need.share))
    for operation in schedule.operations if holds else ():
        if operation.machine in holds:
            holds[operation.machine].append((operation.start, operation.leave, Decimal(1)))
    return holds


def _check_crews(schedule: Schedule) -> None:
    for name, spans in _holds(schedule).items():
        changes: dict[int, Decimal] = defaultdict(Decimal)
        for start, end, share in spans:
            changes[start] += share
            changes[end] -= share
        room = Decimal(schedule.problem.machine_named[name].capacity)
        for time in sorted(changes):
            room -= changes[time]
            if room < 0:
                fail("is needed beyond its capacity", (name, time))


def _check_permutation(schedule: Schedule) -> None:
    """Every lot visits the last machine. Started lots are missing from the machines that they have passed."""
    visits: dict[int, list[LotKey]] = defaultdict(list)
    for operation in schedule.operations:
        visits[operation.step].append((operation.order, operation.lot))
    if not visits:
        return
    rank = {lot: place for place, lot in enumerate(visits[max(visits)])}
    for lots in visits.values():
        for earlier, later in pairwise(lots):
            require(rank[earlier] < rank[later], "the machines see different sequences", (earlier, later))
