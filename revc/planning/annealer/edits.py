"""Changes to when one node is on the board. Each drops some moves, and proposes others."""

from __future__ import annotations

import numpy as np

from revc.planning.annealer.recomputations import MOST_STEPS
from revc.planning.annealer.splices import are_a_pair, drop
from revc.planning.annealer.tape import GHOST, LENGTH, PLACE, REMOVE, Tape, next_use

FAR = 1 << 20
NONE = -1
Proposal = tuple[int, int, int, int, int]
"""A gap and the move to make there, a later gap and move, and the steps that they may take."""
NO_CHANGE = (NONE,) * 5


def some(most: int) -> int:
    """From 0 to `most`, with every order of magnitude as likely."""
    return min(most, int((most + 2.0) ** np.random.random()) - 1)


def evict(tape: Tape, node: int, start: int, tolerance: float) -> Proposal:
    """Take a node off the board for part of the time from gap `start` to its next use."""
    end, weight = next_use(tape, node, start, 1, FAR), tape.growth[node << 2]
    if end - start < 3 or weight <= 0 or not tape.can_remove[node]:
        return NO_CHANGE
    gain = tolerance
    for gap in range(start, end):
        gain += tape.strain[tape.load[gap]] - tape.strain[tape.load[gap] - weight]
    leave, come_back = node << 2 | (GHOST if tape.can_ghost[node] else REMOVE), node << 2 | PLACE
    steps = int(min(gain / (tape.price[leave] + tape.price[come_back]), 2 * MOST_STEPS)) - 1
    if steps < 0:
        return NO_CHANGE
    early = start if tape.can_ghost[node] else start + some(end - start - 1)
    late = end - some(end - early - 1)
    return early, leave, late, come_back, steps


def cancel(tape: Tape, at: int) -> Proposal:
    """Drop a move and the one that undoes it."""
    node = tape.moves[at] >> 2
    later = next_use(tape, node, at + 1, 1, FAR)
    if are_a_pair(tape, at, later):
        drop(tape, at)
        drop(tape, later)
        return _instead(NONE, at)
    if later < tape.counters[LENGTH] and tape.moves[later] == node << 2 | REMOVE:
        # It was only placed to clear its ghost, which need not have been made.
        ghosting = next_use(tape, node, at - 1, -1, FAR)
        if ghosting >= 0 and tape.moves[ghosting] == node << 2 | GHOST:
            for dropped in (ghosting, at, later):
                drop(tape, dropped)
            return _instead(node << 2 | REMOVE, ghosting)
    return NO_CHANGE


def jump(tape: Tape, at: int, direction: int) -> Proposal:
    """Make a move at another time, when its conditions need not hold."""
    move = int(np.int64(tape.moves[at]))  # or all that takes a move is compiled for two widths
    free = abs(next_use(tape, move >> 2, at + direction, direction, FAR) - at) - 1
    if free >= 2 and move & 3 != GHOST:
        distance = free - some(free - 1)
        drop(tape, at)
        return _instead(move, at + distance + 1 if direction > 0 else at - distance)
    return NO_CHANGE


def _instead(move: int, gap: int) -> Proposal:
    return gap, move, gap, NONE, MOST_STEPS
