"""The annealer: rounds of runs, one run, and its compiled inner loop."""
