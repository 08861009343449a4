"""The analysis of a problem's net: its size, state spaces, deadlocks, invariants and cycle time."""

from solvers.analysis.report import Analysis
from solvers.analysis.study import PARAMETERS, analysed_net, analyze

__all__ = ["PARAMETERS", "Analysis", "analysed_net", "analyze"]
