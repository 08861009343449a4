"""Solving for dates that hold: search on a hedged stand-in, then give plain times, releases and a forecast."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from importlib import import_module
from operator import itemgetter
from typing import NamedTuple

from solvers.edits import staying_near
from solvers.errors import VerificationError
from solvers.model.features import Feature, features_of
from solvers.problem import Problem
from solvers.replay import forecast
from solvers.replay.forecast import Player, Plays
from solvers.replay.releases import is_as_safe, safe_releases
from solvers.result import Operation, Progress, Result
from solvers.search import hedging
from solvers.search.catalog import DISPATCH
from solvers.search.compiling import sample
from solvers.search.declaration import Solver
from solvers.search.options import Options
from solvers.search.running import OnProgress, ShouldStop, run_solver
from solvers.search.state import Search
from solvers.shop.bounds import lower_bound
from solvers.shop.objective import plain, score, total_time
from solvers.verify import Figures, verify_schedule

DRAFTED_PER_SECOND = 1700
"""Drafts of so many operations take about a tenth of a second. With no time for one, times are not padded either."""
MOST_DRAFTS = 7
EARLY_DRAFTS = 2
"""Without `start_late`, further drafts put orders later and hardly shorten their time in the shop."""
# Shares of the time limit:
DRAFT_SHARE = 0.5
FORECAST_SHARE = 0.1
SHORTEST_SEARCH = 0.25
# The replay reports these rules, or leaves them to the floor, so only an engine can give their plain times.
NEEDS_AN_ENGINE = {Feature.SKILLS, Feature.CHANGEOVER_SKILLS, Feature.MAX_WAIT, Feature.EARLINESS}
CALM_REPLANS = "solvers.engines.general.plant.calmly"
"""Like the modules of the catalog, it is loaded only by a solve."""


def makes_promises(problem: Problem) -> bool:
    has_margin = problem.counts_due_dates and problem.margin > 0
    return bool(problem.orders) and (_is_played(problem) or has_margin)


def prepare_plays(on_progress: OnProgress | None) -> None:
    """Load the kernel of the plays. The caller hears of it only if it must be compiled."""
    forecast.prepare(sample(), lambda: on_progress(Progress("compiling")) if on_progress else None)


class Candidate(NamedTuple):
    """Lists whose times may be those of a stand-in, with their releases and how they then fare."""

    operations: Sequence[Operation]
    player: Player
    releases: dict[str, int]
    plays: Plays


def run_promising(
    solver: Solver, problem: Problem, options: Options, on_progress: OnProgress | None, should_stop: ShouldStop | None
) -> Result:
    """The schedule is verified, and its figures are the verifier's."""
    began = time.monotonic()
    stand_in, drafts = _stand_in(solver, problem, options.time_limit, should_stop)
    bound = None if stand_in is problem else plain(lower_bound(problem).objective)

    def search(on: Problem) -> Result:
        before = time.monotonic() - began
        limit = max(SHORTEST_SEARCH * options.time_limit, (1 - FORECAST_SHARE) * options.time_limit - before)

        def report(progress: Progress) -> None:
            if on_progress:
                proved = progress.lower_bound if on is problem else bound
                on_progress(progress._replace(seconds=before + progress.seconds, lower_bound=proved))

        result = run_solver(solver, on, replace(options, time_limit=limit), report, should_stop)
        history = tuple((round(before + seconds, 3), value) for seconds, value in result.history)
        return replace(result, history=history, lower_bound=result.lower_bound if on is problem else bound)

    found = search(stand_in)
    is_plain = stand_in is problem
    # With no news the plan stays. Its way through longer times and back could hand its work to other people.
    stays = found.has_schedule and not is_plain and stand_in.previous and stand_in.previous.has_news is False
    if stays and (kept := _first_schedule(problem.replace(previous=stand_in.previous), options.time_limit)):
        found, is_plain = replace(found, operations=kept), True
    result = _settled(problem, found, drafts, is_plain=is_plain)
    if result is None and stand_in is not problem:
        # The stand-in has no schedule that holds in plain times, which says nothing of the problem itself.
        found = search(problem)
        result = _settled(problem, found, [], is_plain=True)
    if result is None and found.has_schedule:
        result = _with_schedule(problem, found, found.operations, verify_schedule(problem, found.operations))
    result = replace(result or found, seconds=round(time.monotonic() - began, 3))
    if result.objective is not None and (not result.history or result.history[-1][1] != result.objective):
        result = replace(result, history=(*result.history, (result.seconds, result.objective)))
    if on_progress:
        on_progress(Progress("solving", result.seconds, result.objective, result.lower_bound))
    return result


