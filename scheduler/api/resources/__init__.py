"""The shape of each answer, and the filters of its list."""
