"""Between plans, which make one move at a time, and timelines, which make many in each slot."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from revc.planning.game.rules import STEPS, Game, Move, Plan, State, Step


def slots_of(game: Game, plan: Sequence[Move]) -> list[int]:
    """The earliest slot for each move."""
    changed, needed = [0] * len(game), [0] * len(game)
    slots = []
    for step, node in plan:
        conditions = () if step is Step.GHOST else game.needs[node] + game.blockers[node]
        slot = 1 + max(changed[node], needed[node], *(changed[c] for c in conditions))
        changed[node] = slot
        for other in conditions:
            needed[other] = max(needed[other], slot)
        slots.append(slot)
    return slots


def to_plan(game: Game, states: Any, most_ghosts: int) -> Plan:
    """Within a slot, what frees qubits goes first, so no moment is fuller than both its ends.

    Only where ghosts are at their limit does an unghosting have to come before a ghosting, and so
    take one more pebble (Quist and Laarman, algorithm 9, without its simultaneous move).
    """
    slots, nodes = np.nonzero((states[:, 1:] != states[:, :-1]).T)
    changes = zip(states[nodes, slots].tolist(), states[nodes, slots + 1].tolist(), strict=True)
    by_slot: dict[int, list[Move]] = {}
    for slot, node, change in zip(slots.tolist(), nodes.tolist(), changes, strict=True):
        by_slot.setdefault(slot, []).append((STEPS[State(change[0]), State(change[1])], node))

    def growth(move: Move) -> int:
        return game.weight[move[1]] * (1 if move[0] is Step.PLACE else -1)

    plan: Plan = []
    ghosts = 0
    for moves in by_slot.values():
        ghostings = [move for move in moves if move[0] is Step.GHOST]
        unghostings = [move for move in moves if move[0] is Step.UNGHOST]
        others = [move for move in moves if move[0] in (Step.PLACE, Step.REMOVE)]
        plan += [move for move in others if growth(move) <= 0]
        while ghostings or unghostings:
            can_ghost = bool(ghostings) and (ghosts < most_ghosts or not unghostings)
            plan.append((ghostings if can_ghost else unghostings).pop())
            ghosts += 1 if can_ghost else -1
        plan += [move for move in others if growth(move) > 0]
    return plan
