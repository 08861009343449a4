"""The general engine's coarse search: on one sequence of whole lots, in which every machine serves them."""
