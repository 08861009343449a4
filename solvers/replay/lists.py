"""A schedule, or a part of one, as the rows that a replay walks."""

import math
import zlib
from collections import Counter, defaultdict
from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from solvers.collector import collector_paused
from solvers.model.work import Choice, Task
from solvers.problem import Need, Problem
from solvers.replay import rows
from solvers.replay.rows import NEVER, NONE, Arc, Hold, Lists, Node, Pool, Shift, Times
from solvers.replay.stock import Peg, pegs, tasks_of
from solvers.result import Operation, Stint

MAX_CHUNKS = 1000


class Cause(StrEnum):
    NOW = "now"
    """Nothing holds it back."""
    RUNNING = "running"
    CLOSED = "closed"
    """Only closed time holds it back."""
    RELEASE = "release"
    EARLIER_ORDER = "earlier order"
    EARLIEST = "earliest"
    MATERIAL = "material"
    READY = "ready"
    PREVIOUS_STEP = "previous step"
    STOCK = "stock"
    BUSY = "busy"
    CHANGEOVER = "changeover"
    CREW = "crew"
    PERSON = "person"
    BATCH = "batch"
    PINNED = "pinned"


class Label(NamedTuple):
    """What an arc stands for. In a batch, `owner` is the operation that it holds back directly."""

    cause: Cause
    subject: str
    owner: int


class Stretch(NamedTuple):
    """What becomes one node: a whole operation, or one of its stints."""

    start: int
    position: int
    stint: Stint | None = None
    worked_before: int = 0
    is_changeover: bool = False


