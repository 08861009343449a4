"""A problem as the rows of a plant, so that a run from the same origin gets an equivalent problem.

A problem can say a few things that a plant cannot, such as a step that gives three items. Those are refused by name.
"""

from scheduler.translation.from_problem.rows import rows_of, settings_of

__all__ = ["rows_of", "settings_of"]
