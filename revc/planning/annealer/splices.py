"""A change on trial: some moves are dropped, and up to two recomputations are put in."""

from __future__ import annotations

from revc.planning.annealer.recomputations import write_recomputation
from revc.planning.annealer.tape import (
    DROPPED,
    LENGTH,
    REMOVE,
    ROOM,
    Tape,
    conditions_of,
    next_use,
    seek,
)

FIRST_RECOMPUTATION, SECOND_RECOMPUTATION, DROPS, NEW_MOVES, NEW_LOADS = range(5)
"""The spare rows."""
NEARBY = 256


def are_a_pair(tape: Tape, at: int, later: int) -> bool:
    """Whether two moves of one node, with no use of it between, can both be left out."""
    if at < 0 or later >= tape.counters[LENGTH] or tape.is_dropped[at] or tape.is_dropped[later]:
        return False
    node = tape.moves[at] >> 2
    may_clear_a_ghost = tape.can_ghost[node] and tape.moves[later] & 3 == REMOVE
    return bool(tape.moves[later] >> 2 == node and not may_clear_a_ghost)


def drop(tape: Tape, at: int) -> None:
    tape.spare[DROPS, tape.counters[DROPPED]] = at
    tape.counters[DROPPED] += 1
    tape.is_dropped[at] = True


def drop_their_recomputations(tape: Tape) -> None:
    """Also drop what was only done for the dropped moves."""
    looked_at = 0
    while looked_at < tape.counters[DROPPED]:
        at = tape.spare[DROPS, looked_at]
        looked_at += 1
        for edge in conditions_of(tape, tape.moves[at]):
            node = tape.conditions[edge] >> 1
            before = next_use(tape, node, at, -1, NEARBY)
            if before >= 0 and tape.moves[before] >> 2 == node:
                after = next_use(tape, node, at, 1, NEARBY)
                if are_a_pair(tape, before, after):
                    drop(tape, before)
                    drop(tape, after)


def recomputation_at(tape: Tape, gap: int, move: int, most_steps: int, row: int) -> int:
    seek(tape, gap)
    _count_dropped(tape, gap, -1)
    length = write_recomputation(tape, move, most_steps, row)
    _count_dropped(tape, gap, 1)
    return length


def _count_dropped(tape: Tape, gap: int, sign: int) -> None:
    for k in range(tape.counters[DROPPED]):
        at = tape.spare[DROPS, k]
        tape.total[tape.moves[at] >> 2] += sign
        tape.made[tape.moves[at] >> 2] += sign * (at < gap)


def settle(tape: Tape, early: int, first: int, late: int, second: int, tolerance: float) -> None:
    """Make the change if it pays. The recomputations, of `first` and `second` moves, go at two gaps."""
    start, end = early, late
    for k in range(tape.counters[DROPPED]):
        start, end = min(start, tape.spare[DROPS, k]), max(end, tape.spare[DROPS, k] + 1)
    added = first + second - tape.counters[DROPPED]
    if tape.counters[LENGTH] + added < ROOM:
        length, change = 0, 0.0
        for at in range(start, end + 1):
            row, count = (
                (FIRST_RECOMPUTATION, first)
                if at == early
                else (SECOND_RECOMPUTATION, second * (at == late))
            )
            for k in range(count):
                tape.spare[NEW_MOVES, length + k] = tape.spare[row, k]
            length += count
            if at < end:
                change -= tape.strain[tape.load[at + 1]] + tape.price[tape.moves[at]]
                tape.spare[NEW_MOVES, length] = tape.moves[at]
                length += not tape.is_dropped[at]
        load = tape.load[start]
        for k in range(length):
            load += tape.growth[tape.spare[NEW_MOVES, k]]
            tape.spare[NEW_LOADS, k] = load
            change += tape.strain[load] + tape.price[tape.spare[NEW_MOVES, k]]
        if change < tolerance:
            _splice(tape, start, end, added)


def abandon(tape: Tape) -> None:
    for k in range(tape.counters[DROPPED]):
        tape.is_dropped[tape.spare[DROPS, k]] = False
    tape.counters[DROPPED] = 0


def _splice(tape: Tape, start: int, end: int, added: int) -> None:
    seek(tape, start)
    for at in range(start, end):
        tape.total[tape.moves[at] >> 2] -= 1
    rest = tape.counters[LENGTH] - end if added else 0
    for k in range(rest):
        at = end + (k if added < 0 else rest - 1 - k)
        tape.moves[at + added], tape.load[at + added + 1] = tape.moves[at], tape.load[at + 1]
    for k in range(end + added - start):
        tape.moves[start + k] = tape.spare[NEW_MOVES, k]
        tape.load[start + k + 1] = tape.spare[NEW_LOADS, k]
        tape.total[tape.moves[start + k] >> 2] += 1
    tape.counters[LENGTH] += added
