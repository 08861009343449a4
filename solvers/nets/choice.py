"""Which net stands for a problem. The analysis, the drawing and firing sequences all use this one."""

from collections.abc import Callable, Sequence

from solvers.errors import InputFault, ProblemError
from solvers.nets.line import Line, cyclic_net, flow_shop_net, has_line_net
from solvers.nets.net import Net
from solvers.nets.periodic import periodic_closure
from solvers.nets.shop_net import shop_net, why_no_net
from solvers.problem import Lot, Problem


def net_of(problem: Problem, sequence: Sequence[Lot] = (), stopped: Callable[[], bool] = bool) -> Net:
    """For a permutation flow shop, the net of a sequence; else the shop's net, closed if the problem repeats.

    Raises ProblemError, naming the rule, for a shop that no net stands for.
    """
    if reason := why_no_net(problem):
        raise ProblemError(InputFault("", reason))
    if has_line_net(problem):
        line = Line(problem, sequence or problem.lots)
        return cyclic_net(line, stopped) if problem.is_cyclic else flow_shop_net(line, stopped)
    net = shop_net(problem, stopped)
    return periodic_closure(net) if problem.repeat and net.transitions else net
