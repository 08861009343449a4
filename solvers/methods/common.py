"""What the methods on place-timed nets share: handing in a schedule, and a way to get one at once."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import wraps

from solvers.nets.choice import net_of
from solvers.nets.limits import StoppedError, unless_stopped
from solvers.nets.line import has_line_net
from solvers.nets.net import LotId, Net
from solvers.nets.periodic import START, SYNCHRONISE
from solvers.nets.remaining_work import RemainingWork
from solvers.nets.schedules import Start, operations_of
from solvers.nets.sequences import sequence_of
from solvers.nets.timing import FiringRule
from solvers.nets.token_game import token_game
from solvers.problem import Lot, Problem
from solvers.search.state import Search

Run = Callable[[Problem, Search], None]


def stoppable(run: Run) -> Run:
    """Lets a solver end with what it has when it is stopped half-way through building a large net."""

    @wraps(run)
    def guarded(problem: Problem, search: Search) -> None:
        with suppress(StoppedError):
            run(problem, search)

    return guarded


def offer(search: Search, net: Net, starts: Iterable[Start]) -> bool:
    """Hand in the schedule of these starts in `net`, with its firing sequence by the names that `analyze` lists."""
    problem = search.problem
    operations = operations_of(starts, {machine.name for machine in problem.machines if machine.blocking})
    if has_line_net(problem) and net.transitions[0].lot is None:
        net = net_of(problem, sequence_of(problem, operations))
    names = [net.transitions[move.transition].name for move in token_game(net, operations)]
    if problem.repeat and not has_line_net(problem) and START not in net.transition_named:
        names = [START, *names, SYNCHRONISE]
    return search.offer(operations, names)


def lot_by_lot(
    timing: FiringRule, work: RemainingWork, lots: Sequence[Lot], stopped: Callable[[], bool]
) -> list[Start]:
    """Fire each lot through a shop's net before the next, always by the move that promises its earliest end.

    A lot finds every machine's token back in its place, so this never deadlocks.
    """
    net = timing.net
    stamps = timing.initial()
    entry = {lot: index for index, place in enumerate(net.places) for lot in place.lots}
    targets = [transition.target or 0 for transition in net.transitions]
    to_go = [net.places[target].delay + work.path[target] for target in targets]
    starts = []
    for lot in unless_stopped(lots, stopped):
        name = LotId(lot.order.name, lot.number)
        place = entry[name]
        stamps[place] = (lot.order.release,)
        while moves := net.moves_from[place]:
            move = min(moves, key=lambda move: timing.earliest(stamps, move) + to_go[move]) if moves[1:] else moves[0]
            time = timing.fire(stamps, move)
            place = targets[move]
            if activity := net.transitions[move].starts:
                starts.append(Start(time, name, activity))
        stamps[place] = ()
    return starts


def by_release(lots: Iterable[Lot]) -> list[Lot]:
    return sorted(lots, key=lambda lot: lot.order.release)
