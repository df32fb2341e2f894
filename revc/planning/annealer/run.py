"""One run of the annealer, from one plan to a better one."""

from __future__ import annotations

import time
from dataclasses import dataclass
from math import exp
from typing import Any

import numpy as np

from revc.interrupts import heed
from revc.planning.annealer.revision import Revision, as_plan
from revc.planning.game.rules import Game, Plan

# Each pair is for the start and the end of a run. They were tuned on the ISCAS-85 graphs.
STEEPNESS = (0.4, 2.0)
"""The logarithm of the factor by which one more pebble raises the strain."""
PRESSURE = (0.6, 4.0)
"""The mean strain, at most. It is eased for as long as the plan fits."""
EASING = 25
SQUEEZING_PRICE = 0.9
COOLING_PRICE = (1.5, 5.0)
SQUEEZING = 0.8
"""The share of the run that lowers the peak. The rest only saves moves."""
SMALL_PEAK = 40
"""Above this, a pebble matters less, and the strain is less steep."""


@dataclass(frozen=True)
class Run:
    game: Game
    plan: Plan
    pebbles: int
    ghosts: int
    most_moves: int
    work: float
    """Moves that are looked at."""
    seed: tuple[int, ...]


def run_once(run: Run, seconds: float) -> tuple[Plan, bool]:
    """Returns the best plan found, and whether Ctrl-C cut the run short."""
    revision, random = Revision(run.game, run.plan, run.ghosts), np.random.default_rng(run.seed)
    pebble = float(np.median([w for w in run.game.weight if w > 0] or [1]))
    best: tuple[tuple[int, int, int], Any] = ((1 << 62, 0, 0), revision.moves)
    goal, pressure, cooling_from = run.pebbles, PRESSURE[0], None
    deadline, interrupted, work, progress = time.monotonic() + seconds, False, 0, 0.0
    try:
        while True:
            loads = revision.loads
            peak, moves = int(loads.max()), len(loads)
            score = max(peak, run.pebbles), revision.cost, moves
            best = (score, revision.moves) if score < best[0] else best
            before, progress = progress, work / run.work
            if progress >= 1 or moves > run.most_moves or time.monotonic() >= deadline:
                break
            if progress > SQUEEZING and best[0][0] > 1.03 * goal + pebble:
                goal = best[0][0]  # a goal that is out of reach is given up in time to cool
            if cooling_from is None and best[0][0] <= goal:
                cooling_from = progress
            price = SQUEEZING_PRICE
            if cooling_from is not None:
                price = _between(COOLING_PRICE, (progress - cooling_from) / (1 - cooling_from))
            pressure *= exp(min(EASING * (progress - before), 1) * (1 if peak > goal else -1))
            pressure = min(pressure, price / SQUEEZING_PRICE * _between(PRESSURE, progress))
            steepness = _between(STEEPNESS, progress) / max(
                pebble, (pebble * peak / SMALL_PEAK) ** 0.5
            )
            levels = np.arange(len(revision.tape.strain)) + revision.floor - peak
            strain = np.exp(np.clip(steepness * levels, -40, 40))
            strain *= pressure / strain[loads - revision.floor].mean()
            work += revision.sweep(price, strain, random, deadline)
    except KeyboardInterrupt:
        heed()
        interrupted = True
    return as_plan(best[1]), interrupted


def _between(ends: tuple[float, float], share: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** share)
