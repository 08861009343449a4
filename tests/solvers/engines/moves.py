"""Every way in which a shop can go on: each lot, unit and batch, and each idle time that could pay.

It reads the problem's fields and counts working time tick by tick, so it shares no rule with the engines or the
verifier. Operations fire in the order of their starts. Each starts as soon as it can after the one before, unless
waiting may gain something: before a `max_wait`, or at the end of an order that costs when early.

With skills it tries every order of preference among the people, and each tick goes to the first who are free. It never
leaves a free person idle, or takes one off a job for a later one, so there its best is only an upper bound.
"""

import math
from fractions import Fraction
from functools import cache
from itertools import combinations, groupby, islice, permutations, product
from typing import NamedTuple

from solvers.result import Operation, Stint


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
    complete: int = 0
    """Its end, with the lag of its steps."""
    feeds: tuple = ()
    """For each step that is sent pieces ahead: its number, when the last of them arrive, and the size of a load."""


class UnitState(NamedTuple):
    lots: frozenset
    """The last lot or batch on it."""
    family: str | None
    free: int = 0
    takes_no_time: bool = False
    running: bool = False
    load: tuple = ()
    """The members of a batch of no time, which others may yet join."""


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
    people: frozenset = frozenset()
    """A person, a tick, the share that is booked then, and a number that keeps equal bookings apart."""
    stock: tuple = ()
    """A tick, an item and its change. All that is past counts as one change, at tick 0."""


