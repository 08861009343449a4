"""The catalog entries of the papers' methods."""

from solvers.model.features import Feature
from solvers.nets import coloured
from solvers.search.declaration import Parameter, Solver
from solvers.search.net_parameters import EXPLICIT, IMPLICIT, MAX_MARKINGS, SEQUENCE

_SHOP_NET = frozenset(
    {
        Feature.ALTERNATIVE_MACHINES,
        Feature.ALTERNATIVE_ROUTES,
        Feature.CAPACITY,
        Feature.BLOCKING,
        Feature.NEEDS,
        Feature.WAIT,
        Feature.RELEASE,
        Feature.REPEAT,
    }
)
_CYCLIC = frozenset({Feature.PERMUTATION, Feature.CYCLE_TIME})


def _state_space_search(name: str, summary: str) -> Solver:
    module = f"solvers.methods.{name.replace('-', '_')}"
    return Solver(name=name, summary=summary, module=module, features=coloured.FEATURES, parameters=(MAX_MARKINGS,))


METHODS = (
    Solver(
        name="sequence",
        summary="Times a sequence of orders, or a firing sequence of the net, that you give. It does not search.",
        module="solvers.methods.sequence",
        features=_SHOP_NET | _CYCLIC,
        parameters=(SEQUENCE, Parameter("firing", "list", "A firing sequence, by the names that the analysis lists.")),
    ),
    Solver(
        name="cyclic-mip",
        summary="Finds the sequence with the shortest cycle time by mixed-integer programming. For cyclic flow shops.",
        module="solvers.methods.cyclic_mip",
        features=_CYCLIC | {Feature.BLOCKING},
        requires=_CYCLIC,
    ),
    Solver(
        name="astar",
        summary="Searches the timed net until the makespan is proved shortest. For small cells and periodic shops.",
        module="solvers.methods.astar",
        features=_SHOP_NET | {Feature.PERMUTATION},
        parameters=(MAX_MARKINGS,),
    ),
    _state_space_search(
        "two-step", "Explores a coloured net depth-first, then improves the times. For small job shops and open shops."
    ),
    _state_space_search(
        "time-line", "Explores a coloured net in order of time, then improves the times. For very small shops."
    ),
    _state_space_search(
        "hybrid", "Finds one schedule depth-first, then goes on as time-line does. For small job shops and open shops."
    ),
    Solver(
        name="gfbs",
        summary="Beam search on the basis reachability graph. For cells that make many lots of a few job types.",
        module="solvers.methods.gfbs",
        features=_SHOP_NET,
        parameters=(
            Parameter(
                "global_width",
                "integer",
                "States kept in a generation. By default it grows until time is up.",
                minimum=1,
            ),
            Parameter(
                "local_width",
                "integer",
                "Successors kept of each state. By default it follows global_width.",
                minimum=1,
            ),
            EXPLICIT,
            IMPLICIT,
            MAX_MARKINGS,
        ),
    ),
)
