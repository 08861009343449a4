"""The place-timed net of a whole shop: one module for each job type, merged on the machines that they share."""

from collections.abc import Callable, Hashable

from solvers.model.features import Feature, features_of
from solvers.nets.builder import merge
from solvers.nets.job_module import job_module
from solvers.nets.net import Net
from solvers.problem import Lot, Problem, Started, Step

_NOT_IN_THE_NET = {
    Feature.DOWNTIME: "shifts and other downtime",
    Feature.SETUPS: "changeovers",
    Feature.AFTER: "orders that wait for other orders",
    Feature.FIXED: "pinned operations",
    Feature.STARTED: "the time that started lots still need",
    Feature.MAX_WAIT: "longest waits",
    Feature.MATERIALS: "the arrival of materials",
    Feature.EARLIEST: "the earliest starts of steps",
    Feature.STOCK: "stock",
    Feature.SKILLS: "people",
    Feature.CHANGEOVER_SKILLS: "people at changeovers",
}
# These let lots do what the net forbids, so a net without them would show deadlocks and queues that are not there.
_AT_ODDS_WITH_THE_NET = {
    Feature.BATCHES: "batches (batch_size)",
    Feature.SIDE_BY_SIDE: "steps side by side (a step's after)",
    Feature.SETUP_CREWS: "crews for the setup only (during)",
    Feature.SHARES: "shares of a crew (share)",
    Feature.SEND_AHEAD: "steps that overlap (send_ahead)",
}


def shop_net(problem: Problem, stopped: Callable[[], bool] = bool) -> Net:
    """The net whose firing sequences, from the initial to the final marking, are the shop's schedules.

    Tokens in one module are alike, so lots of one job type get a further module for each size that takes other times,
    for each route of their own, and one each when their steps run in any order. A net that leaves part of the problem
    out could not give true times anyway, so it has none, and lots of every size share a module.
    """
    timed = not left_out(problem)
    groups: dict[str, dict[Hashable, list[tuple[Lot, Started | None]]]] = {kind.name: {} for kind in problem.job_types}
    for lot in problem.lots:
        started = problem.started_lots.get((lot.order.name, lot.number))
        if not started or len(set(started.done)) < len(lot.routes[started.route].steps):
            groups[lot.job_type.name].setdefault(_likeness(lot, timed), []).append((lot, started))
    modules = [lots for by_likeness in groups.values() for lots in by_likeness.values()]
    nets = (job_module(problem, number, lots, timed=timed) for number, lots in enumerate(modules, 1))
    return merge(nets, stopped)


def _likeness(lot: Lot, timed: bool) -> Hashable:
    routes = lot.routes
    if any(route.any_order for route in routes):
        return lot.order.name, lot.number

    def of_step(step: Step) -> Hashable:
        times = [step.wait, *(option.ticks(step.pieces_of(lot.pieces)) for option in step.options)] if timed else []
        return tuple(option.machine for option in step.options), step.crew_names, *times

    return tuple(tuple(map(of_step, route.steps)) for route in routes)


def why_no_net(problem: Problem) -> str | None:
    """The shop rules for which the problem has no net, as a sentence."""
    features = features_of(problem)
    rules = [words for feature, words in _AT_ODDS_WITH_THE_NET.items() if feature in features]
    return f"The Petri nets do not model {' or '.join(rules)}." if rules else None


def left_out(problem: Problem) -> list[str]:
    """What binds this problem's schedules but has no place in its net, in the planner's words."""
    features = features_of(problem)
    return [words for feature, words in _NOT_IN_THE_NET.items() if feature in features]
