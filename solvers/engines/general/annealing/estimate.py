"""What a move will cost in all, judged once the stretch of the list that it rewrote has been timed.

Beyond that stretch the sequences are as they were, so the tails still hold. Each op that is due for retiming is
timed alone, and its delay or gain is priced at the weight of the late orders behind it. Without calendars, and with
fresh tails, that is a lower bound: tardiness is convex in the starts, and those weights are its slope.
"""

from numba.cpython.unsafe.numbers import trailing_zeros

from solvers.shop.arrays import Table
from solvers.shop.kernel import helper
from solvers.shop.latest import Tail
from solvers.shop.plan import Plan
from solvers.shop.tables import Shop
from solvers.shop.timing import time_op


@helper
def cost_to_come(shop: Shop, plan: Plan, tails: Table[Tail]) -> float:
    by_slope = 0.0
    worst_overrun = 0.0
    changeover = 0
    for word in range(plan.change.first_word, plan.change.last_word + 1):
        bits = plan.stale[word]
        while bits:
            op = plan.order[word * 64 + trailing_zeros(bits)]
            bits &= bits - 1
            node = plan.nodes[op]
            plan.earlier_nodes[0] = node
            time_op(shop, plan, op, shop.modes[node.mode], 0)
            start = node.start
            changeover += node.setup - plan.earlier_nodes[0].setup
            plan.nodes[op] = plan.earlier_nodes[0]
            plan.change.effort += 1
            if tails[op].flow:
                by_slope += tails[op].flow * (start - node.start)
            else:
                overrun = start - max(node.start, tails[op].latest)
                worst_overrun = max(worst_overrun, tails[op].weight * overrun)
    return plan.prices.lateness * (by_slope + worst_overrun) + plan.prices.changeover * changeover
