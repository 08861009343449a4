"""The changes to a plant that advice tries: overtime with its people, one more unit, a skill, an earlier delivery."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime, time
from itertools import islice
from typing import Any, NamedTuple

from scheduler.instants import DAY, wall_clock
from scheduler.services.runs.searches.accounts import Accounts, Cause
from scheduler.services.runs.searches.standing import Schedule
from scheduler.translation.reading import grid_of, stops_of, timetables_of, zone_of
from solvers.edits import AddSkill, AddUnit, Edit, MoveDelivery, Overtime
from solvers.problem import Machine
from solvers.result import Operation
from solvers.shop.objective import order_finishes

SHIFT_HOURS = 8  # No change is counted as less, or a gain of minutes would rank first.
DAYS_AHEAD = 42
DAYS_SOONER = (1, 3, 7, 14)
TRAINEES = 3


class Remedy(NamedTuple):
    kind: str
    subject: str  # Of two remedies with one subject, the dearer is listed only if it saves more.
    summary: str
    edits: tuple[Edit, ...]
    change: dict[str, Any]  # What applying it to the plant needs.
    hours: Callable[[Sequence[Operation]], float]  # What it takes, in a schedule that uses it.
    promise: float  # A guess at its worth, by which the likeliest are tried first.


class Remedies:
    def __init__(self, schedule: Schedule, now: datetime) -> None:
        self.problem = problem = schedule.problem
        self.operations = schedule.result.operations
        self.grid = grid_of(problem)
        self.zone = zone_of(problem)
        self.now = self.grid.ceil(now)
        self.week = self.grid.floor(self.grid.start + 7 * DAY)
        self.timetables = timetables_of(problem)
        self.on: dict[str, list[Operation]] = defaultdict(list)
        for op in self.operations:
            self.on[op.machine].append(op)

        # What the late orders waited for, through all levels of parts, and until when.
        finishes = order_finishes(self.operations)
        late = [order for order in problem.orders if order.due is not None and finishes.get(order.name, 0) > order.due]
        self.last_late = max((finishes[order.name] for order in late), default=0)
        self.waits: dict[tuple[Cause, str], list[tuple[int, int]]] = defaultdict(list)
        accounts = Accounts(problem, schedule.result, compiled=True) if late else None
        for order in late:
            for share in accounts.waits_behind(order.name) if accounts else ():
                lateness = finishes[order.name] - (order.due or 0)
                self.waits[share.cause, share.subject].append((share.until, min(share.ticks, lateness)))
        self.late = {order.name for order in late}

    def all(self) -> list[Remedy]:
        """The likeliest of each kind first, in turn."""
        if not self.late:
            return []
        kinds = [self._overtime(), self._units(), self._skills(), self._deliveries()]
        ranked = []
        for remedies, share in zip(kinds, (0.7, 0.1, 0.1, 0.1), strict=True):
            best_first = sorted(remedies, key=lambda remedy: -remedy.promise)
            ranked += [(place / share, remedy) for place, remedy in enumerate(best_first)]
        return [remedy for _, remedy in sorted(ranked, key=lambda pair: pair[0])]

    def _waited(self, subject: str, *causes: Cause, after: int = 0, most: float = float("inf")) -> float:
        waits = (wait for cause in causes for wait in self.waits.get((cause, subject), ()))
        return sum(min(ticks, most) for until, ticks in waits if until > after)

    def _overtime(self) -> Iterator[Remedy]:
        """The usual hours on a day that is closed, for each machine that late orders have yet to pass."""
        today = self.grid.instant(self.now).astimezone(self.zone).date()
        last_day = min(today + DAYS_AHEAD * DAY, self.grid.instant(self.last_late).astimezone(self.zone).date())
        for name, operations in self.on.items():
            machine = self.problem.machine_named[name]
            if machine.source.get("subcontractor") or (usual := self._usual_day(name)) is None:
                continue
            start, end = usual
            for day in (today + offset * DAY for offset in range((last_day - today).days + 1)):
                opens = self.grid.ceil(wall_clock(day, start, self.zone))
                closes = self.grid.floor(wall_clock(day if end > start else day + DAY, end, self.zone))
                ahead = [op for op in operations if op.end > opens]
                if opens < self.now or not ahead or not self._can_open(machine, opens, closes):
                    continue
                if self.problem.clock(name).worked(opens, closes):
                    continue
                helpers = self._helpers(ahead, opens, closes)
                hours = {"day": day.isoformat(), "start": start.isoformat(), "end": end.isoformat()}
                workers = [machine, *helpers]
                change = {
                    "hours": hours,
                    "span": [self.grid.instant(tick).isoformat() for tick in (opens, closes)],
                    "machines": [one.key for one in workers if not one.skills],
                    "people": [one.key for one in workers if one.skills],
                }
                company = f", with {' and '.join(map(_called, helpers))}" if helpers else ""
                length = (closes - opens) * self.grid.tick_seconds / 3600
                causes = Cause.BUSY, Cause.SETUP, Cause.CLOSED
                promise = self._waited(name, *causes, after=opens, most=closes - opens)
                promise += sum(op.order in self.late for op in ahead)
                yield Remedy(
                    kind="overtime",
                    subject=f"{name} {day}",
                    summary=f"Work {name} on {_day(day)}, {start:%H:%M} to {end:%H:%M}{company}",
                    edits=(Overtime(machines=tuple(one.name for one in workers), spans=((opens, closes),)),),
                    change=change,
                    hours=_fixed(length),
                    promise=promise,
                )

    def _usual_day(self, name: str) -> tuple[time, time] | None:
        """When it most often opens and closes. Work around the clock from Monday 06:00 has days from 06:00 to 06:00."""
        days: dict[date, tuple[datetime, datetime]] = {}
        for span in self.problem.clock(name).working_spans(0, 4 * self.week):
            opens, closes = (self.grid.instant(tick).astimezone(self.zone) for tick in span)
            if span[0]:  # Tick 0 may fall within a shift.
                first = days.get(opens.date(), (opens, closes))[0]
                days[opens.date()] = first, min(closes, first + DAY)
        hours = Counter((opens.time(), closes.time()) for opens, closes in days.values())
        return hours.most_common(1)[0][0] if hours else None

    def _can_open(self, machine: Machine, opens: int, closes: int) -> bool:
        """Overtime mends no breakdown and ends no absence. Downtime that comes back each week is neither."""
        if machine.name not in self.timetables:
            clock = self.problem.clock(machine.name)
            return (
                not any(clock.worked(opens + weeks * self.week, closes + weeks * self.week) for weeks in (1, 2))
                and clock.worked(closes, closes + self.week) > 0
            )
        stops = stops_of(machine)
        return not any(self.grid.floor(start) < closes and opens < self.grid.ceil(end) for start, end in stops)

    def _can_be_there(self, person: Machine, opens: int, closes: int) -> bool:
        return self.problem.clock(person.name).worked(opens, closes) > 0 or self._can_open(person, opens, closes)

    def _helpers(self, ahead: Sequence[Operation], opens: int, closes: int) -> list[Machine]:
        """The crews and people of the work that the machine would do next, as far as they are not there anyway."""
        names: list[str] = []
        ticks = 0
        for op in ahead:
            step = self.problem.step_of(*op[:4])
            names += step.crew_names
            for skill, count in Counter(need.skill or "" for need in (*step.skills, *step.changeover_needs)).items():
                planned = [name for stint in op.stints for name in stint.people]
                able = sorted(
                    self.problem.people_with[skill], key=lambda name: (name not in names, name not in planned)
                )
                there = (name for name in able if self._can_be_there(self.problem.machine_named[name], opens, closes))
                names += islice(there, count)
            ticks += self.problem.clock(op.machine).worked(max(op.start, opens), op.end)
            if ticks >= 2 * (closes - opens) * self.problem.machine_named[op.machine].capacity:
                break
        helpers = (self.problem.machine_named[name] for name in dict.fromkeys(names))
        return [
            one
            for one in helpers
            if self.problem.clock(one.name).worked(opens, closes) < closes - opens
            and self._can_open(one, opens, closes)
        ]

    def _units(self) -> Iterator[Remedy]:
        for machine in self.problem.machines:
            promise = self._waited(machine.name, Cause.BUSY, Cause.CREW)
            if promise and not (machine.skills or machine.source.get("subcontractor") or self.problem.permutation):
                yield Remedy(
                    kind="unit",
                    subject=machine.name,
                    summary=f"Add one more unit of {machine.name}",
                    edits=(AddUnit(machine=machine.name),),
                    change={"machine": machine.key, "capacity": machine.capacity + 1},
                    hours=_fixed(self._in_hours(self.problem.clock(machine.name).worked(self.now, self.last_late))),
                    promise=promise,
                )

    def _skills(self) -> Iterator[Remedy]:
        busy = Counter[str]()
        for op in self.operations:
            for stint in op.stints:
                busy.update(dict.fromkeys(stint.people, stint.end - stint.start))
        people = sorted((one for one in self.problem.machines if one.skills), key=lambda one: busy[one.name])
        late_steps = [self.problem.step_of(*op[:4]) for op in self.operations if op.order in self.late]
        for skill in self.problem.people_with:
            subjects = [
                subject for cause, subject in self.waits if cause == Cause.PEOPLE and skill in subject.split(" and ")
            ]
            promise = sum(self._waited(subject, Cause.PEOPLE) for subject in subjects)
            # A queue at a machine may be one for its operator, so any skill that a late order needs is worth a try.
            promise += sum(need.skill == skill for step in late_steps for need in step.skills)
            for place, person in enumerate(
                [one for one in people if skill not in one.skills][: TRAINEES if promise else 0]
            ):
                yield Remedy(
                    kind="skill",
                    subject=f"{person.name} {skill}",
                    summary=f"Let {_called(person)} also do {skill}",
                    edits=(AddSkill(person=person.name, skill=skill),),
                    change={"person": person.key, "skill": skill},
                    hours=self._hours_in_skill(person.name, skill),
                    promise=promise / (place + 1),
                )

    def _hours_in_skill(self, person: str, skill: str) -> Callable[[Sequence[Operation]], float]:
        def hours(operations: Sequence[Operation]) -> float:
            needing = (
                op for op in operations if any(need.skill == skill for need in self.problem.step_of(*op[:4]).skills)
            )
            return self._in_hours(
                sum(one.end - one.start for op in needing for one in op.stints if person in one.people)
            )

        return hours

    def _deliveries(self) -> Iterator[Remedy]:
        """No delivery is asked for sooner than tomorrow."""
        day = self.grid.floor(self.grid.start + DAY)
        for item in self.problem.items:
            if not (promise := self._waited(item.name, Cause.DELIVERY, Cause.PURCHASE)):
                continue
            for place, delivery in enumerate(item.deliveries):
                for days in DAYS_SOONER if delivery.key else ():
                    if (at := delivery.at - days * day) >= self.now + day:
                        when = self.grid.instant(at).astimezone(self.zone)
                        yield Remedy(
                            kind="delivery",
                            subject=delivery.name,
                            summary=f"Have {delivery.name} ({item.name}) delivered on {_day(when)}",
                            edits=(MoveDelivery(item=item.name, delivery=place, at=at),),
                            change={"delivery": delivery.key, "at": when.isoformat()},
                            hours=_fixed(24 * days),
                            promise=promise / (place + 1),
                        )

    def _in_hours(self, ticks: int) -> float:
        return max(SHIFT_HOURS, round(ticks * self.grid.tick_seconds / 3600, 1))


def _fixed(hours: float) -> Callable[[Sequence[Operation]], float]:
    return lambda operations: hours


def _called(machine: Machine) -> str:
    """People go by their names, and machines by their codes."""
    return (machine.skills and machine.source.get("name")) or machine.name


def _day(day: date) -> str:
    return f"{day:%A} {day.day} {day:%B}"
