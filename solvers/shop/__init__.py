"""A problem compiled to arrays, the timing rules, the objectives and their bounds."""