class Work(NamedTuple):
    """How one operation is carried out."""

    start: int
    alone: int
    """When what is needed for the setup alone goes."""
    end: int
    ticks: tuple = ()
    """Each tick that is worked, with its people and their shares."""
    changeover: tuple = ()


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
        steps = [step for lot in self.lots for route in lot.routes for step in route.steps]
        dates += [step.earliest for step in steps]
        self.last_date = max(dates, default=0)
        self.longest_setup = max((machine.longest_changeover for machine in problem.machines), default=0)
        self.people = tuple(machine.name for machine in problem.machines if machine.skills)
        self.ticks = cache(self.ticks)
        self.worked = cache(self.worked)
        self.work_left = cache(self.work_left)

    def route(self, lot, route):
        return self.lots[lot].routes[route]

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

    def pieces(self, lot, route, step):
        own = self.route(lot, route).steps[step].pieces
        return self.lots[lot].pieces if own is None else own

    def option(self, lot, route, step, machine):
        return next(option for option in self.route(lot, route).steps[step].options if option.machine == machine)

    def ticks(self, lot, route, step, machine):
        option = self.option(lot, route, step, machine)
        return math.ceil(Fraction(option.duration) + Fraction(option.per_piece) * self.pieces(lot, route, step))

    def staff(self, bookings, needs, tick, preferred):
        """The first people in the order of preference who can fill the skills at this tick, with their shares."""
        skills = [need for need in needs if need.skill]
        able = [[name for name in preferred if need.skill in self.machines[name].skills] for need in skills]
        for names in product(*able):
            booked = tuple((name, Fraction(need.share)) for name, need in zip(names, skills, strict=True))
            if all(tick not in self.down[name] and self.has_room(bookings, name, tick, booked) for name in names):
                return booked
        return None

    def has_room(self, bookings, name, tick, more):
        load = sum(share for person, at, share, _ in bookings if (person, at) == (name, tick))
        return load + sum(share for person, share in more if person == name) <= self.machines[name].capacity

    def worked(self, bookings, machine, needs, time, ticks, preferred=()):
        """The first so many ticks from `time` on at which the machine and all that is needed are there."""
        found = []
        names = [machine, *(need.machine for need in needs if need.machine)]
        while len(found) < ticks:
            if not any(time in self.down[name] for name in names):
                booked = self.staff(bookings, needs, time, preferred) if preferred else ()
                if booked is not None:
                    found.append((time, booked))
            time += 1
        return tuple(found)

    def work(self, state, member, machine, ticks, start, preferred, running=False):
        """None if the calendars or the people forbid this start."""
        step = self.step(member)
        staying = tuple(need for need in step.needs if need.during is None)
        has_setter = len(staying) < len(step.needs) and not running
        attended = math.ceil(self.option(*member[:3], machine).duration) if has_setter else 0
        first = self.worked(state.people, machine, step.needs, start, attended, preferred)
        alone = first[-1][0] + 1 if first else start
        worked = first + self.worked(state.people, machine, staying, alone, ticks - attended, preferred)
        end = worked[-1][0] + 1 if worked else start
        if running or not worked or (worked[0][0] == start and (step.pausable or end - start == ticks)):
            return Work(start, alone, end, worked)
        return None

    def first_state(self):
        """Tick 0, with the running steps fired."""
        lots = tuple(self.first_progress(lot) for lot in range(len(self.lots)))
        units = tuple(UnitState(frozenset(), self.machines[name].last_family) for name, _ in self.units)
        stock = [(0, item.name, Fraction(item.stock)) for item in self.problem.items]
        stock += [(d.at, item.name, Fraction(d.quantity)) for item in self.problem.items for d in item.deliveries]
        state = State(0, lots, units, (), frozenset(), 0, (), stock=tuple(stock))
        running = [(lot, on) for lot in range(len(lots)) if self.started(lot) for on in self.started(lot).on]
        running.sort(key=lambda entry: entry[1].step)
        for unit in dict.fromkeys((on.machine, on.unit) for _, on in running):
            here = [(lot, on) for lot, on in running if (on.machine, on.unit) == unit]
            members = [Member(lot, lots[lot].route, on.step, 0, 0) for lot, on in here]
            ticks = max(on.remaining for _, on in here)
            work = self.work(state, members[0], unit[0], ticks, 0, self.people, running=True)
            state = self.fire(state, members, unit, work, running=True)
        return state

    def first_progress(self, lot):
        started = self.started(lot)
        if not started:
            return Progress(None, ())
        route = self.route(lot, started.route)
        left = [step for step in range(len(route.steps)) if step not in started.done]
        finished = {on.step for on in started.on if not on.remaining}
        windows = []
        for step in left:
            waits_for = self.waits_for(lot, started.route, step, left)
            if route.any_order:
                waits_for = [on.step for on in started.on]
            is_next = finished.issuperset(waits_for)
            latest = started.by if is_next and started.by is not None else math.inf
            windows.append((step, (started.ready or 0) if is_next else 0, latest))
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
                ready = max(ready, order.release, *(p.complete for p in earlier))
            for route in range(len(self.lots[lot].routes)) if progress.route is None else [progress.route]:
                windows = self.windows(state, lot, route)
                left = [step for step, _, _ in windows]
                for step, earliest, latest in windows:
                    if not self.waits_for(lot, route, step, left):
                        arrivals = [m.at for m in order.materials if (m.route, m.step) == (route, step)]
                        arrivals.append(self.route(lot, route).steps[step].earliest)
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

    def fits(self, load, machine):
        pieces = {member.lot: self.pieces(*member[:3]) for member in load}
        return len(set(map(self.family, pieces))) == 1 and sum(pieces.values()) <= machine.batch_size

    def is_batch(self, load, machine):
        """Two steps of one lot may share a batch only if they run side by side on one route."""
        for one, other in combinations(load, 2):
            if one.lot == other.lot and (one.route != other.route or self.route(one.lot, one.route).any_order):
                return False
        return self.fits(load, machine)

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

    def changeover(self, machine, before, after):
        for setup in machine.setups:
            if (setup.from_family, setup.to_family) == (before, after):
                return setup.duration
        families = machine.setup_matrix.families if machine.setup_matrix else ()
        if before in families and after in families:
            return machine.setup_matrix.durations[families.index(before)][families.index(after)]
        return machine.default_setup if before not in (None, after) else 0

    def starts(self, state, load, unit):
        """The state after each start of this lot or batch that is worth trying."""
        step = self.step(load[0])
        has_choice = step.changeover_needs or any(need.skill for need in step.needs)
        for preferred in permutations(self.people) if has_choice else [()]:
            yield from self.starts_with(state, load, unit, preferred)

    def starts_with(self, state, load, unit, preferred):
        machine = self.machines[unit[0]]
        last = state.units[self.units.index(unit)]
        ticks = max(self.ticks(*member[:3], machine.name) for member in load)
        earliest = max(last.free, *(member.earliest for member in load))
        latest = min(member.latest for member in load)
        if machine.batch_size and not ticks and last.takes_no_time and earliest == last.free:
            # Steps of no time on one unit at one tick are one batch, whether they like it or not.
            may_join = earliest <= latest and not last.running and self.fits([*last.load, *load], machine)
            if may_join and self.stocked_from(state, load, earliest) == earliest:
                yield self.fire(state, load, unit, Work(earliest, earliest, earliest), joining=last.load)
            earliest += 1
        follows_itself = {member.lot for member in load} == last.lots and not machine.batch_size
        setup = 0 if follows_itself else self.changeover(machine, last.family, self.family(load[0].lot))
        changeover = self.worked(
            state.people, machine.name, self.step(load[0]).changeover_needs, last.free, setup, preferred
        )
        if changeover:
            earliest = max(earliest, changeover[-1][0] + 1)
        may_wait = any(self.may_wait(state, member) for member in load)
        # From here on every tick is like the one before, so waiting any longer gains nothing.
        quiet = max(self.last_date, *self.times_ahead(state)) + self.longest_setup + 1
        earliest = self.stocked_from(state, load, earliest)
        for start in range(earliest, min(latest, max(earliest, quiet)) + 1) if earliest < math.inf else ():
            works = {self.work(state, member, machine.name, ticks, start, preferred) for member in load}
            if None in works:
                continue
            work = works.pop()._replace(changeover=changeover)
            has_crews = self.has_crews(state, self.holds(load[0], machine.name, work), start)
            if has_crews and self.is_fed(state, load[0], machine.name, work):
                yield self.fire(state._replace(changeovers=state.changeovers + setup), load, unit, work)
                if not may_wait:
                    return

    def flows(self, load, key):
        for member in load:
            for flow in getattr(self.step(member), key):
                yield member, flow.item, Fraction(flow.per_lot) + Fraction(flow.per_piece) * self.pieces(*member[:3])

    def stocked_from(self, state, load, earliest):
        """The first tick from `earliest` on at which all that the load takes is there. Infinite if it never is."""
        takes = [(0, item, -amount) for _, item, amount in self.flows(load, "takes")]
        for name in {item for _, item, _ in takes}:
            changes = sorted((time, amount) for time, item, amount in [*takes, *state.stock] if item == name)
            enough = (time for time, _ in changes if sum(amount for at, amount in changes if at <= time) >= 0)
            earliest = max(earliest, next(enough, math.inf))
        return earliest

    def is_fed(self, state, member, machine, work):
        """Whether the last load that is sent ahead still finds its work waiting."""
        per_piece = Fraction(self.option(*member[:3], machine).per_piece)
        for step, arrival, size in state.lots[member.lot].feeds:
            wanted = min(len(work.ticks), math.ceil(per_piece * size) or math.inf)
            left = sum(tick >= arrival for tick, _ in work.ticks)
            if step == member.step and (work.end < arrival or left < wanted):
                return False
        return True

    def times_ahead(self, state):
        yield state.clock
        yield from (time for time, _, _ in state.stock)
        for progress in state.lots:
            yield progress.complete
            yield from (earliest for _, earliest, _ in progress.windows)
            yield from (arrival for _, arrival, _ in progress.feeds)

    def holds(self, member, machine, work):
        crews = [need for need in self.step(member).needs if need.machine]
        needs = [(need.machine, work.alone if need.during else work.end, Fraction(need.share)) for need in crews]
        return [hold for hold in [(machine, work.end, 1), *needs] if hold[1] > work.start]

    def has_crews(self, state, holds, start):
        return all(
            share + sum(held for other, until, held in state.crews if other == name and until > start)
            <= self.machines[name].capacity
            for name, _, share in holds
        )

    def fire(self, state, load, unit, work, running=False, joining=()):
        """The next state, or None if it leaves a lot past its latest start or breaks a permutation."""
        start, end = work.start, work.end
        lots = list(state.lots)
        units = list(state.units)
        ahead = state.ahead
        for member in load:
            before = lots[member.lot]
            if before.holding:
                units[self.units.index(before.holding)] = units[self.units.index(before.holding)]._replace(free=start)
            windows, feeds = self.windows_after(state._replace(lots=tuple(lots)), member, unit[0], work, running)
            holding = unit if self.machines[unit[0]].blocking and windows else None
            complete = max(end + self.step(member).lag, before.complete)
            feeds += tuple(feed for feed in before.feeds if feed[0] != member.step)
            lots[member.lot] = Progress(member.route, windows, holding, max(end, before.end), complete, feeds)
            if self.problem.permutation:
                ahead |= {(other.lot, member.lot) for other, *_ in state.fired if other.step == member.step}
        is_overdue = not running and any(latest < start for progress in lots for _, _, latest in progress.windows)
        if is_overdue or any((later, earlier) in ahead for earlier, later in ahead):
            return None
        batch = (*joining, *load)
        users = frozenset(member.lot for member in batch)
        joinable = batch if start == end else ()
        units[self.units.index(unit)] = UnitState(users, self.family(load[0].lot), end, start == end, running, joinable)
        crews = [hold for hold in state.crews if hold[1] > start] + self.holds(load[0], unit[0], work)
        fired = (*state.fired, *((member, unit, work) for member in load))
        people = state.people | {
            (name, tick, share, (load[0][:3], place))
            for tick, booked in work.changeover + work.ticks
            for place, (name, share) in enumerate(booked)
        }
        stock = self.stock_after(state, load, work, running)
        return State(
            start, tuple(lots), tuple(units), tuple(sorted(crews)), ahead, state.changeovers, fired, people, stock
        )

    def stock_after(self, state, load, work, running):
        changes = [*state.stock]
        changes += [(work.end + self.step(m).lag, item, amount) for m, item, amount in self.flows(load, "gives")]
        changes += [] if running else [(0, item, -amount) for _, item, amount in self.flows(load, "takes")]
        totals = {}
        for time, item, amount in changes:
            key = time if time > work.start else 0, item
            totals[key] = totals.get(key, 0) + amount
        return tuple(sorted((*key, amount) for key, amount in totals.items()))

    def windows_after(self, state, member, machine, work, running):
        """The windows of the lot's other steps once this one has fired, and what it sends ahead to them."""
        step = self.step(member)
        wait = step.wait
        max_wait = math.inf if step.max_wait is None else step.max_wait
        started = self.started(member.lot)
        has_finished = running and any(on.step == member.step and not on.remaining for on in started.on)
        if has_finished and started.has_window:
            wait = 0
            max_wait = math.inf
        first_load = work.end
        pieces = self.pieces(*member[:3])
        sends_ahead = work.ticks and step.send_ahead and step.send_ahead < pieces
        if sends_ahead:
            behind = math.floor(Fraction(self.option(*member[:3], machine).per_piece) * (pieces - step.send_ahead))
            first_load = work.ticks[-behind - 1][0] + 1 if behind < len(work.ticks) else work.start
        windows = self.windows(state, member.lot, member.route)
        left = [number for number, _, _ in windows]
        following = []
        feeds = []
        for number, earliest, latest in windows:
            if number == member.step:
                continue
            if self.route(member.lot, member.route).any_order:
                following.append((number, max(earliest, work.end + wait), latest if running else math.inf))
            elif member.step in self.waits_for(member.lot, member.route, number, left):
                following.append((number, max(earliest, first_load + wait), min(latest, work.end + max_wait)))
                feeds += [(number, work.end + wait, step.send_ahead)] if sends_ahead else []
            else:
                following.append((number, earliest, latest))
        return tuple(following), tuple(feeds)

    def is_finished(self, state):
        return all(progress.route is not None and not progress.windows for progress in state.lots)

    def outlook(self, state):
        """The state without what can no longer matter."""
        now = state.clock
        lots = []
        for progress in state.lots:
            windows = tuple((step, max(now, earliest), latest) for step, earliest, latest in progress.windows)
            end = max(now, progress.end) if windows else progress.end
            lots.append(progress._replace(windows=windows, end=end, complete=max(now, progress.complete)))
        units = []
        for (name, _), unit in zip(self.units, state.units, strict=True):
            remembers = self.machines[name].longest_changeover or self.machines[name].batch_size
            units.append(unit if remembers else max(now, unit.free))
        changeovers = state.changeovers if self.problem.setup_weight else 0
        return now, tuple(lots), tuple(units), state.crews, state.ahead, changeovers, state.people, state.stock

    def work_left(self, lot, route, steps):
        """No more than the working time that these steps take, one after the other if they must."""
        every = self.route(lot, route).steps
        ticks = [min(self.ticks(lot, route, step, o.machine) for o in every[step].options) for step in steps]
        return sum(ticks) if all(step.after is None and not step.send_ahead for step in every) else max(ticks)

    def earliest_end(self, state, lot):
        progress = state.lots[lot]
        if progress.route is not None and not progress.windows:
            return progress.end
        ready = max(state.clock, self.lots[lot].order.release if progress.route is None else 0)
        ends = []
        for route in range(len(self.lots[lot].routes)) if progress.route is None else [progress.route]:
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
        for member, (machine, unit), work in reversed(state.fired):
            start, end = work.start, work.end
            lot = self.lots[member.lot]
            leave = next_start.get(member.lot, end) if self.machines[machine].blocking else end
            next_start[member.lot] = start
            place = lot.order.name, lot.number, member.route, member.step, machine, unit
            step = self.step(member)
            stints = as_stints(work.ticks) if any(need.skill for need in step.needs) else ()
            changeover = as_stints(work.changeover) if step.changeover_needs else ()
            operations.append(Operation(*place, start, end, leave, stints, changeover))
        return operations[::-1]


def as_stints(ticks):
    """Join the ticks that follow each other with the same people."""
    stints = []
    for (_, booked), run in groupby(enumerate(ticks), lambda entry: (entry[1][0] - entry[0], entry[1][1])):
        times = [tick for _, (tick, _) in run]
        stints.append(Stint(times[0], times[-1] + 1, tuple(name for name, _ in booked)))
    return tuple(stints)
