"""The last resort where pins or longest waits defeat `dispatch`."""

from solvers.model.features import features_of
from solvers.search.catalog import CPSAT
from solvers.search.state import Search


def find_any_schedule(search: Search) -> None:
    """If there is no schedule yet, CP-SAT finds one or proves that there is none."""
    if search.best is None and not search.stopped() and CPSAT.fits(features_of(search.problem)):
        search.statistics.setdefault("engines", []).append(CPSAT.name)
        CPSAT.run(search.problem, search.part(until=lambda: search.best is not None))
