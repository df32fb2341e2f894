"""The search that scales: annealing runs, each three times as long as the last."""

from __future__ import annotations

from dataclasses import replace
from itertools import count
from statistics import mean

from revc.planning.planners.bennett import bennett
from revc.planning.search import Search

WORK = 1e7
"""Moves that are looked at, over all runs."""
FEWEST_SWEEPS, FIRST_SWEEPS = 3, 40
SWEEPS_PER_NODE = 12
"""In the usual round, longer runs than this are not tried."""
MOST_NODES_AFRESH = 4000
"""In a larger game, a run from Bennett's plan does not get as far as the quick planners."""


def anneal(search: Search) -> None:
    game, resources = replace(search.game, labels=[]), search.resources  # workers need no labels
    fresh = [bennett(search.game)] if len(game) <= MOST_NODES_AFRESH else []
    work, longest = WORK * search.effort, SWEEPS_PER_NODE * len(game) << search.round
    sweeps = longest if search.round else FIRST_SWEEPS
    for number in count():
        starts, moves = [*fresh, search.plan], len(search.plan)
        # With more nodes on the board, each waits longer for its next use.
        on_board = min(len(game), search.peak / max(1, mean(game.weight)))
        work_per_sweep = moves * len(starts) * (1 + min(on_board / 40, 8))
        sweeps = min(sweeps, int(work / work_per_sweep), longest)
        work -= sweeps * work_per_sweep
        if search.is_over or sweeps < FEWEST_SWEEPS:
            return
        from revc.planning.annealer.run import Run, run_once  # which loads Numba

        limits = search.goal, search.ghosts, search.most_moves, sweeps * moves
        runs = [
            Run(game, plan, *limits, seed=(abs(resources.seed), number, i, search.round))
            for i, plan in enumerate(starts)
        ]
        for plan, interrupted in resources.map(run_once, runs):
            search.offer(plan)
            if interrupted:
                raise KeyboardInterrupt
        resources.meter.check()
        if sweeps >= longest:
            return
        sweeps *= 3
