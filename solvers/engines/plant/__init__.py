"""`plant`: simulated annealing for the whole model, but for cycle times."""
