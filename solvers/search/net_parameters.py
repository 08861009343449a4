"""The parameters that the analysis and the solvers on nets have in common."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from solvers.errors import InputFault, OptionsError, unknown
from solvers.nets.basis import BasisPartition, CyclicPartitionError, automatic_partition
from solvers.nets.limits import Limits
from solvers.nets.net import Net
from solvers.search.declaration import Parameter

MAX_MARKINGS = Parameter(
    "max_markings", "integer", "The most markings that are stored at once.", default=Limits.max_markings, minimum=1
)
SEQUENCE = Parameter(
    "sequence", "list", "The orders in sequence, as J2,J1,J3; J1#2 is the second lot of J1. By default, as listed."
)
EXPLICIT = Parameter("explicit", "list", "The explicit transitions of the basis partition. By default it is automatic.")
IMPLICIT = Parameter("implicit", "list", "The implicit transitions, as the other way to give a basis partition.")


def read_transitions(net: Net, parameter: str, names: Iterable[str]) -> list[int]:
    named = net.transition_named
    if (stranger := next((name for name in names if name not in named), None)) is not None:
        message = f"{unknown('transition', stranger, named)}; the analyze command lists them"
        raise OptionsError(InputFault(f"parameters.{parameter}", message))
    return [named[name] for name in names]


def read_partition(net: Net, parameters: Mapping[str, Any], stopped: Callable[[], bool]) -> BasisPartition:
    """The basis partition that `explicit` or `implicit` gives, or else the automatic one."""
    given = [name for name in (EXPLICIT.name, IMPLICIT.name) if parameters.get(name)]
    if not given:
        return automatic_partition(net, stopped)
    if len(given) > 1:
        raise OptionsError(
            InputFault("parameters.implicit", "give either explicit or implicit, as each implies the other")
        )
    chosen = set(read_transitions(net, given[0], parameters[given[0]]))
    try:
        return BasisPartition(net, chosen if given == [IMPLICIT.name] else set(range(len(net.transitions))) - chosen)
    except CyclicPartitionError as error:
        raise OptionsError(InputFault(f"parameters.{given[0]}", str(error))) from None
