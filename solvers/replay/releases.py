"""When to release each order, so that it spends little time in the shop and no date is put at risk."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solvers.problem import Problem
from solvers.replay.forecast import Player, Plays
from solvers.result import SURE

# The plays that choose the releases are not those of the forecast, which would flatter them.
CHOOSING_SEED = 1
CHECKING_SEED = 2
CUSHIONS = (0, 0.25, 0.5, 1)
"""How much sooner than the latest releases to try, as shares of an order's usual time in the shop."""
# Releases may add this share to the mean tardiness, or leave an order this mean chance of being late.
TARDINESS_GIVEN = 0.005
CHANCE_GIVEN = 0.002
IN_DOUBT = 0.05
"""An order with this chance of being late is in doubt."""
CROWDED = 10
"""A shop is crowded while one in so many of the orders that it has finished so far is in doubt."""


def crowded_until(finishes: ArrayLike, are_in_doubt: ArrayLike) -> int:
    """The tick up to which the shop has no time to spare, given each order's finish and whether it is in doubt.

    Until then nothing is held back. Work that waits in the shop keeps machines busy when times vary, and an hour that
    a machine loses now is missed by every later replan. A few orders in doubt among many safe ones do not count.
    """
    ranks = np.argsort(finishes)
    risks = np.take(are_in_doubt, ranks)
    counts = np.flatnonzero(risks & (np.cumsum(risks) >= np.arange(1, len(ranks) + 1) / CROWDED))
    return int(np.take(finishes, ranks[counts[-1]])) if len(counts) else 0


def safe_releases(player: Player) -> tuple[dict[str, int], Plays]:
    """The latest releases that would have done no harm in any play, less a cushion if other plays ask for one.

    With them come those other plays, which are common to all plans of a problem.

    No harm means that no order ends later than it would have, unless it still ends by its goal. The goal is its likely
    finish if that is in time, or with `start_late` its due date.
    """
    plays = player.usual_plays // 2
    unreleased = player.play(plays=plays, seed=CHECKING_SEED)
    goals = _goals(player.problem, unreleased)
    latest = np.minimum(
        player.latest_releases(goals, plays, CHOOSING_SEED).min(axis=0),
        player.latest_releases(goals, 1, None)[0],
    )
    problem = player.problem
    begun = {started.order for started in problem.started}
    is_new = np.array([name not in begun for name in player.orders])
    harmless = np.minimum(latest, unreleased.begins.min(axis=0)) * is_new
    are_in_doubt = (unreleased.lateness() > 0).mean(axis=0) > IN_DOUBT
    crowded = crowded_until(np.median(unreleased.finishes, axis=0), are_in_doubt)
    latest = np.where(np.median(unreleased.begins, axis=0) < crowded, harmless, latest)
    in_shop = np.median(unreleased.finishes - unreleased.begins)
    for cushion in CUSHIONS:
        ticks = np.maximum(harmless, latest - int(cushion * in_shop)) * is_new
        releases = dict(zip(player.orders, ticks.tolist(), strict=True))
        if is_as_safe(released := player.play(releases, plays, CHECKING_SEED), unreleased):
            return releases, released
    return dict(zip(player.orders, harmless.tolist(), strict=True)), unreleased


def _goals(problem: Problem, plays: Plays) -> NDArray[np.int64]:
    if not problem.counts_due_dates:
        return np.zeros(len(plays.orders), np.int64)
    likely = np.quantile(plays.finishes, SURE, axis=0, method="inverted_cdf").tolist()
    goals = []
    for name, finish in zip(plays.orders, likely, strict=True):
        due = problem.order_named[name].due
        if due is None:
            goals.append(finish)
        else:
            goals.append(due - problem.margin if problem.start_late else min(finish, due - problem.margin))
    return np.array(goals, np.int64)


def is_as_safe(plays: Plays, other: Plays) -> bool:
    """Whether it is hardly later than the other. Where next to no order is ever late, tardiness says little."""
    if plays.tardiness() <= (1 + TARDINESS_GIVEN) * other.tardiness():
        return True
    return plays.late_orders() <= CHANCE_GIVEN * len(plays.orders)
