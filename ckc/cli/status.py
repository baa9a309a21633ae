"""Exit statuses."""

SOLVED = 0
NO_SOLUTION = 1  # infeasible, none found in time, or a failed check
BAD_INPUT = 2
INTERNAL_ERROR = 70
INTERRUPTED = 130