def _stand_in(
    solver: Solver, problem: Problem, seconds: float, should_stop: ShouldStop | None
) -> tuple[Problem, list[Sequence[Operation]]]:
    """The problem to search, and any draft that may be as safe as the search's schedule and less long in the shop."""
    if not problem.counts_due_dates or (problem.previous and problem.previous.tolerance >= 1):
        return problem, []
    stand_in = hedging.with_margin(problem)
    rounds = min(MOST_DRAFTS, int(DRAFTED_PER_SECOND * seconds / problem.operation_count))
    if not rounds or not _is_played(problem):
        return stand_in, []
    if problem.previous and problem.previous.has_news is None:
        # In longer times any plan looks delayed, so that is judged in the plain ones.
        has_news = import_module(CALM_REPLANS).has_news(problem)
        stand_in = stand_in.replace(previous=problem.previous.replace(has_news=has_news))
    if problem.times_vary:
        stand_in = hedging.padded(stand_in)
    if not solver.fits(features_of(stand_in) | {Feature.RELEASE}) or problem.repeat:
        return stand_in if solver.fits(features_of(stand_in)) else problem, []
    first = _first_schedule(stand_in, seconds * DRAFT_SHARE, should_stop)
    windows = hedging.Windows(stand_in, first)
    if not windows.targets:
        return stand_in, []
    if rounds == 1:
        return (stand_in if problem.start_late else windows.stand_in()), []
    drafts = []
    for _ in range(rounds - 1 if problem.start_late else min(rounds - 1, EARLY_DRAFTS)):
        held = windows.stand_in()
        if not (draft := _first_schedule(held, seconds * DRAFT_SHARE, should_stop)):
            break
        drafts.append((score(held, draft).objective, held, draft))
        windows.learn(draft)
    if not drafts:
        return stand_in, []
    _, held, draft = min(reversed(drafts), key=itemgetter(0))
    return held, [] if problem.previous else [draft]


def _is_played(problem: Problem) -> bool:
    return problem.times_vary or problem.start_late


def _first_schedule(problem: Problem, seconds: float, should_stop: ShouldStop | None = None) -> tuple[Operation, ...]:
    """By `dispatch`, which repairs the `previous` plan if there is one. Empty if it finds none."""
    search = Search(problem, time_limit=seconds, should_stop=should_stop)
    import_module(DISPATCH.module).run(problem, search, first_only=True)
    return search.best or ()


def _repaired(problem: Problem, operations: Sequence[Operation]) -> tuple[Operation, ...]:
    return _first_schedule(staying_near(problem, operations, tolerance=1), Options.time_limit)


def _settled(problem: Problem, found: Result, drafts: list[Sequence[Operation]], *, is_plain: bool) -> Result | None:
    """The best of these lists in plain times, with releases and a forecast. None if they cannot be kept."""
    if not found.operations:
        return None
    if not _is_played(problem):
        return _with_schedule(problem, found, found.operations, verify_schedule(problem, found.operations))
    features = features_of(problem)
    schedules = [found.operations, *drafts]
    if not is_plain and features & NEEDS_AN_ENGINE:
        schedules = [_repaired(problem, operations) for operations in schedules]
    players = [(operations, Player(problem, operations)) for operations in schedules if operations]
    if not players:
        return None
    chosen = _best([Candidate(operations, player, *safe_releases(player)) for operations, player in players])
    for timed in _timings(problem, chosen):
        if figures := _figures(problem, timed):
            break
    else:
        return None
    begins = {operation.order: operation.start for operation in reversed(timed)}
    releases = {name: min(release, begins[name]) for name, release in chosen.releases.items()}
    result = replace(_with_schedule(problem, found, timed, figures), releases=releases)
    if not problem.times_vary:
        return result
    # Crews, people and stock serve operations in the order of their starts. Releases alone hardly change that order.
    is_reordered = features & NEEDS_AN_ENGINE or (not is_plain and features & {Feature.NEEDS, Feature.STOCK})
    player = Player(problem, timed) if is_reordered and timed is not chosen.operations else chosen.player
    return replace(result, forecast=player.play(releases).forecast())


def _best(candidates: Sequence[Candidate]) -> Candidate:
    """Of those that are as safe as the safest, the one whose orders spend the least time in the shop."""
    safest = min((candidate.plays for candidate in candidates), key=Plays.tardiness)
    safe = [candidate for candidate in candidates if is_as_safe(candidate.plays, safest)]
    return min(safe, key=lambda candidate: candidate.plays.time_in_shop())


def _timings(problem: Problem, candidate: Candidate) -> Iterator[Sequence[Operation]]:
    """Ways to time the lists, the quickest first."""
    operations, player, releases, _ = candidate
    if problem.counts_due_dates or (problem.start_late and not problem.is_cyclic):
        if not any(operation.stints or operation.changeover_stints for operation in operations):
            yield player.in_plain_times(releases)
        orders = [order.replace(release=max(order.release, releases.get(order.name, 0))) for order in problem.orders]
        yield _repaired(problem.replace(orders=tuple(orders)), operations)
    yield operations


def _figures(problem: Problem, operations: Sequence[Operation]) -> Figures | None:
    try:
        return verify_schedule(problem, operations)
    except VerificationError:
        return None


def _with_schedule(problem: Problem, result: Result, operations: Sequence[Operation], figures: Figures) -> Result:
    objective = plain(figures.objective)
    return replace(
        result,
        status="optimal" if objective == result.lower_bound else "feasible",
        objective=objective,
        makespan=figures.makespan,
        total_time=total_time(problem, figures.makespan),
        operations=tuple(operations),
        firing_sequence=result.firing_sequence if operations is result.operations else (),
    )
