"""Every solver. The command's help, the run form and the API all read this list."""

from solvers.declaration import ITERATIONS, Solver
from solvers.features import ALL_FEATURES, Feature  # noqa: F401

AUTO = Solver(
    name="auto",
    summary="Looks at the shop and runs the methods that suit it. The right choice for everyday planning.",
    module="solvers.engines.auto",
    features=ALL_FEATURES,
    parameters=(ITERATIONS,),
)
DISPATCH = Solver(
    name="dispatch",
    summary="Places lots one by one by priority. Immediate and free of deadlock, but not optimised.",
    module="solvers.engines.dispatch",
    features=ALL_FEATURES,
)

SOLVERS: tuple[Solver, ...] = (
    AUTO,
    DISPATCH,
)
