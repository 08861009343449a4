"""The parts of a problem, and the problem itself before its parts are checked against each other.

docs/formats.md gives the meaning of each field. Times are whole ticks from 0. Outside `solvers.model` and
`solvers.validation`, take these names from `solvers.problem`. The fields after a part's blank line, such as `key`,
carry an identity or a reason and change no rule.
"""

from solvers.model.parts.base import Exact, Part, Reason, exact
from solvers.model.parts.orders import ListedLot, Lot, Material, Order, Repeat
from solvers.model.parts.progress import Pin, Planned, Previous, Running, Started
from solvers.model.parts.resources import Delivery, Item, Machine, Setup, SetupMatrix
from solvers.model.parts.routes import Flow, JobType, Need, Option, Route, Step
from solvers.model.parts.whole import Objective, UncheckedProblem

__all__ = [
    "Delivery",
    "Exact",
    "Flow",
    "Item",
    "JobType",
    "ListedLot",
    "Lot",
    "Machine",
    "Material",
    "Need",
    "Objective",
    "Option",
    "Order",
    "Part",
    "Pin",
    "Planned",
    "Previous",
    "Reason",
    "Repeat",
    "Route",
    "Running",
    "Setup",
    "SetupMatrix",
    "Started",
    "Step",
    "UncheckedProblem",
    "exact",
]
