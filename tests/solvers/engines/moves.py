"""Every way in which a shop can go on: each lot, unit and batch, and each idle time that could pay.

It reads the problem's fields and counts working time tick by tick, so it shares no rule with the engines or the
verifier. Operations fire in the order of their starts. Each starts as soon as it can after the one before, unless
waiting may gain something: before a `max_wait`, or at the end of an order that costs when early.
"""

import math
from fractions import Fraction
from functools import cache
from itertools import combinations, islice
from typing import NamedTuple

from solvers.result import Operation


class Best(NamedTuple):
    objective: Fraction
    tie_break: Fraction
    """The makespan, plus `setup_weight` times the ticks of changeover where the objective is tardiness."""


class Progress(NamedTuple):
    """Where a lot stands."""

    route: int | None
    windows: tuple
    """For each step that is left: its number, and its earliest and latest start."""
    holding: tuple | None = None
    end: int = 0


class UnitState(NamedTuple):
    lots: frozenset
    """The last lot or batch on it."""
    family: str | None
    free: int = 0
    takes_no_time: bool = False
    running: bool = False


class State(NamedTuple):
    clock: int
    lots: tuple
    units: tuple
    crews: tuple
    """A machine, a time and the share that is held until then."""
    ahead: frozenset
    """In a permutation, the pairs of lots in the order in which some machine saw them."""
    changeovers: int
    fired: tuple


class Member(NamedTuple):
    """A step that a lot could start next."""

    lot: int
    route: int
    step: int
    earliest: int
    latest: float


