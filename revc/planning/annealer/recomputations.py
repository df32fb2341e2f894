"""Making a move at a time when its conditions do not hold: they are met, and all is put back."""

from __future__ import annotations

from revc.planning.annealer.tape import (
    GHOST,
    PLACE,
    REMOVE,
    STAMP,
    Tape,
    conditions_of,
    new_stamp,
)

STEPS, PATH, EDGES = range(5, 8)
"""The spare rows."""
ENTERED, CHANGED = range(2)
"""The rows of marks."""
MOST_STEPS = 64


def write_recomputation(tape: Tape, move: int, most_steps: int, row: int) -> int:
    """For a move at the cursor, into a spare row. Returns its length, or 0 if there is none."""
    count = 0 if move & 3 == GHOST else _find_steps(tape, move >> 2, min(most_steps, MOST_STEPS))
    if count < 0:
        return 0
    can_ghost = True
    for k in range(count):
        step = tape.spare[STEPS, k]
        comes_again = tape.made[step >> 2] < tape.total[step >> 2]
        can_ghost &= step & 3 == PLACE and tape.can_ghost[step >> 2] > 0 and comes_again
        tape.spare[row, k], tape.spare[row, 2 * count - k] = step, step ^ REMOVE
    tape.spare[row, count] = tape.spare[STEPS, count] = move
    if can_ghost and count:
        _ghost_after_last_use(tape, count, row)
    return 2 * count + 1


def _ghost_after_last_use(tape: Tape, count: int, row: int) -> None:
    stamp, to = tape.counters[STAMP], 2 * count
    for k in range(count, -1, -1):
        for edge in conditions_of(tape, tape.spare[STEPS, k]):
            operand = tape.conditions[edge] >> 1
            if tape.conditions[edge] & 1 and tape.marks[CHANGED, operand] == stamp:
                tape.marks[CHANGED, operand] = 0
                tape.spare[row, to] = operand << 2 | GHOST
                to -= 1
        tape.spare[row, to] = tape.spare[STEPS, k]
        to -= 1


def _find_steps(tape: Tape, node: int, most: int) -> int:
    """List moves that meet a node's conditions, no two of one node. Returns how many, or -1."""
    spare, stamp = tape.spare, new_stamp(tape)
    tape.marks[ENTERED, node] = stamp
    spare[PATH, 0], spare[EDGES, 0] = node, tape.condition_starts[node]
    depth = count = 0
    while count + depth <= most:
        node = spare[PATH, depth]
        if spare[EDGES, depth] < tape.condition_starts[node + 1]:
            condition = tape.conditions[spare[EDGES, depth]]
            spare[EDGES, depth] += 1
            if not _holds(tape, condition, stamp):
                other = condition >> 1
                if tape.marks[ENTERED, other] == stamp or not tape.can_remove[other]:
                    return -1
                tape.marks[ENTERED, other] = stamp
                depth += 1
                spare[PATH, depth], spare[EDGES, depth] = other, tape.condition_starts[other]
            continue
        for edge in conditions_of(tape, node << 2):
            # Meeting one may have broken another, and no step could be put back if it depended on the move.
            condition = tape.conditions[edge]
            if not _holds(tape, condition, stamp) or condition >> 1 == spare[PATH, 0]:
                return -1
        if not depth:
            return count
        tape.marks[CHANGED, node] = stamp
        spare[STEPS, count] = node << 2 | tape.made[node] & REMOVE
        count, depth = count + 1, depth - 1
    return -1


def _holds(tape: Tape, condition: int, stamp: int) -> bool:
    node = condition >> 1
    return not (tape.made[node] + (tape.marks[CHANGED, node] == stamp) + condition) & 1
