"""`dispatch`: a constructive scheduler for the whole model, which never deadlocks.

Lots are taken by priority, and each step goes into the gap where it ends soonest. Nothing is compiled, so there is
a schedule at once. Only pins and lots that are under way can defeat it.
"""

from collections.abc import Sequence
from random import Random

from solvers.engines.dispatch.board import Board
from solvers.engines.dispatch.construction import Construction, Stuck
from solvers.engines.dispatch.firing import in_firing_order
from solvers.engines.dispatch.priorities import Rule, rules
from solvers.model.work import LotWork, work_left
from solvers.problem import Problem
from solvers.search.state import Search

ATTEMPTS = 40


def run(problem: Problem, search: Search, *, first_only: bool = False) -> None:
    """Offer a schedule for each priority rule. The first is finished whatever the time limit says."""
    work = work_left(problem)
    for rule in rules(problem, work):
        _try_rule(problem, work, rule, search)
        if first_only or search.best is None or search.stopped():
            return


def _try_rule(problem: Problem, work: Sequence[LotWork], rule: Rule, search: Search) -> None:
    """A lot that gets stuck chooses first in the next attempt, and later attempts vary what pins leave open."""
    promoted: list[int] = []
    for attempt in range(ATTEMPTS):
        board = Board(problem, work, rule.thrift, margin=1 - attempt % 2)
        construction = Construction(board, work, Random(attempt) if attempt >= 4 else None)
        try:
            construction.place_fixed(promoted)
            board.margin = 1
            for index in rule.sequence:
                if search.cancelled() or (search.best is not None and search.stopped()):
                    return
                construction.place(index)
            search.offer(in_firing_order(board, construction.lots))
            return
        except Stuck as stuck:
            search.explain(f"No way was found to finish {stuck} around the pinned and running work.")
            promoted = [stuck.lot, *(lot for lot in promoted if lot != stuck.lot)]
        if search.stopped():
            return
