"""A segment of a plan as arrays, with a cursor at which the state of every node is known.

A move is four times its node, plus its step. Gap `i` is the moment before move `i`. The energy
of a plan is the price of its moves, plus the strain of the load in each gap.
"""

from __future__ import annotations

from typing import Any, NamedTuple

PLACE, REMOVE, GHOST = 0, 1, 2
"""A ghost is placed again like any other node."""
LENGTH, CURSOR, STAMP, DROPPED = range(4)
SPARE_ROWS = 8
ROOM = 20_000
"""Moves. An edit takes time in proportion to the tape's length."""


class Tape(NamedTuple):
    condition_starts: Any
    conditions: Any
    """Twice a node, plus one if it must be done and not undone."""
    dependent_starts: Any
    dependents: Any
    can_remove: Any
    can_ghost: Any
    growth: Any
    """By move, as is `price`."""
    price: Any
    strain: Any
    """By load."""
    moves: Any
    load: Any
    """By gap."""
    made: Any
    """By node: its moves before the cursor, from the start of the whole plan."""
    total: Any
    counters: Any
    marks: Any
    """Two rows by node, in which an entry counts if it equals the latest stamp."""
    spare: Any
    is_dropped: Any


def new_stamp(tape: Tape) -> int:
    tape.counters[STAMP] += 1
    return int(tape.counters[STAMP])


def conditions_of(tape: Tape, move: int) -> range:
    start = tape.condition_starts[move >> 2]
    return range(start, start if move & 3 == GHOST else tape.condition_starts[(move >> 2) + 1])


def seek(tape: Tape, gap: int) -> None:
    for at in range(tape.counters[CURSOR], gap):
        tape.made[tape.moves[at] >> 2] += 1
    for at in range(gap, tape.counters[CURSOR]):
        tape.made[tape.moves[at] >> 2] -= 1
    tape.counters[CURSOR] = gap


def next_use(tape: Tape, node: int, at: int, direction: int, reach: int) -> int:
    """The first move from `at` on that is the node's or depends on it, or where looking ended."""
    stamp = new_stamp(tape)
    for edge in range(tape.dependent_starts[node], tape.dependent_starts[node + 1]):
        tape.marks[0, tape.dependents[edge]] = stamp
    end = min(max(at + direction * reach, -1), tape.counters[LENGTH])
    while at != end:
        move = tape.moves[at]
        is_use = move >> 2 == node or (tape.marks[0, move >> 2] == stamp and move & 3 != GHOST)
        if is_use and not tape.is_dropped[at]:
            break
        at += direction
    return at
