"""The solvers on offer. An entry here is all that `solve --help`, the pages and the API know of one."""

from solvers.search.declaration import ITERATIONS, Solver
from solvers.search.features import Feature
from solvers.search.papers import METHODS

_PLANT_MODEL = frozenset(
    {
        Feature.AFTER,
        Feature.ALTERNATIVE_MACHINES,
        Feature.ALTERNATIVE_ROUTES,
        Feature.ANY_ORDER,
        Feature.BLOCKING,
        Feature.CAPACITY,
        Feature.DOWNTIME,
        Feature.FIXED,
        Feature.NEEDS,
        Feature.PERMUTATION,
        Feature.RELEASE,
        Feature.REPEAT,
        Feature.SETUPS,
        Feature.STARTED,
        Feature.WAIT,
        Feature.WEIGHTED_TARDINESS,
    }
)
_SHOP_RULES = frozenset(
    {
        Feature.BATCHES,
        Feature.EARLINESS,
        Feature.MATERIALS,
        Feature.MAX_WAIT,
        Feature.SETUP_CREWS,
        Feature.SHARES,
        Feature.SIDE_BY_SIDE,
        Feature.STARTED_WINDOW,
    }
)

AUTO = Solver(
    name="auto",
    summary="Looks at the shop and runs the methods that suit it. The right choice for everyday planning.",
    module="solvers.engines.auto",
    features=_PLANT_MODEL | {Feature.CYCLE_TIME},
    parameters=(ITERATIONS,),
)
DISPATCH = Solver(
    name="dispatch",
    summary="Places lots one by one by priority. Immediate and free of deadlock, but not optimised.",
    module="solvers.engines.dispatch",
    features=_PLANT_MODEL | {Feature.CYCLE_TIME},
)
PLANT = Solver(
    name="plant",
    summary="Local search on the full model: shifts, setups, crews, lots, assemblies, pins and due dates.",
    module="solvers.engines.plant.solver",
    features=_PLANT_MODEL,
    parameters=(ITERATIONS,),
)
TABU = Solver(
    name="tabu",
    summary="Tabu search with path relinking, for job shops with buffers, also with a choice of machines.",
    module="solvers.engines.jobshop.solver",
    features=frozenset({Feature.ALTERNATIVE_MACHINES, Feature.CAPACITY, Feature.RELEASE, Feature.REPEAT, Feature.WAIT}),
    parameters=(ITERATIONS,),
)
FLOWSHOP = Solver(
    name="flowshop",
    summary="Beam search and iterated greedy for permutation flow shops, also blocking and cyclic ones.",
    module="solvers.engines.flowshop.solver",
    features=frozenset({Feature.BLOCKING, Feature.CYCLE_TIME, Feature.PERMUTATION, Feature.REPEAT}),
    requires=frozenset({Feature.PERMUTATION}),
    parameters=(ITERATIONS,),
)
OPENSHOP = Solver(
    name="openshop",
    summary="Rebuilds dense schedules for open shops, where a lot may take its steps in any order.",
    module="solvers.engines.openshop.solver",
    features=frozenset({Feature.ANY_ORDER, Feature.RELEASE, Feature.REPEAT, Feature.WAIT}),
    requires=frozenset({Feature.ANY_ORDER}),
    parameters=(ITERATIONS,),
)
BEAM = Solver(
    name="beam",
    summary="Beam search on the timed net, for cells and job shops without buffers. Proves small ones optimal.",
    module="solvers.engines.beam.solver",
    features=frozenset(
        {
            Feature.ALTERNATIVE_MACHINES,
            Feature.ALTERNATIVE_ROUTES,
            Feature.BLOCKING,
            Feature.CAPACITY,
            Feature.RELEASE,
            Feature.REPEAT,
            Feature.WAIT,
        }
    ),
    parameters=(ITERATIONS,),
)
CPSAT = Solver(
    name="cpsat",
    summary="OR-Tools CP-SAT. Proves small problems optimal or infeasible, and gives bounds for larger ones.",
    module="solvers.engines.cpsat.solver",
    features=_PLANT_MODEL | _SHOP_RULES - {Feature.EARLINESS},
    parameters=(ITERATIONS,),
)

SOLVERS: tuple[Solver, ...] = (
    AUTO,
    DISPATCH,
    PLANT,
    TABU,
    FLOWSHOP,
    OPENSHOP,
    BEAM,
    CPSAT,
    *METHODS,
)
