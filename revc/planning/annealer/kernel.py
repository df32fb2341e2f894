"""Sweeps over a tape, compiled by Numba."""

from __future__ import annotations

import numpy as np

from revc.jit import as_pointers, compiled, functions_of
from revc.planning.annealer import edits, recomputations, shifts, splices
from revc.planning.annealer import tape as tapes
from revc.planning.annealer.edits import NO_CHANGE, NONE, Proposal, cancel, evict, jump, some
from revc.planning.annealer.shifts import shift
from revc.planning.annealer.splices import (
    FIRST_RECOMPUTATION,
    SECOND_RECOMPUTATION,
    abandon,
    drop_their_recomputations,
    recomputation_at,
    settle,
)
from revc.planning.annealer.tape import GHOST, LENGTH, PLACE, REMOVE, Tape, conditions_of, seek

REACH = 200
CANCELS, JUMPS = 0.3, 0.2
"""Shares of the edits. The rest are evictions."""


def _sweeps(arrays: Tape, count: int, seed: int) -> None:
    """Each tries a shift and an edit for every move. The cursor is left at the end."""
    tape = as_pointers(arrays)
    np.random.seed(seed)  # Numba keeps one generator for each thread
    for _ in range(count):
        seek(tape, 0)
        for _ in range(tape.counters[LENGTH]):
            at = int(np.random.random() * tape.counters[LENGTH])
            shift(tape, at, _direction(), 2 + some(REACH), _tolerance())
        at = 0
        while at < tape.counters[LENGTH]:
            # Numba optimises a helper again inside each caller, so the large ones are called here.
            (early, move, late, other, steps), tolerance = _edit(tape, at)
            if early != NONE:
                drop_their_recomputations(tape)
                first = second = 0
                if move != NONE:
                    first = recomputation_at(tape, early, move, steps, FIRST_RECOMPUTATION)
                if first and other != NONE:
                    steps -= first // 2
                    second = recomputation_at(tape, late, other, steps, SECOND_RECOMPUTATION)
                if (first or move == NONE) and (second or other == NONE):
                    settle(tape, early, first, late, second, tolerance)
                abandon(tape)
            at += 1
    seek(tape, tape.counters[LENGTH])


def _edit(tape: Tape, at: int) -> tuple[Proposal, float]:
    """With the energy that it may add."""
    move, draw = tape.moves[at], np.random.random()
    if move & 3 == REMOVE and tape.can_ghost[move >> 2]:
        seek(tape, at + 1)
        if tape.made[move >> 2] < tape.total[move >> 2]:  # only the last needs its operands
            tape.moves[at] = move = move - REMOVE + GHOST
    if draw < CANCELS:
        return cancel(tape, at), _tolerance()
    if draw < CANCELS + JUMPS:
        direction, tolerance = _direction(), _tolerance()
        return jump(tape, at, direction), tolerance
    edges = conditions_of(tape, move)
    edge = edges.start + int(np.random.random() * (len(edges) + (move & 3 == PLACE)))
    condition = tape.conditions[edge] if edge < edges.stop else move >> 2 << 1 | (move & 3 == PLACE)
    if not condition & 1:
        return NO_CHANGE, 0.0
    tolerance = _tolerance()
    return evict(tape, condition >> 1, at + 1, tolerance), tolerance


def _direction() -> int:
    return 1 if np.random.random() < 0.5 else -1


def _tolerance() -> float:
    """Metropolis's rule, at a temperature of 1."""
    return float(-np.log(1 - np.random.random()))


_helpers = functions_of(tapes, shifts, recomputations, splices, edits)
sweeps = compiled(_sweeps, calling=[*_helpers, _edit, _direction, _tolerance])
