"""The parts of a problem, from a snapshot of a plant. `translation.problem` puts them together."""
