"""The gates around one, with their truth tables over a few leaves."""

from typing import Any, NamedTuple

import numpy as np

from revc.minimising.table import (
    AND,
    EDGE,
    INPUT,
    KIND,
    LEFT,
    MARK,
    RANK,
    RIGHT,
    SLOT,
    USES,
    WINDOWS,
    WORK,
    Table,
    below,
)

MOST_GATES = 500
EDGES_FOLLOWED = 40
LEAVES, SIZE, WORDS = range(3)
COLUMNS = (
    -0x5555555555555556,
    -0x3333333333333334,
    -0x0F0F0F0F0F0F0F10,
    -0x00FF00FF00FF0100,
    -0x0000FFFF00010000,
    -0x100000000,
)
"""The truth tables of the first six leaves, within one word."""


class Window(NamedTuple):
    members: Any
    """The constant, the leaves, and then gates, each after its operands."""
    counts: Any
    values: Any
    flipped: Any
    """The values if the target's were the opposite."""
    follows: Any
    """Which members depend on the target, or might by some way outside the window."""
    readers: Any
    care: Any
    """The rows in which the target's value matters."""


def empty(most_leaves: int) -> Window:
    size, words = MOST_GATES + most_leaves + 8, max(1, 1 << most_leaves >> 6)
    members, follows, readers = (np.zeros(size, np.int32) for _ in range(3))
    values, flipped = np.zeros((size, words), np.int64), np.zeros((size, words), np.int64)
    return Window(
        members, np.zeros(3, np.int64), values, flipped, follows, readers, np.zeros(words, np.int64)
    )


