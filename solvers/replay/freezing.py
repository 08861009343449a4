"""Work that is under way or about to start: which planned operations can stay, and which longest waits are lost."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence

from solvers.model.parts import Exact
from solvers.model.timing import earliest_times
from solvers.model.work import LotWork, Path, Task, work_left
from solvers.problem import Order, Pin, Problem, Started
from solvers.replay.starts import retime
from solvers.replay.stock import pegs
from solvers.result import Operation

LotKey = tuple[str, int]
OperationKey = tuple[str, int, int]  # Order, lot and step.


def freeze(problem: Problem, planned: Sequence[Operation], until: int) -> tuple[list[Pin], list[Operation]]:
    """Pins for the planned operations that start from tick 0 to `until`, and those that no longer fit their place.

    An operation stays only if all that it waits for stays too, so what is frozen can be carried out. The problem's
    own pins come first. Who is free at a tick is the search's choice, so a step that needs a skill keeps only its
    machine, and so does whatever waits for it, or for a step that is long overdue.

    Work that is overdue by less than the window's length stays too, at tick 0. What is in its way slips along, by no
    more than that delay, so that the sequence holds.
    """
    window = _Window(problem, planned, until)
    while window.make_way():
        pass
    pins = [_pin(op, timed=_key(op) not in window.untimed) for op in window.kept if _key(op) not in window.placed]
    stay = {*map(_key, window.kept), *window.placed}
    return pins, [op for op in planned if op.start >= 0 and _key(op) in window.latest and _key(op) not in stay]


class _Window:
    def __init__(self, problem: Problem, planned: Sequence[Operation], until: int) -> None:
        self.problem = problem
        inside = [op for op in planned if op.start < until and not problem.running(op.order, op.lot, op.step)]
        delay = max((-op.start for op in inside if -until < op.start < 0), default=0)
        self.latest = {_key(op): op.start + delay for op in inside}
        self.planned = [op._replace(start=0) if -until < op.start < 0 else op for op in inside]
        timed_pins = [pin for pin in problem.fixed if pin.start is not None]
        self.work = _work_of(problem, [*self.planned, *timed_pins, *problem.started])
        self.running = list(_running(problem, self.work))
        self.pinned = list(self._pinned(timed_pins))
        self.placed = set(map(_key, self.pinned))  # A pin holds these at a time and on a machine already.
        self.let_go: set[OperationKey] = set()
        self.kept: list[Operation] = []
        self.untimed: set[OperationKey] = set()

    def make_way(self) -> bool:
        """Replay what can still be kept. False if all of it holds.

        An operation that misses its start slips if it may, and else is let go, like one that makes a pin miss its own.
        """
        self._keep_what_follows_on()
        timed = [op for op in self.kept if _key(op) not in self.untimed]
        own = set(map(_key, timed))
        listed = sorted([*self.running, *timed, *(op for op in self.pinned if _key(op) not in own)], key=_start)
        pins = (_pin(op, timed=True) for op in timed)
        retimed = retime(self.problem.replace(fixed=(*self.problem.fixed, *pins)), listed)

        late = {place for place, (op, _) in enumerate(retimed) if op.start > listed[place].start}
        free = own - self.placed
        slipped = (retimed[place][0] for place in late)
        if starts := {_key(op): op.start for op in slipped if _key(op) in free and op.start <= self.latest[_key(op)]}:
            self.planned = sorted(
                (op._replace(start=starts.get(_key(op), op.start)) for op in self.planned), key=_start
            )
            return True
        found = set()
        for place in late:
            culprit = retimed[place][1].culprit
            if culprit not in late:  # Otherwise it may fit, once the culprit has gone.
                is_pin = _key(listed[place]) in self.placed
                found.add(_key(listed[culprit if is_pin and culprit is not None else place]))
        found |= self._short_or_overdue([op for op, _ in retimed], late)
        displaced = (found & own) - self.let_go
        self.let_go |= displaced
        return bool(displaced)

    def _keep_what_follows_on(self) -> None:
        """Walk the plan in firing order, and keep each operation that is allowed and waits only for kept ones."""
        self.kept = []
        self.untimed = set()
        steps: dict[LotKey, list[int]] = defaultdict(list)
        complete = Counter[str]()
        loose_orders: set[str] = set()
        blocked: dict[tuple[str, int], LotKey] = {}  # A finished lot holds this unit until its next step starts.
        passed_over = set()  # Units on which an earlier operation was not kept.
        batches: dict[tuple[str, int, int], dict[LotKey, tuple[str, int]]] = defaultdict(dict)
        for op in [*self.running, *self.planned]:
            lot, unit = (op.order, op.lot), (op.machine, op.unit)
            machine = self.problem.machine_named[op.machine]
            path, task = self._task(op)
            if not (path and task) or _key(op) in self.let_go:
                passed_over.add(unit)
                continue
            before = steps[lot] if path.any_order else task.after
            is_overdue = op.start < 0
            if is_overdue:
                passed_over.add(unit)
                if not set(before) <= set(steps[lot]):
                    continue
            elif not task.running:
                batch = batches[*unit, op.start] | {lot: (self.work[lot].lot.job_type.setup_family, task.pieces)}
                is_ready = set(before) <= set(steps[lot])
                is_ready &= all(complete[name] >= self._lots_left(name) for name in self.work[lot].after)
                # Overtaking could deadlock blocking machines, or break the one sequence of a flow line.
                overtakes = unit in passed_over and (machine.blocking or self.problem.permutation)
                fits = not machine.batch_size or _is_one_batch(batch.values(), machine.batch_size)
                if not (is_ready and fits and self._is_allowed(op, task)) or overtakes or blocked.get(unit, lot) != lot:
                    passed_over.add(unit)
                    continue
                self.kept.append(op)
                batches[*unit, op.start] = batch
            waits = any((*lot, step) in self.untimed for step in before) or loose_orders & set(self.work[lot].after)
            if is_overdue or task.skills or task.changeover_skills or waits:
                self.untimed.add(_key(op))
                loose_orders.add(op.order)
            steps[lot].append(op.step)
            blocked = {held: holder for held, holder in blocked.items() if holder != lot}
            if len(steps[lot]) == len(path.tasks):
                complete[op.order] += 1
            elif machine.blocking:
                blocked[unit] = lot

    def _task(self, op: Operation) -> tuple[Path | None, Task | None]:
        entry = self.work.get((op.order, op.lot))
        path = next((path for path in entry.paths if path.route == op.route), None) if entry else None
        return path, next((task for task in path.tasks if task.step == op.step), None) if path else None

    def _lots_left(self, name: str) -> int:
        lots = ((name, number) for number in range(self.problem.order_named[name].lot_count))
        return sum(lot in self.work or lot not in self.problem.started_lots for lot in lots)

    def _is_allowed(self, op: Operation, task: Task) -> bool:
        """By its route and calendars as they now are, and by the problem's own pin."""
        choice = task.choice_on(op.machine)
        return (
            choice is not None
            and op.unit < self.problem.machine_named[op.machine].capacity
            and task.unit in (None, op.unit)
            and task.start in (None, op.start)
            and max(0, task.earliest, self.work[op.order, op.lot].ready) <= op.start
            and (task.latest is None or op.start <= task.latest)
            and earliest_times(self.problem, task, choice, op.start).start == op.start
        )

    def _pinned(self, pins: Sequence[Pin]) -> Iterator[Operation]:
        """The operations of the pins that leave no choice of machine."""
        units = {(*_key(op), op.machine): op.unit for op in self.planned}
        for key in dict.fromkeys(map(_key, pins)):
            paths = self.work[key[:2]].paths
            task = next(task for task in paths[0].tasks if task.step == key[2])
            if len(paths) == len(task.choices) == 1 and not task.running:
                [choice] = task.choices
                unit = units.get((*key, choice.machine), 0) if task.unit is None else task.unit
                start, _, end = earliest_times(self.problem, task, choice, task.start or 0)
                yield Operation(*key[:2], paths[0].route, key[2], choice.machine, unit, start, end, end)

    def _short_or_overdue(self, operations: Sequence[Operation], late: set[int]) -> set[OperationKey]:
        """Those whose components no listed operation gives, and those that start after a longest wait."""
        covered: dict[int, Exact] = defaultdict(int)
        for peg in pegs(self.problem, operations):
            covered[peg.taker] += peg.amount
        latest: dict[OperationKey, int] = {}
        found = set()
        for place, op in enumerate(operations):
            _, task = self._task(op)
            if task and place not in late:
                is_overdue = any(op.start > latest.get((op.order, op.lot, step), op.start) for step in task.after)
                if is_overdue or covered[place] < sum(amount for _, amount in task.takes):
                    found.add(_key(op))
                if task.max_wait is not None:
                    latest[_key(op)] = op.end + task.max_wait
        return found


