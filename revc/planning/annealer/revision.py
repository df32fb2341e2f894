"""A whole plan under revision. It goes onto the tape a segment at a time."""

from __future__ import annotations

import time
from typing import Any

import numpy as np

from revc.planning.annealer import kernel
from revc.planning.annealer.recomputations import MOST_STEPS
from revc.planning.annealer.tape import CURSOR, GHOST, LENGTH, PLACE, ROOM, SPARE_ROWS, Tape
from revc.planning.game.rules import Game, Kind, Plan, Step

SEGMENT = ROOM // 2
LEAST_WORK = 2000
"""Moves that are swept in one call, so that Python takes little of the time."""
CHEAPEST_MOVE, DEAREST_MOVE = 0.15, 4.0


class Revision:
    def __init__(self, game: Game, plan: Plan, ghosts: int) -> None:
        self.moves = np.array([node << 2 | step % Step.UNGHOST for step, node in plan], np.int32)
        self.floor = sum(weight for weight in game.weight if weight < 0)
        """The load that has the number 0 on the tape."""
        self.tape = _tape_for(game, _ghostable(game, plan, ghosts))
        self.tape.total[:] = np.bincount(self.moves >> 2, minlength=len(game))
        self._costs = _by_move(game.place_cost, game.remove_cost, [0] * len(game))
        usual = np.mean([cost for cost in game.place_cost if cost] or [1])
        prices = np.clip(self._costs / usual, CHEAPEST_MOVE, DEAREST_MOVE)
        prices[GHOST::4] = prices[1::4].min()
        self._prices = prices

    @property
    def loads(self) -> Any:
        """After each move."""
        return np.cumsum(self.tape.growth[self.moves])

    @property
    def cost(self) -> int:
        return int(self._costs[self.moves].sum())

    def sweep(self, price: float, strain: Any, random: np.random.Generator, deadline: float) -> int:
        """`strain` is by load, from the floor up. Returns how many moves were looked at."""
        tape, length = self.tape, len(self.moves)
        # Processors differ in the last bits of `exp`, which would break ties their own way.
        tape.price[:], tape.strain[:] = np.float32(price * self._prices), np.float32(strain)
        tape.made[:], tape.load[0] = 0, -self.floor
        cuts = range(random.integers(SEGMENT), length, SEGMENT) if length > SEGMENT else []
        count, revised = -(-LEAST_WORK // length), []
        for moves in np.split(self.moves, list(cuts)):
            tape.counters[[LENGTH, CURSOR]] = len(moves), 0
            tape.moves[: len(moves)] = moves
            tape.load[1 : len(moves) + 1] = tape.load[0] + np.cumsum(tape.growth[moves])
            kernel.sweeps(
                tape, count * (time.monotonic() < deadline), int(random.integers(1 << 31))
            )
            revised.append(tape.moves[: tape.counters[LENGTH]].copy())
            tape.load[0] = tape.load[tape.counters[LENGTH]]
        self.moves = np.concatenate(revised)
        return count * length


def as_plan(moves: Any) -> Plan:
    latest: dict[int, int] = {}
    plan = []
    for move in moves.tolist():
        node, step = move >> 2, move & 3
        plan.append(
            (Step.UNGHOST if step == PLACE and latest.get(node) == GHOST else Step(step), node)
        )
        latest[node] = step
    return plan


def _by_move(place: Any, remove: Any, ghost: Any) -> Any:
    return np.column_stack([place, remove, ghost, place]).ravel()


def _ghostable(game: Game, plan: Plan, ghosts: int) -> Any:
    """Those that the plan ghosts, and up to so many values in all, the longest held first."""
    held = np.zeros(len(game))
    for at, (step, node) in enumerate(plan):
        held[node] += np.inf if step is Step.GHOST else at if step is Step.REMOVE else -at
    longest_first = np.argsort(-held, kind="stable")
    values = [node for node in longest_first if game.kind[node] is Kind.VALUE]
    return np.isinf(held) | np.isin(np.arange(len(game)), values[:ghosts])


def _tape_for(game: Game, can_ghost: Any) -> Tape:
    def packed(rows: list[list[int]]) -> tuple[Any, Any]:
        starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
        return starts, np.array([entry for row in rows for entry in row], np.int32)

    nodes = len(game)
    conditions = [
        [2 * n + 1 for n in needs] + [2 * n for n in blockers]
        for needs, blockers in zip(game.needs, game.blockers, strict=True)
    ]
    kinds, weights = np.array(game.kind), np.array(game.weight, np.int32)
    return Tape(
        *packed(conditions),
        *packed([a + b for a, b in zip(game.needed_by, game.blocks, strict=True)]),
        can_remove=(kinds != Kind.BARRIER).astype(np.int8),
        can_ghost=can_ghost.astype(np.int8),
        growth=_by_move(weights, -weights, -weights),
        price=np.zeros(4 * nodes),
        strain=np.zeros(np.abs(weights).sum() + 1),
        moves=np.zeros(ROOM, np.int32),
        load=np.zeros(ROOM + 1, np.int32),
        made=np.zeros(nodes, np.int32),
        total=np.zeros(nodes, np.int32),
        counters=np.zeros(4, np.int64),
        marks=np.zeros((2, nodes), np.int64),
        spare=np.zeros((SPARE_ROWS, ROOM + 4 * MOST_STEPS), np.int32),
        is_dropped=np.zeros(ROOM + 1, np.int8),
    )