class ListedSchedule:
    """The rows for some operations, which must be in the order of their starts.

    With `as_planned`, what the plan holds back on purpose starts no sooner than planned: a step before a longest wait,
    and an order that costs when it is early.
    """

    @collector_paused()
    def __init__(self, problem: Problem, operations: Sequence[Operation], *, as_planned: bool = False) -> None:
        self.problem = problem
        self.operations = operations
        self.tasks = tasks_of(problem, operations)
        self.orders = list(dict.fromkeys(operation.order for operation in operations))
        self.nodes: list[Node] = []
        self.arcs: list[Arc] = []
        self.labels: list[Label] = []
        self.holds: list[Hold] = []
        self.pool_numbers: dict[str, int] = {}
        self.first_node = [NONE] * len(operations)
        self.last_node = [NONE] * len(operations)
        self.ahead_of: list[int] = []
        """For each operation, the one before it on its unit."""

        self._as_planned = as_planned
        self._order_numbers = {name: number for number, name in enumerate(self.orders)}
        self._luck = [zlib.crc32(name.encode()) << 30 for name in self.orders]
        self._families = {name: problem.job_type_of(name).setup_family for name in self.orders}
        self._choices = list(map(_choice, self.tasks, operations))
        self._needed = {need.machine for task in self.tasks for need in task.crews}
        self._needed |= {machine.name for machine in problem.machines if machine.skills}
        self._pins = {(pin.order, pin.lot, pin.step): pin.start for pin in problem.fixed if pin.start is not None}
        self._pegs: dict[int, list[Peg]] = defaultdict(list)
        for peg in pegs(problem, operations, self.tasks):
            self._pegs[peg.taker].append(peg)
        self._able: list[int] = []
        self._able_ranges: dict[str, tuple[int, int]] = {}
        self._shifts: list[Shift] = []
        self._calendars = [0]
        self._calendar_numbers: dict[object, int] = {}
        self._sending_node: dict[int, int] = {}
        self._latest_node: dict[int, int] = {}
        self._link_operations()
        for stretch in self._stretches():
            self._add_node(stretch)
        pools, self._chunk_count = self._pools()
        self.lists = Lists(self.nodes, self.arcs, self.holds, pools, self._able, self._shifts, self._calendars)

    def new_times(self) -> Times:
        nodes, orders, chunks = len(self.nodes), len(self.orders), self._chunk_count
        return Times(
            start=[0] * nodes,
            end=[0] * nodes,
            first_load=[0] * nodes,
            release=[0] * orders,
            begin=[0] * orders,
            finish=[0] * orders,
            complete=[0] * orders,
            last_node=[0] * orders,
            chunks=[0] * len(self.pool_numbers),
            free=[0] * chunks,
            share=[0.0] * chunks,
            holder=[0] * chunks,
            chosen=[0] * len(self.holds),
        )

    def timed(self, starts: Sequence[int], ends: Sequence[int]) -> list[Operation]:
        """The operations with the times of their nodes, and without stints."""
        blocking = {machine.name for machine in self.problem.machines if machine.blocking}
        operations = []
        for operation, first, last, following in zip(
            self.operations, self.first_node, self.last_node, self._next_of_lot, strict=True
        ):
            blocks = following != NONE and operation.machine in blocking
            leave = starts[self.first_node[following]] if blocks else ends[last]
            operations.append(Operation(*operation[:6], starts[first], ends[last], leave))
        return operations

    def _link_operations(self) -> None:
        """Find each operation's neighbours in its lot and on its unit, and its batch."""
        self._of_lot: dict[tuple[str, int], list[int]] = defaultdict(list)
        self._batches: dict[int, list[int]] = {}
        self._next_of_lot = [NONE] * len(self.operations)
        self._previous_of_lot = [NONE] * len(self.operations)
        visits = Counter(operation.machine for operation in self.operations)
        # A subcontractor has a unit for every lot, so none waits for another.
        unlimited = {
            machine.name
            for machine in self.problem.machines
            if machine.capacity >= visits[machine.name] > 1
            and not machine.longest_changeover
            and not machine.batch_size
        }
        batch_machines = self.problem.batch_machines
        last_on: dict[tuple[str, int], int] = {}
        for position, operation in enumerate(self.operations):
            lot = self._of_lot[operation[:2]]
            if lot:
                self._next_of_lot[lot[-1]] = position
                self._previous_of_lot[position] = lot[-1]
            lot.append(position)
            ahead = NONE if operation.machine in unlimited else last_on.get(operation[4:6], NONE)
            self.ahead_of.append(ahead)
            if operation.machine in batch_machines:
                joins = ahead != NONE and self.operations[ahead][6:8] == operation[6:8]
                self._batches[position] = self._batches[ahead] if joins else []
                self._batches[position].append(position)
            last_on[operation[4:6]] = position

    def _stretches(self) -> list[Stretch]:
        """Stints count only where they add up to the operation's time, which those of a stale plan may not."""
        stretches = []
        for position, operation in enumerate(self.operations):
            for stint in operation.changeover_stints if self.tasks[position].changeover_skills else ():
                stretches.append(Stretch(stint.start, position, stint, is_changeover=True))
            stints = operation.stints
            if not stints or sum(end - start for start, end, _ in stints) != self._choices[position].ticks:
                stretches.append(Stretch(operation.start, position))
                continue
            worked = 0
            for stint in stints:
                stretches.append(Stretch(stint.start, position, stint, worked))
                worked += stint.end - stint.start
        if len(stretches) > len(self.operations) or any(stretch.stint for stretch in stretches):
            stretches.sort(key=lambda stretch: stretch[:2])
        return stretches

    def _add_node(self, stretch: Stretch) -> None:
        _, position, stint, worked_before, is_changeover = stretch
        operation, task, choice = self.operations[position], self.tasks[position], self._choices[position]
        index = len(self.nodes)
        batch = self._batches.get(position)
        leader = self.first_node[batch[0]] if batch else NONE
        work, attended, pausable = choice.ticks, choice.attended, task.pausable
        if batch:
            work = max(self._choices[member].ticks for member in batch)
            pausable = all(self.tasks[member].pausable for member in batch)
        if stint:
            work = stint.end - stint.start
            attended = 0 if is_changeover else max(0, min(work, attended - worked_before))
            pausable = pausable or is_changeover or len(operation.stints) > 1

        arcs_from = len(self.arcs)
        if not is_changeover and leader == NONE:
            for member in batch or (position,):
                self._add_lot_arcs(member, worked_before, work)
        lot_arcs_to = len(self.arcs)
        if leader == NONE:
            self._add_unit_arcs(stretch, batch, work)

        holds_from = crews_to = len(self.holds)
        if work and (task.crews or task.skills or is_changeover or operation.machine in self._needed):
            calendar, attended_calendar, crews_to = self._add_holds(stretch, attended, pausable)
        else:
            calendar = attended_calendar = self._calendar(operation.machine)

        ahead = 0
        order = self._order_numbers[operation.order]
        if stint:
            self._latest_node[position] = index
        if not is_changeover:
            if not worked_before:
                self.first_node[position] = index
            if worked_before + work >= choice.ticks:
                self.last_node[position] = index
            behind = task.behind(choice) if task.send_ahead else None
            if (
                behind is not None
                and position not in self._sending_node
                and choice.ticks - behind <= worked_before + work
            ):
                self._sending_node[position] = index
                ahead = max(0, choice.ticks - behind - worked_before)
        planned_start, planned_end = (stint.start, stint.end) if stint else operation[6:8]
        sigma = math.sqrt(math.log1p(task.spread**2)) if task.spread and not is_changeover else 0.0
        is_held = task.latest is not None or self._held_until(position) is not None
        luck = self._luck[order] ^ (operation.lot << 12) ^ operation.step
        # In the order of its fields: keywords would take twice as long.
        hours = work, attended, ahead, calendar, attended_calendar
        flags = pausable, task.running and not worked_before, is_held
        ranges = arcs_from, lot_arcs_to, len(self.arcs), holds_from, crews_to, len(self.holds)
        place = position, NONE if is_changeover else order, planned_start, planned_end
        self.nodes.append(Node(*place, *hours, *flags, task.lag, leader, *ranges, sigma, luck))

    def _wait(self, label: Label, kind: int, source: int, lag: int = 0, ticks: int = 0, calendar: int = 0) -> None:
        """Add an arc, unless its source has no node yet."""
        if source != NONE:
            self.arcs.append(Arc(kind, source, lag, ticks, calendar))
            self.labels.append(label)

    def _steps_before(self, position: int) -> list[int]:
        """The listed operations of its lot that it waits for."""
        previous = self._previous_of_lot[position]
        task = self.tasks[position]
        if previous == NONE or task.running:
            return []
        if task.after == (self.operations[previous].step,):
            return [previous]
        operation = self.operations[position]
        if not self.problem.routes_of(operation.order, operation.lot)[operation.route].forks:
            return [previous]
        return [other for other in self._of_lot[operation[:2]] if self.operations[other].step in task.after]

    def _add_lot_arcs(self, position: int, worked_before: int, work: int) -> None:
        before = self._steps_before(position)
        for earlier in before:
            label = Label(Cause.PREVIOUS_STEP, "", position)
            sender = self.tasks[earlier]
            if not sender.send_ahead or not self._choices[earlier].ticks:
                if not worked_before:
                    self._wait(label, rows.END, self.last_node[earlier], sender.wait)
                continue
            if not worked_before:
                self._wait(label, rows.FIRST_LOAD, self._sending_node.get(earlier, NONE), sender.wait)
            choice = self._choices[position]
            allowed = choice.ticks - self.tasks[position].last_load(choice, sender.send_ahead) - worked_before
            if 0 <= allowed < max(1, work):
                self._wait(label, rows.LAST_LOAD, self.last_node[earlier], sender.wait, allowed)
        task = self.tasks[position]
        if worked_before or task.running:
            return
        if not before:
            self._add_first_step_arcs(position)
        if task.earliest:
            self._wait(self._why_earliest(position), rows.TICK, 0, task.earliest)
        for peg in self._pegs.get(position, ()):
            label = Label(Cause.STOCK, peg.item, position)
            if peg.giver is not None:
                self._wait(label, rows.END, self.last_node[peg.giver], self.tasks[peg.giver].lag)
            elif peg.at:
                self._wait(label, rows.TICK, 0, peg.at)

    def _add_first_step_arcs(self, position: int) -> None:
        name, lot = self.operations[position][:2]
        if (name, lot) in self.problem.started_lots:
            return
        order = self.problem.order_named[name]
        label = Label(Cause.RELEASE, "", position)
        self._wait(label, rows.RELEASE, self._order_numbers[name])
        if order.release:
            self._wait(label, rows.TICK, 0, order.release)
        for earlier in order.after:
            self._wait(
                Label(Cause.EARLIER_ORDER, earlier, position), rows.ORDER, self._order_numbers.get(earlier, NONE)
            )

    def _why_earliest(self, position: int) -> Label:
        operation, earliest = self.operations[position], self.tasks[position].earliest
        step = self.problem.step_of(*operation[:4])
        if step.earliest == earliest:
            return Label(Cause.EARLIEST, step.earliest_reason.name if step.earliest_reason else "", position)
        for material in self.problem.order_named[operation.order].materials:
            if (material.route, material.step, material.at) == (operation.route, operation.step, earliest):
                return Label(Cause.MATERIAL, material.name, position)
        return Label(Cause.READY, "", position)

    def _add_unit_arcs(self, stretch: Stretch, batch: list[int] | None, work: int) -> None:
        position = stretch.position
        operation, task = self.operations[position], self.tasks[position]
        if not stretch.worked_before and not stretch.is_changeover:
            for member in batch or (position,):
                if floor := self._held_until(member):
                    self._wait(Label(Cause.PINNED, operation.machine, member), rows.TICK, 0, floor)
        if position in self._latest_node:
            self._wait(Label(Cause.CHANGEOVER, operation.machine, position), rows.END, self._latest_node[position])
            return
        if task.running:
            return
        machine = self.problem.machine_named[operation.machine]
        ahead = self.ahead_of[position]
        ticks = 0
        if machine.longest_changeover and not stretch.is_changeover:
            before = None if ahead == NONE else self.operations[ahead]
            if before is None or machine.batch_size or before[:2] != operation[:2]:
                family = self._families[before.order] if before else machine.last_family
                ticks = machine.setup(family, self._families[operation.order])
        label = Label(Cause.CHANGEOVER if ticks else Cause.BUSY, machine.name, position)
        calendar = self._calendar(machine.name) if ticks else 0
        if ahead == NONE:
            self._wait(label, rows.TICK, 0 if ticks else NONE, 0, ticks, calendar)
        elif (
            machine.blocking and self._next_of_lot[ahead] != NONE and self.first_node[self._next_of_lot[ahead]] != NONE
        ):
            self._wait(label, rows.START, self.first_node[self._next_of_lot[ahead]], 0, ticks, calendar)
        else:
            # Two batches of no time at one tick would be one batch.
            gap = bool(batch) and not ticks and not self.nodes[self.last_node[ahead]].work and not work
            self._wait(label, rows.END, self.last_node[ahead], int(gap), ticks, calendar)

    def _held_until(self, position: int) -> int | None:
        operation, task = self.operations[position], self.tasks[position]
        if self._as_planned:
            hands_over = not task.pausable and len(operation.stints) > 1
            has_longest_wait = task.max_wait is not None
            if has_longest_wait or hands_over or self.problem.order_named[operation.order].early_weight:
                return operation.start
        return self._pins.get((operation.order, operation.lot, operation.step)) if self._pins else None

    def _add_holds(self, stretch: Stretch, attended: int, pausable: bool) -> tuple[int, int, int]:
        """Return the node's two calendars, and where the holds of its crews end."""
        machine = self.operations[stretch.position].machine
        task = self.tasks[stretch.position]
        crews = [] if stretch.is_changeover else [need for need in task.crews if attended or not need.setup_only]
        for need in crews:
            self.holds.append(Hold(self._pool(need.machine), float(need.share), need.setup_only, 0, 0))
        if machine in self._needed:
            self.holds.append(Hold(self._pool(machine), 1.0, False, 0, 0))
        crews_to = len(self.holds)
        skills = [need for need in task.skills if attended or not need.setup_only]
        if stretch.is_changeover:
            skills = list(task.changeover_skills)
        people = stretch.stint.people if stretch.stint and len(stretch.stint.people) == len(skills) else ()
        for number, need in enumerate(skills):
            is_able = people and people[number] in self.problem.people_with[need.skill]
            planned = self._pool(people[number]) if is_able else NONE
            self.holds.append(Hold(planned, float(need.share), False, *self._able_range(need)))
        everyone = [machine, *(need.machine for need in crews)]
        if skills:
            calendar = self._calendar(*everyone, *(() if pausable else people))
            return calendar, calendar, crews_to
        staying = [need.machine for need in crews if not need.setup_only]
        return self._calendar(machine, *staying), self._calendar(*everyone), crews_to

    def _pool(self, name: str) -> int:
        return self.pool_numbers.setdefault(name, len(self.pool_numbers))

    def _able_range(self, need: Need) -> tuple[int, int]:
        if need.skill not in self._able_ranges:
            first = len(self._able)
            self._able += map(self._pool, self.problem.people_with[need.skill])
            self._able_ranges[need.skill] = first, len(self._able)
        return self._able_ranges[need.skill]

    def _pools(self) -> tuple[list[Pool], int]:
        """With the room for their chunks. Each is a multiple of the finest share, so there cannot be more than fit."""
        shares = {need.share for task in self.tasks for need in task.crews + task.skills + task.changeover_skills}
        finest = math.lcm(*(share.as_integer_ratio()[1] for share in shares))
        pools = []
        chunks = 0
        for name in self.pool_numbers:
            machine = self.problem.machine_named[name]
            room = min(machine.capacity * finest, len(self.holds), MAX_CHUNKS) + 1
            pools.append(Pool(float(machine.capacity), self._calendar(name), chunks, chunks + room))
            chunks += room
        return pools, chunks

    def _calendar(self, *machines: str) -> int:
        number = self._calendar_numbers.get(machines)
        if number is None:
            clock = self.problem.clock(*machines)
            if clock not in self._calendar_numbers:
                self._calendar_numbers[clock] = len(self._calendars) - 1
                self._shifts += map(Shift._make, clock.working_spans(0, NEVER))
                self._calendars.append(len(self._shifts))
            number = self._calendar_numbers[machines] = self._calendar_numbers[clock]
        return number


def _choice(task: Task, operation: Operation) -> Choice:
    for choice in task.choices:
        if choice.machine == operation.machine:
            return choice
    raise LookupError(f"the step cannot run on this machine: {operation}")