def without_lost_limits(problem: Problem) -> tuple[Problem, list[OperationKey]]:
    """The problem without the longest waits that its lots under way can no longer keep, and the steps that they bound.

    One such limit would leave the whole problem without a schedule. A step is tried with only running work before it.
    """
    work = _work_of(problem, problem.started)
    running = list(_running(problem, work))
    overdue: list[OperationKey] = []
    started = list(problem.started)
    orders = dict(problem.order_named)
    for index, entry in enumerate(problem.started):
        key = entry.order, entry.lot
        path = work[key].paths[0]
        waiting = [task for task in path.tasks if not task.running]
        if entry.by is not None:
            bound = waiting if path.any_order else [task for task in waiting if task.latest is not None]
            is_late = [_soonest(problem, running, key, path, task) > entry.by for task in bound]
            if all(is_late) if path.any_order else any(is_late):
                overdue += ((*key, task.step) for task in bound)
                started[index] = entry.replace(by=None)
        for op in (op for op in running if op[:2] == key):
            [limit] = (task.max_wait for task in path.tasks if task.step == op.step)
            followers = [task for task in waiting if limit is not None and op.step in task.after]
            if late := [one for one in followers if _soonest(problem, running, key, path, one) > op.end + (limit or 0)]:
                overdue += ((*key, task.step) for task in late)
                orders[op.order] = _without_longest_wait(orders[op.order], op)
    if not overdue:
        return problem, []
    return problem.replace(started=tuple(started), orders=tuple(orders.values())), overdue


