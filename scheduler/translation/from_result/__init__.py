"""From a solver's result to a schedule in real time, or to another attempt."""
