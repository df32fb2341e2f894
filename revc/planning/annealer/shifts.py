"""Shifting a move in time, together with the moves that it cannot pass."""

from __future__ import annotations

from revc.planning.annealer.tape import LENGTH, Tape, conditions_of, new_stamp

CARRIED, PLACES, RISES = range(3)
"""The spare rows."""
MOST_CARRIED = 48
HOPELESS = 30.0


def shift(tape: Tape, first: int, direction: int, reach: int, tolerance: float) -> None:
    """To the best place within reach, unless that adds more energy than is tolerated."""
    spare, stamp, beyond = tape.spare, new_stamp(tape), int(direction > 0)
    count = rise = 0
    change, least, best = 0.0, tolerance, first
    at, end = first, min(max(first + direction * reach, -1), tape.counters[LENGTH])
    while at != end and count < MOST_CARRIED and change < HOPELESS:
        move = tape.moves[at]
        change -= tape.strain[tape.load[at + beyond]]
        if at == first or _is_tied(tape, move, stamp):
            _tie(tape, move, stamp)
            rise += direction * tape.growth[move]
            spare[CARRIED, count], spare[PLACES, count], spare[RISES, count] = move, at, rise
            count += 1
        else:
            load = tape.load[at + beyond] - rise
            change += tape.strain[load]
            whole = change
            for k in range(count):
                whole += tape.strain[load + spare[RISES, k]]
            if whole <= least:
                least, best = whole, at
        at += direction
    if best != first:
        _carry(tape, first, best, direction, count)


def _carry(tape: Tape, first: int, last: int, direction: int, count: int) -> None:
    carried = 0
    for at in range(first, last + direction, direction):
        if carried < count and tape.spare[PLACES, carried] == at:
            carried += 1
        else:
            tape.moves[at - direction * carried] = tape.moves[at]
    for k in range(carried):
        tape.moves[last - direction * (carried - 1 - k)] = tape.spare[CARRIED, k]
    for at in range(min(first, last), max(first, last)):
        tape.load[at + 1] = tape.load[at] + tape.growth[tape.moves[at]]


def _tie(tape: Tape, move: int, stamp: int) -> None:
    """Mark the node that it changes in row 0, and all that must stay as they are in row 1."""
    tape.marks[0, move >> 2] = tape.marks[1, move >> 2] = stamp
    for edge in conditions_of(tape, move):
        tape.marks[1, tape.conditions[edge] >> 1] = stamp


def _is_tied(tape: Tape, move: int, stamp: int) -> bool:
    is_tied = tape.marks[1, move >> 2] == stamp
    for edge in conditions_of(tape, move):
        is_tied |= tape.marks[0, tape.conditions[edge] >> 1] == stamp
    return bool(is_tied)
