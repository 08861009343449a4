"""`dispatch`: a first schedule for the whole model, at once, and free of deadlock.

It simulates the shop floor (`simulation`) under a rule of priority (`index`). Where there is an earlier plan, it also
repairs that (`repair`). If a pin or a `by` is missed, a short annealing makes room for it, and failing that, the
simulation is run again with some of its choices left to chance.
"""

from solvers.engines.general.dispatch.solver import prepare, run

__all__ = ["prepare", "run"]
