"""The variables of the model, which each family of constraints reads.

Ticks alone cannot tell a swap from a chain of moves, nor order steps that take no time. Where that matters, a tick is
divided into turns, and an operation takes its unit at one turn and gives it up at a later one. A lot on a blocking
machine gives its unit up one turn after it takes the next, so no two lots can swap, and the turns are the firing order.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExprT, LiteralT

from solvers.model.work import Choice, LotWork, Path, Task
from solvers.problem import Problem
from solvers.search.state import Search

MAX_OPERATIONS = 25_000
MAX_CONSTRAINTS = 300_000
"""A larger model would need over a gigabyte, and could not be stopped within a second."""
MAX_VALUE = 2**53
"""CP-SAT reports bounds as floats, which are exact up to here."""


class Abandoned(Exception):
    """The model was not finished. The message, if there is one, is for the user."""


@dataclass(eq=False)
class Activity:
    """One task of one route of one lot. Its variables mean nothing unless the lot takes that route."""

    work: LotWork
    path: Path
    task: Task
    present: IntVar
    latest: int
    start: IntVar
    end: LinearExprT
    leave: LinearExprT
    """When it would leave a blocking machine."""
    attended_until: LinearExprT = 0
    """When the setup's crews go."""
    marks: dict[int, LinearExprT] = field(default_factory=dict)
    """The moments that overlap depends on, with the keys of `calendars.marked_ticks`."""
    turn: IntVar | int = 0
    leave_turn: LinearExprT = 0
    slots: list["UnitSlot"] = field(default_factory=list)
    follower_slots: list["UnitSlot"] = field(default_factory=list)
    """One for each batch machine, chosen if it joins a batch that another activity leads. It takes no unit."""

    @property
    def family(self) -> str:
        return self.work.lot.job_type.setup_family

    @property
    def is_last(self) -> bool:
        """Whether the lot may end with it."""
        return not any(self.task.step in task.after for task in self.path.tasks)

    @property
    def may_block(self) -> bool:
        return any(slot.blocks for slot in self.slots)


@dataclass(eq=False)
class UnitSlot:
    """A machine, and perhaps a unit of it, that an activity may take."""

    activity: Activity
    choice: Choice
    unit: int | None
    """None where the units are interchangeable, and are handed out after solving."""
    blocks: bool
    chosen: IntVar
    turn: IntVar | int = 0
    """When the unit is taken: the activity's turn, or the first turn of the batch that it leads."""
    leaders: list[tuple["UnitSlot", IntVar]] = field(default_factory=list)
    """Of a follower slot: the slots whose batches it may join, each with the literal that says that it does."""

    @property
    def machine(self) -> str:
        return self.choice.machine

    @property
    def ticks(self) -> int:
        return self.choice.ticks

    @property
    def leave(self) -> LinearExprT:
        return self.activity.leave if self.blocks else self.activity.end


@dataclass
class Model:
    problem: Problem
    search: Search
    horizon: int
    turns: int
    """Turns to a tick; 0 if ticks are enough."""
    cp: CpModel = field(default_factory=CpModel)
    lots: list[list[list[Activity]]] = field(default_factory=list)
    """By lot, route and task."""
    slots: dict[str, list[UnitSlot]] = field(default_factory=lambda: defaultdict(list))
    """By machine, without the follower slots."""

    def activities(self) -> Iterator[Activity]:
        return (activity for routes in self.lots for route in routes for activity in route)

    def slots_by_unit(self, machine: str) -> dict[int | None, list[UnitSlot]]:
        units = defaultdict(list)
        for slot in self.slots[machine]:
            units[slot.unit].append(slot)
        return units

    def one_of(self, count: int, present: IntVar) -> list[IntVar]:
        """Literals of which one is true if `present` is, and none otherwise."""
        if count == 1:
            return [present]
        literals = [self.cp.new_bool_var("") for _ in range(count)]
        self.cp.add_exactly_one([*literals, ~present])
        return literals

    def any_of(self, count: int, condition: LiteralT = True) -> list[IntVar]:
        """Literals of which at least one is true if the condition is."""
        literals = [self.cp.new_bool_var("") for _ in range(count)]
        self.cp.add_bool_or(literals).only_enforce_if(condition)
        return literals

    def leave_turn(self, slot: UnitSlot) -> LinearExprT:
        activity = slot.activity
        if slot.blocks:
            return activity.leave_turn
        return self.turns * activity.end if slot.ticks else activity.turn + 1

    def add_sequence(self, first: UnitSlot, second: UnitSlot, condition: LiteralT | list[LiteralT]) -> None:
        """If the condition holds, the first has left its unit when the second takes it."""
        self.cp.add(first.leave <= second.activity.start).only_enforce_if(condition)
        if self.turns:
            self.cp.add(self.leave_turn(first) <= second.turn).only_enforce_if(condition)

    def checkpoint(self) -> None:
        """Builders call this every few milliseconds."""
        if self.search.stopped():
            raise Abandoned
        if len(self.cp.proto.constraints) > MAX_CONSTRAINTS or self.problem.operation_count > MAX_OPERATIONS:
            raise Abandoned("The problem is too large for CP-SAT.")
