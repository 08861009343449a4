"""The former place of `solvers.engines.general.dispatch`."""

from solvers.engines.general.dispatch import prepare, run

__all__ = ["prepare", "run"]
