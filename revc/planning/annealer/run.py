"""One run of the annealer, from one plan to a better one."""

from __future__ import annotations

import time
from dataclasses import dataclass
from typing import Any

import numpy as np

from revc.planning.annealer import kernel
from revc.planning.game.rules import Game, Kind, Plan
from revc.planning.game.timelines import to_plan, to_timelines

# The schedule was tuned on the ISCAS-85 graphs. What matters most is a gentle start: under a
# heavy penalty no pebble can be placed on trial, and nothing moves.
RENT = 0.1
"""The cost of a slot spent pebbled just at the target. It fades with the room that is left."""
FADE = 0.2
PENALTY = (0.3, 5.0)
"""The further cost above the target, at the start and at the end."""
COLD = 7.0
SQUEEZE = 0.02
"""How far below the peak the target is kept."""
SQUEEZING = 0.75
"""The share of the run that lowers the peak. The rest cools, which saves moves."""
CHEAPEST_MOVE, DEAREST_MOVE = 0.15, 4.0
LEVELS = 64


@dataclass(frozen=True)
class Run:
    game: Game
    plan: Plan
    slots: list[int]
    pebbles: int
    ghosts: int
    chill: float
    """What a move costs at the start."""
    sweeps: int
    seed: tuple[int, ...]


def run_once(run: Run, seconds: float) -> tuple[Plan, bool]:
    """Returns the best plan found, and whether Ctrl-C cut the run short."""
    game = run.game
    weights, classes = np.unique(game.weight, return_inverse=True)
    graph = _graph(game, classes)
    states = to_timelines(game, run.plan, run.slots)
    board = _empty_board(*states.shape)
    relative = weights / np.median([w for w in game.weight if w > 0] or [1])
    seeds = np.random.default_rng(run.seed)
    best: tuple[tuple[int, float], Any] = ((1 << 62, 0.0), states)
    cooling_from = SQUEEZING
    started, interrupted = time.monotonic(), False
    try:
        kernel.lay_out(graph, board, states)
        peak = int(board.load.max())
        for sweep in range(run.sweeps):
            if (elapsed := time.monotonic() - started) >= seconds:
                break
            progress = max(sweep / run.sweeps, elapsed / seconds)
            # A goal that is out of reach is given up in time to cool on what was reached.
            is_near = best[0][0] <= 1.05 * run.pebbles + 1
            squeezed = (
                int(peak * (1 - SQUEEZE)) - 1 if progress < SQUEEZING or is_near else best[0][0]
            )
            target = max(run.pebbles, min(squeezed, peak), 1)
            fade = max(3.0, FADE * target)
            chill = float(
                np.interp(progress, [0, cooling_from, 1], [run.chill, run.chill + 0.5, COLD])
            )
            crowding, grain = _crowding(relative, progress), LEVELS / (4 * fade)
            kernel.sweep(
                graph,
                board,
                crowding,
                target,
                grain,
                run.ghosts,
                chill,
                int(seeds.integers(1 << 31)),
            )
            peak = int(board.load.max())
            if peak <= run.pebbles:
                cooling_from = min(cooling_from, max(progress, 0.01))
            if (reached := max(peak, run.pebbles)) <= best[0][0]:
                score = reached, kernel.total_cost(graph, board.state)
                best = (score, board.state.copy()) if score < best[0] else best
    except KeyboardInterrupt:
        interrupted = True
    return to_plan(game, best[1], run.ghosts), interrupted


def _crowding(relative_weights: Any, progress: float) -> Any:
    penalty = PENALTY[0] * (PENALTY[1] / PENALTY[0]) ** min(1.0, progress / 0.9)
    rent = RENT * np.exp(-4 * np.arange(LEVELS) / LEVELS)
    heavy = np.sign(relative_weights) * np.clip(np.abs(relative_weights), 0.5, 8)
    return np.exp(
        -np.column_stack([heavy * (RENT + penalty), np.outer(relative_weights.clip(-8, 8), rent)])
    )


def _graph(game: Game, classes: Any) -> kernel.Graph:
    def edges(plain: Any, blocking: Any) -> tuple[Any, Any]:
        rows = [
            [2 * n for n in a] + [2 * n + 1 for n in b]
            for a, b in zip(plain, blocking, strict=True)
        ]
        return np.cumsum([0, *map(len, rows)]), np.array([n for row in rows for n in row], np.int64)

    usual = np.mean([cost for cost in game.place_cost if cost] or [1])
    place, remove = (
        np.clip(np.array(c) / usual, CHEAPEST_MOVE, DEAREST_MOVE)
        for c in (game.place_cost, game.remove_cost)
    )
    kinds = np.array(game.kind)
    return kernel.Graph(
        *edges(game.needs, game.blockers),
        *edges(game.needed_by, game.blocks),
        np.array(game.weight, np.int64),
        classes.astype(np.int64),
        place,
        remove,
        (kinds == Kind.VALUE) * remove.min(),
        (kinds != Kind.BARRIER).astype(float),
    )


def _empty_board(nodes: int, slots: int) -> kernel.Occupancy:
    state, unmet, wanted = (np.zeros((nodes, slots), t) for t in (np.int8, np.int16, np.int32))
    return kernel.Occupancy(
        state, unmet, wanted, np.zeros(slots, np.int64), np.zeros(slots, np.int64)
    )
