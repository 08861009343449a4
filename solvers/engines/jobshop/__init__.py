"""Tabu search for the makespan of job shops and flexible job shops."""
