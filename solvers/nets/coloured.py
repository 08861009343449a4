"""Timed coloured nets of job shops and open shops (Mujica and Piera).

Such a net has two places, one for jobs and one for machines. A transition takes a token from each and puts both back
with later time stamps, so one firing is a whole operation and every token keeps its position in a marking.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from solvers.model.features import Feature, features_of
from solvers.nets.net import LotId, StepOnMachine
from solvers.problem import Lot, Problem

FEATURES = frozenset(
    {Feature.ALTERNATIVE_MACHINES, Feature.CAPACITY, Feature.ANY_ORDER, Feature.RELEASE, Feature.REPEAT}
)
"""What a coloured net models beyond a plain job shop."""

_COLOURS_REMEMBERED = 20_000

Colours = tuple[int, ...]
"""An untimed marking: the `done` of each job token. The colour of a machine token never changes."""

TimeStamps = tuple[int, ...]
"""The time stamps of the job tokens, those of the machine tokens, and last the global clock."""


class JobColour(NamedTuple):
    """The colour of a job token: its lot, and a bit for each step that is done."""

    lot: Lot
    done: int


@dataclass(frozen=True)
class ColouredTransition:
    """Expressions over the colour of the job token.

    `activity` gives the colour of the machine token to take and the delay; `output` gives the job's next colour.
    """

    name: str
    guard: Callable[[JobColour], bool]
    activity: Callable[[JobColour], StepOnMachine]
    output: Callable[[JobColour], JobColour]


class Binding(NamedTuple):
    """A transition with the two tokens that it takes, by their positions among the time stamps."""

    job: int
    machine: int
    delay: int
    done: int
    activity: StepOnMachine


class ColouredNet:
    def __init__(self, lots: Sequence[Lot], machines: Sequence[str], transitions: Sequence[ColouredTransition]) -> None:
        """`machines` has the colour of each machine token, so a machine of two units is named twice."""
        self.lots = lots
        self.transitions = transitions
        self.lot_ids = [LotId(lot.order.name, lot.number) for lot in lots]
        self.tokens_of: dict[str, list[int]] = {}
        for position, machine in enumerate(machines, start=len(lots)):
            self.tokens_of.setdefault(machine, []).append(position)
        self.initial: Colours = (0,) * len(lots)
        self.initial_stamps: TimeStamps = (*(lot.order.release for lot in lots), *(0 for _ in machines), 0)
        self.objective: Colours = tuple(2 ** len(lot.job_type.routes[0].steps) - 1 for lot in lots)
        self.bindings_of = lru_cache(_COLOURS_REMEMBERED + len(lots))(self._bind)

    def _bind(self, token: int, done: int) -> list[Binding]:
        job = JobColour(self.lots[token], done)
        bindings = []
        for transition in self.transitions:
            if transition.guard(job):
                activity = transition.activity(job)
                after = transition.output(job).done
                for machine in self.tokens_of[activity.machine]:
                    bindings.append(Binding(token, machine, activity.duration, after, activity))
        return bindings

    def enabled(self, colours: Colours) -> list[Binding]:
        """Every binding whose guard holds, whether or not its tokens are ready yet."""
        by_job = map(self.bindings_of, range(len(colours)), colours)
        return [binding for bindings in by_job for binding in bindings]

    @staticmethod
    def recolour(colours: Colours, binding: Binding) -> Colours:
        return (*colours[: binding.job], binding.done, *colours[binding.job + 1 :])

    @staticmethod
    def restamp(stamps: TimeStamps, binding: Binding) -> TimeStamps:
        """The clock moves on until both tokens are ready, and they come back stamped with the clock plus the delay.

        A stamp that the clock has passed is raised to it. That changes no behaviour, and lets more markings compare.
        """
        job = stamps[binding.job]
        machine = stamps[binding.machine]
        clock = job if job > machine else machine
        after = [stamp if stamp > clock else clock for stamp in stamps]
        after[binding.job] = after[binding.machine] = clock + binding.delay
        return tuple(after)


def has_coloured_net(problem: Problem) -> bool:
    return bool(problem.orders) and features_of(problem) - {Feature.WEIGHTED_TARDINESS} <= FEATURES


def coloured_net(problem: Problem) -> ColouredNet:
    """A transition for each step of a route and each of its options, whichever job's they are."""
    job_types = {lot.job_type.name: lot.job_type for lot in problem.lots}.values()
    steps = [(index, step) for job_type in job_types for index, step in enumerate(job_type.routes[0].steps)]
    choices = sorted({(index, choice) for index, step in steps for choice in range(len(step.options))})
    used = {option.machine for _, step in steps for option in step.options}
    machines = [machine for machine in problem.machines if machine.name in used]
    units = [machine.name for machine in machines for _ in range(min(machine.capacity, len(problem.lots)))]
    return ColouredNet(problem.lots, units, [_operation(step, choice) for step, choice in choices])


def _operation(step: int, choice: int) -> ColouredTransition:
    bit = 1 << step

    def guard(job: JobColour) -> bool:
        route = job.lot.job_type.routes[0]
        is_due = not job.done & bit if route.any_order else job.done == bit - 1
        return is_due and step < len(route.steps) and choice < len(route.steps[step].options)

    def activity(job: JobColour) -> StepOnMachine:
        option = job.lot.job_type.routes[0].steps[step].options[choice]
        return StepOnMachine(0, step, option.machine, option.ticks(job.lot.pieces))

    name = f"step {step + 1}, option {choice + 1}"
    return ColouredTransition(name, guard, activity, lambda job: JobColour(job.lot, job.done | bit))
