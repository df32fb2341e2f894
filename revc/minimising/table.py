"""An XOR-AND graph as a table of integers that can be changed in place.

Node 0 is the constant, and the inputs come next. Literals are formed as a diagram's are.
"""

from typing import Any, NamedTuple

import numpy as np

KIND, LEFT, RIGHT, USES, RANK, NOTE, EDGE, MARK, SLOT = range(9)
"""`RANK` never falls along an edge. `MARK` says which window last had the node, and `SLOT` where."""
INPUT, XOR, AND = range(3)
NODES, EDGES, WINDOWS, SEED, WORK, XORS_PER_AND = range(6)
"""The places in `counts`. The last is how many XORs more a rewrite may take, if it saves an AND."""


class Table(NamedTuple):
    nodes: Any
    edges: Any
    """For each, a node that reads the one whose list it is in, and the next edge. Some are stale."""
    outputs: Any
    counts: Any
    pending: Any
    """Room for a stack of nodes."""


def empty(capacity: int, inputs: int, outputs: Any, seed: int) -> Table:
    counts = np.array([inputs + 1, 1, 0, seed, 0, 0], np.int64)
    nodes, edges = np.zeros((capacity, 9), np.int32), np.zeros((4 * capacity, 2), np.int32)
    return Table(nodes, edges, outputs, counts, np.zeros(2 * capacity + 2, np.int32))


def below(table: Table, bound: int) -> int:
    """A random number."""
    table.counts[SEED] = table.counts[SEED] * 48271 % 2147483647
    return int(table.counts[SEED] % bound)


def define(table: Table, node: int, kind: int, left: int, right: int) -> None:
    nodes = table.nodes
    nodes[node, KIND], nodes[node, LEFT], nodes[node, RIGHT] = kind, left, right
    for literal in (left, right):
        if literal > 1:
            edge = table.counts[EDGES]
            table.edges[edge, 0], table.edges[edge, 1] = node, nodes[literal >> 1, EDGE]
            nodes[literal >> 1, EDGE] = edge
            table.counts[EDGES] += 1


def add(table: Table, kind: int, left: int, right: int, rank: int, note: int) -> int:
    """The literal of a gate that nothing uses yet."""
    low, high = min(left, right), max(left, right)
    if low <= 1 or low >> 1 == high >> 1:
        return low ^ high if kind == XOR else high if low in (1, high) else 0
    node = int(table.counts[NODES])
    table.counts[NODES] += 1
    table.nodes[node, RANK], table.nodes[node, NOTE] = rank, note
    define(table, node, kind, left, right)
    return 2 * node


def use(table: Table, node: int, change: int) -> None:
    """One use more or less. A gate uses its operands just as long as it is used itself."""
    nodes, pending, top = table.nodes, table.pending, 1
    pending[0] = node
    while top:
        top -= 1
        node = pending[top]
        nodes[node, USES] += change
        if nodes[node, KIND] != INPUT and nodes[node, USES] == (change > 0):
            pending[top], pending[top + 1] = nodes[node, LEFT] >> 1, nodes[node, RIGHT] >> 1
            top += 2


def use_operands(table: Table, node: int, change: int) -> None:
    use(table, table.nodes[node, LEFT] >> 1, change)
    use(table, table.nodes[node, RIGHT] >> 1, change)


def copy_live(old: Table, new: Table) -> None:
    """Into an empty table with the same inputs, each gate after its operands."""
    nodes, pending = old.nodes, old.pending
    moved = np.full(old.counts[NODES], -1, np.int32)
    for node in range(new.counts[NODES]):
        moved[node] = 2 * node
    for position, output in enumerate(old.outputs):
        pending[0], top = output >> 1, 1
        while top:
            node = pending[top - 1]
            left, right = nodes[node, LEFT], nodes[node, RIGHT]
            if moved[node] >= 0:
                top -= 1
            elif moved[left >> 1] < 0 or moved[right >> 1] < 0:
                pending[top] = left >> 1 if moved[left >> 1] < 0 else right >> 1
                top += 1
            else:
                left, right = moved[left >> 1] ^ left & 1, moved[right >> 1] ^ right & 1
                moved[node] = add(
                    new, nodes[node, KIND], left, right, new.counts[NODES], nodes[node, NOTE]
                )
        new.outputs[position] = moved[output >> 1] ^ output & 1
        use(new, new.outputs[position] >> 1, 1)
