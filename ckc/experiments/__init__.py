"""Many solves at once: comparisons, suites and clusters."""
