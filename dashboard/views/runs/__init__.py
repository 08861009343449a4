"""Making, reading, changing and comparing schedules."""
