"""Annealing a plan as one list of moves, which takes no more memory than the plan does."""