def _without_longest_wait(order: Order, op: Operation) -> Order:
    """The lot must be listed, with the one route that it has begun."""
    lot = order.lots[op.lot]
    [route] = lot.routes
    steps = (step.replace(max_wait=None) if index == op.step else step for index, step in enumerate(route.steps))
    lot = lot.replace(routes=(route.replace(steps=tuple(steps)),))
    return order.replace(lots=(*order.lots[: op.lot], lot, *order.lots[op.lot + 1 :]))


def _soonest(problem: Problem, running: Sequence[Operation], lot: LotKey, path: Path, task: Task) -> int:
    starts = []
    for choice in task.choices:
        busy = {op.unit for op in running if op.machine == choice.machine}
        idle = min(set(range(len(busy) + 1)) - busy)
        near = [op for op in running if op.machine == choice.machine or op[:2] == lot]
        for unit in [idle] if idle < problem.machine_named[choice.machine].capacity else busy:
            tried = Operation(*lot, path.route, task.step, choice.machine, unit, 1, 1, 1)
            starts.append(retime(problem, [*near, tried])[-1][0].start)
    return min(starts)


def _work_of(problem: Problem, named: Sequence[Operation | Pin | Started]) -> dict[LotKey, LotWork]:
    lots = [problem.lot_of(*key) for key in dict.fromkeys((one.order, one.lot) for one in named)]
    return {(entry.lot.order.name, entry.lot.number): entry for entry in work_left(problem, lots)}


def _running(problem: Problem, work: dict[LotKey, LotWork]) -> Iterator[Operation]:
    for started in problem.started:
        for task in work[started.order, started.lot].paths[0].tasks if started.on else ():
            if task.running:
                [choice] = task.choices
                end = earliest_times(problem, task, choice, 0).end
                yield Operation(
                    started.order, started.lot, started.route, task.step, choice.machine, task.unit or 0, 0, end, end
                )


def _is_one_batch(lots: Collection[tuple[str, int]], size: int) -> bool:
    """Each lot is given by its family and pieces."""
    return len({family for family, _ in lots}) == 1 and sum(pieces for _, pieces in lots) <= size


def _pin(op: Operation, *, timed: bool) -> Pin:
    place = {"machine": op.machine, "unit": op.unit, "start": op.start} if timed else {"machine": op.machine}
    return Pin.model_validate(
        {"order": op.order, "lot": op.lot, "route": op.route, "step": op.step, "reason": "frozen", **place}
    )


def _key(named: Operation | Pin) -> OperationKey:
    return named.order, named.lot, named.step


def _start(op: Operation) -> int:
    return op.start
