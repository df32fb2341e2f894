"""The search that scales: rounds of annealing runs, each round longer than the last."""

from __future__ import annotations

import time
from dataclasses import replace
from itertools import count
from statistics import mean

from revc.planning.planners.bennett import bennett
from revc.planning.search import Search

WORK = 1e7
"""Moves that are looked at, over all runs, unless a time limit is given."""
FEWEST_SWEEPS, FIRST_SWEEPS = 3, 40
SWEEPS_PER_NODE = 12
"""Unless a time limit is given, longer runs than this are not tried."""
MOST_NODES_AFRESH = 4000
"""In a larger game, a run from Bennett's plan does not get as far as the quick planners."""
PATIENCE = 4
"""Rounds without a gain before a search with a time limit stops early."""


def anneal(search: Search) -> None:
    game, resources = replace(search.game, labels=[]), search.resources  # workers need no labels
    fresh = [bennett(search.game)] if len(game) <= MOST_NODES_AFRESH else []
    work, is_timed = WORK * search.effort, resources.seconds is not None
    sweeps, idle = FIRST_SWEEPS, 0
    for number in count():
        if search.is_over or idle >= PATIENCE:
            return
        starts, moves = [*fresh, search.plan], len(search.plan)
        if not is_timed:
            # With more nodes on the board, each waits longer for its next use.
            on_board = min(len(game), search.peak / max(1, mean(game.weight)))
            work_per_sweep = moves * len(starts) * (1 + min(on_board / 40, 8))
            sweeps = min(sweeps, int(work / work_per_sweep), SWEEPS_PER_NODE * len(game))
            work -= sweeps * work_per_sweep
        if sweeps < FEWEST_SWEEPS:
            return
        from revc.planning.annealer.run import Run, run_once  # which loads Numba

        limits = search.goal, search.ghosts, search.most_moves, sweeps * moves
        runs = [
            Run(game, plan, *limits, seed=(abs(resources.seed), number, i))
            for i, plan in enumerate(starts)
        ]
        before, began = search.score, time.monotonic()
        for plan, interrupted in resources.map(run_once, runs):
            search.offer(plan)
            if interrupted:
                raise KeyboardInterrupt
        idle = idle + 1 if search.score == before else 0
        if not is_timed and sweeps >= SWEEPS_PER_NODE * len(game):
            return
        # If the round after the next would be cut short, the next takes all the time there is.
        is_last = number > 0 and 12 * (time.monotonic() - began) > resources.seconds_left
        sweeps *= 16 if is_last else 3
