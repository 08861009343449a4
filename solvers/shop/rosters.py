"""Who works on each op of a plan, and when. A search keeps only when each person is free again."""

from collections import defaultdict
from itertools import groupby
from operator import itemgetter

from solvers.result import Stint
from solvers.shop.compiled import CompiledShop
from solvers.shop.plan import Plan, copy_committed, new_plan
from solvers.shop.retiming import retime_all
from solvers.shop.tables import NONE

Stints = tuple[tuple[Stint, ...], tuple[Stint, ...]]
"""Those of an op's work, and those of its changeover."""
NO_STINTS: Stints = ((), ())

# A first guess at the rows of the log. If they are too few, the plan is timed once more.
ROWS_AN_OP = 4


def with_stints(compiled: CompiledShop, plan: Plan) -> tuple[Plan, dict[int, Stints]]:
    """A copy of the plan, timed again with a log, and the stints of each op that has any."""
    shop = compiled.shop
    room = ROWS_AN_OP * len(shop.ops)
    while True:
        logged = new_plan(shop, room)
        copy_committed(plan, logged)
        retime_all(shop, logged)
        if logged.log.rows <= room:
            break
        room = int(logged.log.rows)
    rows = logged.stints[: logged.log.rows]
    rows = rows[rows["attempt"] == logged.last_attempts[:][2 * rows["op"] + rows["is_changeover"]]]

    names = [machine.name for machine in compiled.problem.machines]
    stints: dict[int, list[tuple[Stint, ...]]] = defaultdict(lambda: [(), ()])
    columns = (rows[name].tolist() for name in ("op", "is_changeover", "start", "end", "person"))
    for (op, is_changeover, start, end), people in groupby(zip(*columns, strict=True), itemgetter(0, 1, 2, 3)):
        stints[op][is_changeover] += (Stint(start, end, tuple([names[row[4]] for row in people if row[4] != NONE])),)
    return logged, {op: (work, changeover) for op, (work, changeover) in stints.items()}