def grow(
    table: Table, window: Window, target: int, climb: int, most_leaves: int, most_gates: int
) -> None:
    """From a reader some steps above the target, down through the leaves that add the fewest others."""
    nodes, leaves = table.nodes, window.members
    table.counts[WINDOWS] += 2
    inner, root = table.counts[WINDOWS], target
    nodes[0, MARK], nodes[target, MARK] = inner, inner
    count = _open(table, leaves, 1, target, inner)
    for _ in range(climb):
        reader = _a_reader(table, root)
        if reader == 0 or nodes[reader, MARK] == inner or count >= most_leaves:
            break
        root, nodes[reader, MARK] = reader, inner
        count = _open(table, leaves, count, root, inner)
    for _ in range(most_gates // 2):
        best, least = 0, 1 << 40
        for i in range(1, count):
            leaf = leaves[i]
            more = (
                int(nodes[nodes[leaf, LEFT] >> 1, MARK] != inner)
                + int(nodes[nodes[leaf, RIGHT] >> 1, MARK] != inner)
                - 1
            )
            score = (more << 32) - int(nodes[leaf, RANK]) + below(table, 4)
            if nodes[leaf, KIND] != INPUT and count - 1 + more <= most_leaves and score < least:
                best, least = i, score
        if best == 0:
            break
        leaf, leaves[best] = leaves[best], leaves[count - 1]
        count = _open(table, leaves, count - 1, leaf, inner)
    _fill(table, window, count, root, most_gates)


def _a_reader(table: Table, node: int) -> int:
    nodes, edge, found = table.nodes, table.nodes[node, EDGE], 0
    for _ in range(EDGES_FOLLOWED):
        reader = table.edges[edge, 0]
        is_live = nodes[reader, USES] > 0 and node in (
            nodes[reader, LEFT] >> 1,
            nodes[reader, RIGHT] >> 1,
        )
        if edge and is_live and (found == 0 or below(table, 2)):
            found = reader
        edge = table.edges[edge, 1]
        if edge == 0:
            break
    return found


def _open(table: Table, leaves: Any, count: int, node: int, mark: int) -> int:
    """Makes leaves of a gate's operands."""
    for side in (LEFT, RIGHT):
        operand = table.nodes[node, side] >> 1
        if table.nodes[operand, MARK] != mark:
            table.nodes[operand, MARK], leaves[count] = mark, operand
            count += 1
    return count


def _fill(table: Table, window: Window, leaves: int, root: int, most_gates: int) -> None:
    """The root's cone, and then other gates that the leaves determine."""
    nodes, members, pending, mark = (
        table.nodes,
        window.members,
        table.pending,
        table.counts[WINDOWS] + 1,
    )
    window.counts[LEAVES], window.counts[SIZE] = leaves, leaves
    window.counts[WORDS] = words = max(1, 1 << leaves - 1 >> 6)
    members[0] = 0
    for slot in range(leaves):
        nodes[members[slot], MARK], nodes[members[slot], SLOT] = mark, slot
        for word in range(words if slot else 0):
            window.values[slot, word] = COLUMNS[slot - 1] if slot <= 6 else -(word >> slot - 7 & 1)
    pending[0], top = root, 1
    while top:
        node = pending[top - 1]
        left, right = nodes[node, LEFT] >> 1, nodes[node, RIGHT] >> 1
        if nodes[node, MARK] == mark:
            top -= 1
        elif nodes[left, MARK] != mark or nodes[right, MARK] != mark:
            pending[top] = left if nodes[left, MARK] != mark else right
            top += 1
        else:
            _admit(table, window, node)
    slot = 1
    while slot < window.counts[SIZE]:
        edge = nodes[members[slot], EDGE]
        for _ in range(EDGES_FOLLOWED):
            if edge == 0 or window.counts[SIZE] >= most_gates:
                break
            node, edge = table.edges[edge, 0], table.edges[edge, 1]
            is_known = (
                nodes[nodes[node, LEFT] >> 1, MARK] == mark == nodes[nodes[node, RIGHT] >> 1, MARK]
            )
            if is_known and nodes[node, USES] > 0 and nodes[node, MARK] != mark:
                _admit(table, window, node)
        slot += 1
    table.counts[WORK] += window.counts[SIZE] * (100 + 3 * words)


def _admit(table: Table, window: Window, node: int) -> None:
    slot = window.counts[SIZE]
    window.counts[SIZE] += 1
    window.members[slot] = node
    table.nodes[node, MARK], table.nodes[node, SLOT] = table.counts[WINDOWS] + 1, slot
    evaluate(table, window, window.values, node, slot)


def evaluate(table: Table, window: Window, values: Any, node: int, slot: int) -> None:
    nodes = table.nodes
    left, right = nodes[node, LEFT], nodes[node, RIGHT]
    a, b, x, y = nodes[left >> 1, SLOT], nodes[right >> 1, SLOT], -(left & 1), -(right & 1)
    if nodes[node, KIND] == AND:
        for word in range(window.counts[WORDS]):
            values[slot, word] = (values[a, word] ^ x) & (values[b, word] ^ y)
    else:
        for word in range(window.counts[WORDS]):
            values[slot, word] = values[a, word] ^ x ^ values[b, word] ^ y


def find_care(table: Table, window: Window, target: int) -> None:
    """The rows in which flipping the target changes a gate that something outside reads."""
    nodes, members, follows, readers = table.nodes, window.members, window.follows, window.readers
    leaves, size, words, at = (
        window.counts[LEAVES],
        window.counts[SIZE],
        window.counts[WORDS],
        nodes[target, SLOT],
    )
    for slot in range(size):
        readers[slot] = 0
        follows[slot] = 0 < slot < leaves and nodes[members[slot], RANK] >= nodes[target, RANK]
    for slot in range(size):
        node = members[slot]
        for word in range(words):
            window.flipped[slot, word] = window.values[slot, word] ^ -int(slot == at)
        if slot >= leaves:
            left, right = nodes[nodes[node, LEFT] >> 1, SLOT], nodes[nodes[node, RIGHT] >> 1, SLOT]
            readers[left] += 1
            readers[right] += 1
            follows[slot] = slot == at or follows[left] or follows[right]
            if slot > at and follows[slot]:
                evaluate(table, window, window.flipped, node, slot)
    window.care[:] = 0
    for slot in range(at, size):
        if nodes[members[slot], USES] > readers[slot]:
            for word in range(words):
                window.care[word] |= window.values[slot, word] ^ window.flipped[slot, word]
