"""The solvers on offer. An entry here is all that `solve --help`, the pages and the API know of one."""

from solvers.model.features import Feature
from solvers.search.declaration import ITERATIONS, Solver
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
        Feature.EARLIEST,
        Feature.EARLINESS,
        Feature.LAG,
        Feature.MATERIALS,
        Feature.MAX_WAIT,
        Feature.OWN_ROUTES,
        Feature.SEND_AHEAD,
        Feature.SETUP_CREWS,
        Feature.SETUP_TABLES,
        Feature.SHARES,
        Feature.SIDE_BY_SIDE,
        Feature.STARTED_WINDOW,
        Feature.STEP_PIECES,
        Feature.STOCK,
    }
)
_PEOPLE = frozenset({Feature.CHANGEOVER_SKILLS, Feature.SKILLS})

DISPATCH = Solver(
    name="dispatch",
    summary="Simulates the floor, where each machine takes the most urgent lot. Immediate and free of deadlock.",
    module="solvers.engines.general.dispatch",
    features=_PLANT_MODEL | _SHOP_RULES | _PEOPLE | {Feature.CYCLE_TIME},
)
AUTO = Solver(
    name="auto",
    summary="Looks at the shop and runs the methods that suit it. The right choice for everyday planning.",
    module="solvers.engines.auto",
    features=_PLANT_MODEL | _SHOP_RULES | _PEOPLE | {Feature.CYCLE_TIME},
    parameters=(ITERATIONS,),
    starts_from=DISPATCH,
)
PLANT = Solver(
    name="plant",
    summary="The general engine, for every shop rule and any size. It also replans calmly.",
    module="solvers.engines.general.plant.solver",
    features=_PLANT_MODEL | _SHOP_RULES | _PEOPLE,
    parameters=(ITERATIONS,),
    starts_from=DISPATCH,
)
TABU = Solver(
    name="tabu",
    summary="Tabu search with path relinking, for job shops with buffers, also with a choice of machines.",
    module="solvers.engines.jobshop.solver",
    features=frozenset({Feature.ALTERNATIVE_MACHINES, Feature.CAPACITY, Feature.RELEASE, Feature.REPEAT, Feature.WAIT}),
    parameters=(ITERATIONS,),
    starts_from=DISPATCH,
)
FLOWSHOP = Solver(
    name="flowshop",
    summary="Beam search and iterated greedy for permutation flow shops, also blocking and cyclic ones.",
    module="solvers.engines.flowshop.solver",
    features=frozenset({Feature.BLOCKING, Feature.CYCLE_TIME, Feature.PERMUTATION, Feature.REPEAT}),
    requires=frozenset({Feature.PERMUTATION}),
    parameters=(ITERATIONS,),
    starts_from=DISPATCH,
)
OPENSHOP = Solver(
    name="openshop",
    summary="Rebuilds dense schedules for open shops, where a lot may take its steps in any order.",
    module="solvers.engines.openshop.solver",
    features=frozenset({Feature.ANY_ORDER, Feature.RELEASE, Feature.REPEAT, Feature.WAIT}),
    requires=frozenset({Feature.ANY_ORDER}),
    parameters=(ITERATIONS,),
    starts_from=DISPATCH,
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
    starts_from=DISPATCH,
)
CPSAT = Solver(
    name="cpsat",
    summary="OR-Tools CP-SAT. Proves small problems optimal or infeasible, and gives bounds for larger ones.",
    module="solvers.engines.cpsat.solver",
    features=_PLANT_MODEL | _SHOP_RULES,
    parameters=(ITERATIONS,),
    starts_from=DISPATCH,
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
