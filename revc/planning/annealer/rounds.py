"""The search that scales: rounds of annealing runs, each round longer than the last."""

from __future__ import annotations

import time
from dataclasses import replace
from itertools import count

from revc.planning.game.rules import Plan
from revc.planning.game.timelines import slots_of
from revc.planning.planners.bennett import bennett
from revc.planning.planners.optimisers import STEPS_PER_MOVE, optimise
from revc.planning.search import Search

WORK = 5e8
"""Nodes times slots times sweeps, over all runs, unless a time limit is given."""
FIRST_SWEEPS = 60
SWEEPS_PER_NODE = 12
"""Unless a time limit is given, longer runs than this are not tried."""
MOST_CELLS = 60_000_000
STRETCHES = (6, 4, 8)
"""Slots for each level of the starting plan."""
CHILLS = (2.5, 3.2)
"""What a move costs at first: while no plan fits, and once one does."""
PATIENCE = 4
"""Rounds without a gain before a search with a time limit stops early."""


def anneal(search: Search) -> None:
    game, resources = replace(search.game, labels=[]), search.resources  # workers need no labels
    fresh = bennett(game)
    levels = slots_of(game, fresh, 0)
    work, is_timed = WORK * search.effort, resources.seconds is not None
    sweeps, idle = FIRST_SWEEPS, 0
    for number in count():
        if search.is_over or idle >= PATIENCE:
            return
        stretch = min(STRETCHES[number % len(STRETCHES)], MOST_CELLS // (len(game) * max(levels)))
        starts = [(fresh, [stretch * level for level in levels])] * bool(stretch)
        starts += _from_best(search, stretch * max(levels))
        cells = sum(len(game) * max(slots) for _, slots in starts)
        if not is_timed:
            sweeps = min(sweeps, int(work / max(cells, 1)), SWEEPS_PER_NODE * len(game))
            work -= sweeps * cells
        if sweeps < FIRST_SWEEPS // 4 or not starts:
            return
        from revc.planning.annealer.run import Run, run_once  # which loads Numba

        goal = max(search.pebbles or 0, game.fewest_pebbles)
        settings = goal, search.ghosts, CHILLS[search.fits], sweeps
        runs = [
            Run(game, plan, slots, *settings, seed=(abs(resources.seed), number, i))
            for i, (plan, slots) in enumerate(starts)
        ]
        before, began = search.score, time.monotonic()
        for plan, interrupted in resources.map(run_once, runs):
            search.offer(plan)
            if interrupted:
                raise KeyboardInterrupt
            if resources.seconds_left > 0 and search.afford(STEPS_PER_MOVE * len(plan)):
                search.offer(optimise(game, plan, search.pebbles))
        idle = idle + 1 if search.score == before else 0
        if not is_timed and sweeps >= SWEEPS_PER_NODE * len(game):
            return
        # If the round after the next would be cut short, the next takes all the time there is.
        is_last = number > 0 and 12 * (time.monotonic() - began) > resources.seconds_left
        sweeps *= 16 if is_last else 3


def _from_best(search: Search, usual_slots: int) -> list[tuple[Plan, list[int]]]:
    game, plan = search.game, search.plan
    levels = slots_of(game, plan, 0)
    stretch = max(2, usual_slots // max(levels))
    if len(game) * stretch * max(levels) > MOST_CELLS:
        return []
    # The plan keeps its order, and so about its peak, with idle slots to move into.
    paced = slots_of(game, plan, max(levels) / len(plan))
    return [(plan, [slot * stretch for slot in paced])]
