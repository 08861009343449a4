"""The parts of `solvers.verify`. They use none of the solvers' own rules, which import-linter holds."""