class Floor:
    def __init__(self, problem):
        self.problem = problem
        self.lots = problem.lots
        self.machines = problem.machine_named
        self.units = [(machine.name, unit) for machine in problem.machines for unit in range(machine.capacity)]
        self.down = {m.name: {tick for span in m.downtime for tick in range(*span)} for m in problem.machines}
        self.prices_dates = problem.objective == "weighted_tardiness"
        dates = [end for machine in problem.machines for _, end in machine.downtime]
        dates += [pin.start or 0 for pin in problem.fixed]
        for order in problem.orders:
            dates += order.release, order.due or 0, *(material.at for material in order.materials)
        self.last_date = max(dates, default=0)
        self.longest_setup = max((s.duration for machine in problem.machines for s in machine.setups), default=0)
        self.ticks = cache(self.ticks)
        self.times = cache(self.times)
        self.work_left = cache(self.work_left)

    def route(self, lot, route):
        return self.lots[lot].job_type.routes[route]

    def step(self, member):
        return self.route(member.lot, member.route).steps[member.step]

    def family(self, lot):
        return self.lots[lot].job_type.family or self.lots[lot].job_type.name

    def started(self, lot):
        return self.problem.started_lots.get((self.lots[lot].order.name, self.lots[lot].number))

    def waits_for(self, lot, route, step, left):
        """Those of the steps in `left` that this one waits for directly."""
        steps = self.route(lot, route).steps
        if self.route(lot, route).any_order:
            return []
        if all(each.after is None for each in steps):
            return [earlier for earlier in left if earlier < step][-1:]
        after = [step - 1] if steps[step].after is None else steps[step].after
        return [earlier for earlier in after if earlier in left]

    def ticks(self, lot, route, step, machine, pieces):
        option = next(option for option in self.route(lot, route).steps[step].options if option.machine == machine)
        return math.ceil(Fraction(option.duration) + Fraction(option.per_piece) * pieces)

    def after_working(self, machines, time, ticks):
        while ticks:
            ticks -= not any(time in self.down[name] for name in machines)
            time += 1
        return time

    def times(self, lot, route, number, machine, ticks, start):
        """When the setup's crews go and when the step ends, or None if the calendars forbid this start."""
        step = self.route(lot, route).steps[number]
        everyone = [machine, *(need.machine for need in step.crews)]
        staying = [machine, *(need.machine for need in step.crews if need.during is None)]
        attended = self.ticks(lot, route, number, machine, 0) if everyone != staying else 0
        if ticks and any(start in self.down[name] for name in (everyone if attended else staying)):
            return None
        alone = self.after_working(everyone, start, attended)
        end = self.after_working(staying, alone, ticks - attended)
        return (alone, end) if step.pausable or end - start == ticks else None

    def first_state(self):
        """Tick 0, with the running steps fired."""
        lots = tuple(self.first_progress(lot) for lot in range(len(self.lots)))
        units = tuple(UnitState(frozenset(), self.machines[name].last_family) for name, _ in self.units)
        state = State(0, lots, units, (), frozenset(), 0, ())
        running = [(lot, on) for lot in range(len(lots)) if self.started(lot) for on in self.started(lot).running]
        for unit in sorted({(on.machine, on.unit) for _, on in running}):
            here = [(lot, on) for lot, on in running if (on.machine, on.unit) == unit]
            members = [Member(lot, lots[lot].route, on.step, 0, 0) for lot, on in here]
            staying = [unit[0], *(need.machine for need in self.step(members[0]).crews if need.during is None)]
            end = self.after_working(staying, 0, max(on.remaining for _, on in here))
            state = self.fire(state, members, unit, 0, 0, end, running=True)
        return state

    def first_progress(self, lot):
        started = self.started(lot)
        if not started:
            return Progress(None, ())
        route = self.route(lot, started.route)
        left = [step for step in range(len(route.steps)) if step not in started.done]
        finished = {on.step for on in started.running if not on.remaining}
        windows = []
        for step in left:
            waits_for = self.waits_for(lot, started.route, step, left)
            if route.any_order:
                waits_for = [on.step for on in started.running]
            is_next = finished.issuperset(waits_for)
            latest = started.by if is_next and started.by is not None else math.inf
            windows.append((step, started.ready if is_next else 0, latest))
        return Progress(started.route, tuple(windows))

    def windows(self, state, lot, route):
        if state.lots[lot].route is not None:
            return state.lots[lot].windows
        return tuple((step, 0, math.inf) for step in range(len(self.route(lot, route).steps)))

    def members(self, state):
        for lot, progress in enumerate(state.lots):
            order = self.lots[lot].order
            ready = state.clock
            if progress.route is None:
                earlier = [p for other, p in zip(self.lots, state.lots, strict=True) if other.order.name in order.after]
                if any(p.route is None or p.windows for p in earlier):
                    continue
                ready = max(ready, order.release, *(p.end for p in earlier))
            for route in range(len(self.lots[lot].job_type.routes)) if progress.route is None else [progress.route]:
                windows = self.windows(state, lot, route)
                left = [step for step, _, _ in windows]
                for step, earliest, latest in windows:
                    if not self.waits_for(lot, route, step, left):
                        arrivals = [m.at for m in order.materials if (m.route, m.step) == (route, step)]
                        yield Member(lot, route, step, max(ready, earliest, *arrivals), latest)

    def pinned(self, member, unit):
        """The member within its pins, or None if they or its options rule out this unit."""
        if all(option.machine != unit[0] for option in self.step(member).options):
            return None
        lot = self.lots[member.lot]
        for pin in self.problem.fixed:
            if (pin.order, pin.lot) != (lot.order.name, lot.number):
                continue
            if pin.route not in (None, member.route) or pin.step >= len(self.route(member.lot, member.route).steps):
                return None
            if pin.step == member.step and (pin.machine not in (None, unit[0]) or pin.unit not in (None, unit[1])):
                return None
            if pin.step == member.step and pin.start is not None:
                member = member._replace(earliest=max(member.earliest, pin.start), latest=min(member.latest, pin.start))
        return member

    def fits(self, lots, machine):
        is_one_family = len({self.family(lot) for lot in lots}) == 1
        return is_one_family and sum(self.lots[lot].pieces for lot in lots) <= machine.batch_size

    def is_batch(self, load, machine):
        """Two steps of one lot may share a batch only if they run side by side on one route."""
        for one, other in combinations(load, 2):
            if one.lot == other.lot and (one.route != other.route or self.route(one.lot, one.route).any_order):
                return False
        return self.fits({member.lot for member in load}, machine)

    def successors(self, state, most_starts=None):
        members = list(self.members(state))
        for unit in self.units:
            machine = self.machines[unit[0]]
            holders = {lot for lot, progress in enumerate(state.lots) if progress.holding == unit}
            able = [pinned for m in members if holders <= {m.lot} and (pinned := self.pinned(m, unit))]
            for size in range(1, min(len(able), machine.batch_size or 1) + 1):
                for load in combinations(able, size):
                    if not machine.batch_size or self.is_batch(load, machine):
                        yield from islice(filter(None, self.starts(state, load, unit)), most_starts)

    def may_wait(self, state, member):
        is_dated = self.prices_dates and self.lots[member.lot].order.early_weight
        left = [step for step, _, _ in self.windows(state, member.lot, member.route)]
        is_awaited = any(member.step in self.waits_for(member.lot, member.route, step, left) for step in left)
        return self.step(member).max_wait is not None if is_awaited else bool(is_dated)

    def starts(self, state, load, unit):
        """The state after each start of this lot or batch that is worth trying."""
        machine = self.machines[unit[0]]
        last = state.units[self.units.index(unit)]
        lots = frozenset(member.lot for member in load)
        ticks = max(self.ticks(m.lot, m.route, m.step, machine.name, self.lots[m.lot].pieces) for m in load)
        earliest = max(last.free, *(member.earliest for member in load))
        latest = min(member.latest for member in load)
        if machine.batch_size and not ticks and last.takes_no_time and earliest == last.free:
            # Steps of no time on one unit at one tick are one batch, whether they like it or not.
            if earliest <= latest and not last.running and self.fits(lots | last.lots, machine):
                yield self.fire(state, load, unit, earliest, earliest, earliest, joining=last.lots)
            earliest += 1
        families = last.family, self.family(load[0].lot)
        setup = sum(each.duration for each in machine.setups if (each.from_family, each.to_family) == families)
        if lots == last.lots and not machine.batch_size:
            setup = 0
        earliest = max(earliest, self.after_working([machine.name], last.free, setup))
        may_wait = any(self.may_wait(state, member) for member in load)
        # From here on every tick is like the one before, so waiting any longer gains nothing.
        quiet = max(self.last_date, *self.times_ahead(state)) + self.longest_setup + 1
        for start in range(earliest, min(latest, max(earliest, quiet)) + 1):
            times = {self.times(member.lot, member.route, member.step, machine.name, ticks, start) for member in load}
            if None in times:
                continue
            [(alone, end)] = times
            if self.has_crews(state, self.holds(load[0], machine.name, start, alone, end), start):
                yield self.fire(state._replace(changeovers=state.changeovers + setup), load, unit, start, alone, end)
                if not may_wait:
                    return

    def times_ahead(self, state):
        yield state.clock
        for progress in state.lots:
            yield progress.end
            yield from (earliest for _, earliest, _ in progress.windows)

    def holds(self, member, machine, start, alone, end):
        needs = [(n.machine, alone if n.during else end, Fraction(n.share)) for n in self.step(member).crews]
        return [hold for hold in [(machine, end, 1), *needs] if hold[1] > start]

    def has_crews(self, state, holds, start):
        return all(
            share + sum(held for other, until, held in state.crews if other == name and until > start)
            <= self.machines[name].capacity
            for name, _, share in holds
        )

    def fire(self, state, load, unit, start, alone, end, running=False, joining=frozenset()):
        """The next state, or None if it leaves a lot past its latest start or breaks a permutation."""
        lots = list(state.lots)
        units = list(state.units)
        ahead = state.ahead
        for member in load:
            if held := lots[member.lot].holding:
                units[self.units.index(held)] = units[self.units.index(held)]._replace(free=start)
            windows = self.windows_after(state._replace(lots=tuple(lots)), member, end, running)
            holding = unit if self.machines[unit[0]].blocking and windows else None
            lots[member.lot] = Progress(member.route, windows, holding, max(end, lots[member.lot].end))
            if self.problem.permutation:
                ahead |= {(other.lot, member.lot) for other, *_ in state.fired if other.step == member.step}
        is_overdue = not running and any(latest < start for progress in lots for _, _, latest in progress.windows)
        if is_overdue or any((later, earlier) in ahead for earlier, later in ahead):
            return None
        users = joining | {member.lot for member in load}
        units[self.units.index(unit)] = UnitState(users, self.family(load[0].lot), end, start == end, running)
        crews = [hold for hold in state.crews if hold[1] > start] + self.holds(load[0], unit[0], start, alone, end)
        fired = (*state.fired, *((member, unit, start, end) for member in load))
        return State(start, tuple(lots), tuple(units), tuple(sorted(crews)), ahead, state.changeovers, fired)

    def windows_after(self, state, member, end, running):
        step = self.step(member)
        wait = step.wait
        max_wait = math.inf if step.max_wait is None else step.max_wait
        started = self.started(member.lot)
        has_finished = running and any(on.step == member.step and not on.remaining for on in started.running)
        if has_finished and (started.given_ready is not None or started.by is not None):
            wait = 0
            max_wait = math.inf
        windows = self.windows(state, member.lot, member.route)
        left = [number for number, _, _ in windows]
        following = []
        for number, earliest, latest in windows:
            if number == member.step:
                continue
            if self.route(member.lot, member.route).any_order:
                following.append((number, max(earliest, end + wait), latest if running else math.inf))
            elif member.step in self.waits_for(member.lot, member.route, number, left):
                following.append((number, max(earliest, end + wait), min(latest, end + max_wait)))
            else:
                following.append((number, earliest, latest))
        return tuple(following)

    def is_finished(self, state):
        return all(progress.route is not None and not progress.windows for progress in state.lots)

    def outlook(self, state):
        """The state without what can no longer matter."""
        now = state.clock
        lots = []
        for progress in state.lots:
            windows = tuple((step, max(now, earliest), latest) for step, earliest, latest in progress.windows)
            lots.append(progress._replace(windows=windows, end=max(now, progress.end) if windows else progress.end))
        units = []
        for (name, _), unit in zip(self.units, state.units, strict=True):
            remembers = self.machines[name].setups or self.machines[name].batch_size
            units.append(unit if remembers else max(now, unit.free))
        changeovers = state.changeovers if self.problem.setup_weight else 0
        return now, tuple(lots), tuple(units), state.crews, state.ahead, changeovers

    def work_left(self, lot, route, steps):
        """No more than the working time that these steps take, one after the other if they must."""
        pieces = self.lots[lot].pieces
        every = self.route(lot, route).steps
        ticks = [min(self.ticks(lot, route, step, o.machine, pieces) for o in every[step].options) for step in steps]
        return sum(ticks) if all(step.after is None for step in every) else max(ticks)

    def earliest_end(self, state, lot):
        progress = state.lots[lot]
        if progress.route is not None and not progress.windows:
            return progress.end
        ready = max(state.clock, self.lots[lot].order.release if progress.route is None else 0)
        ends = []
        for route in range(len(self.lots[lot].job_type.routes)) if progress.route is None else [progress.route]:
            steps, earliest, _ = zip(*self.windows(state, lot, route), strict=True)
            ends.append(max(ready, min(earliest)) + self.work_left(lot, route, steps))
        return max(progress.end, min(ends))

    def bound(self, state):
        """No schedule that goes on from here is better. For a finished one this is its value."""
        ends = {}
        unfinished = set()
        with_operations = {member.lot for member, *_ in state.fired}
        for lot, progress in enumerate(state.lots):
            name = self.lots[lot].order.name
            if progress.route is None or progress.windows:
                unfinished.add(name)
            if name in unfinished or lot in with_operations:
                ends[name] = max(ends.get(name, 0), self.earliest_end(state, lot))
        makespan = max(ends.values(), default=0)
        if not self.prices_dates:
            return Best(makespan, makespan)
        cost = 0
        for name, end in ends.items():
            order = self.problem.order_named[name]
            if order.due is not None and end > order.due:
                cost += order.weight * (end - order.due)
            elif order.due is not None and name not in unfinished:
                cost += order.early_weight * (order.due - end)
        return Best(Fraction(cost), Fraction(makespan + self.problem.setup_weight * state.changeovers))

    def operations(self, state):
        operations = []
        next_start = {}
        for member, (machine, unit), start, end in reversed(state.fired):
            lot = self.lots[member.lot]
            leave = next_start.get(member.lot, end) if self.machines[machine].blocking else end
            next_start[member.lot] = start
            place = lot.order.name, lot.number, member.route, member.step, machine, unit
            operations.append(Operation(*place, start, end, leave))
        return operations[::-1]
