"""Finding the XORs and majorities that other gates spell out, which leaves a graph its shape."""

from __future__ import annotations

from functools import cache

from revc.mdd.bits import Literal
from revc.mdd.xag import Xag, quadratic_form

CUT_SIZE = 3
CUTS_KEPT = 10
COLUMNS = (0xAA, 0xCC, 0xF0)
"""The truth tables of a cut's own leaves."""
Cut = tuple[int, ...]


@cache
def _spread(table: int, positions: Cut) -> int:
    """A truth table over more leaves, given where its own now stand."""
    rows = (sum((row >> p & 1) << i for i, p in enumerate(positions)) for row in range(8))
    return sum((table >> old & 1) << row for row, old in enumerate(rows))


def _cuts(xag: Xag, references: list[int]) -> dict[int, dict[Cut, int]]:
    """For each gate, small sets of nodes that determine it, each with the truth table."""
    cuts: dict[int, dict[Cut, int]] = {}
    for node, (is_and, *operands) in xag.gates.items():
        if not references[node]:
            continue
        sides = [[((x >> 1,), COLUMNS[0]), *cuts.get(x >> 1, {}).items()] for x in operands]
        flips = [0xFF * (x & 1) for x in operands]
        found: dict[Cut, int] = {}
        for first, a in sides[0]:
            for second, b in sides[1]:
                leaves = {*first, *second}
                if len(leaves) <= CUT_SIZE and (cut := tuple(sorted(leaves))) not in found:
                    x = _spread(a, tuple(map(cut.index, first))) ^ flips[0]
                    y = _spread(b, tuple(map(cut.index, second))) ^ flips[1]
                    found[cut] = x & y if is_and else x ^ y
        cuts[node] = dict(sorted(found.items(), key=lambda item: len(item[0]))[:CUTS_KEPT])
    return cuts


def with_majorities(xag: Xag, outputs: list[Literal]) -> tuple[Xag, list[Literal]]:
    """Rebuild each gate that is an XOR of three nodes, or a one-AND function that saves ANDs."""
    references = xag.references(outputs)
    operands: dict[int, Cut] = {
        node: (left >> 1, right >> 1) for node, (_, left, right) in xag.gates.items()
    }
    ands = {node: int(pair.is_and) for node, pair in xag.gates.items()}
    chosen: dict[int, tuple[Cut, int]] = {}

    def adjust(nodes: Cut, by: int) -> int:
        """Change some reference counts, and count the ANDs that so come into use or go out."""
        changed, pending = 0, list(nodes)
        for node in pending:
            references[node] += by
            if node in operands and references[node] == (by > 0):
                changed += ands[node]
                pending += operands[node]
        return changed

    for node, cuts in _cuts(xag, list(references)).items():
        for cut, table in cuts.items() if references[node] else ():
            form = quadratic_form(table, CUT_SIZE)
            if form is None or cut == operands[node]:
                continue
            # The new leaves are held first, so that letting go of the old stops at them.
            cost = len(form[0]) + adjust(cut, 1)
            if cost < ands[node] + adjust(operands[node], -1):
                chosen[node], operands[node], ands[node] = (cut, table), cut, len(form[0])
            else:
                adjust(operands[node], 1)
                adjust(cut, -1)

    new = Xag(xag.inputs)
    moved = {node: node << 1 for node in range(xag.inputs + 1)}
    for node, (is_and, left, right) in xag.gates.items():
        new.note = xag.notes[node]
        if references[node] and node in chosen:
            cut, table = chosen[node]
            moved[node] = new.function(
                table & (1 << (1 << len(cut))) - 1, [moved[leaf] for leaf in cut]
            )
        elif references[node]:
            a, b = moved[left >> 1] ^ left & 1, moved[right >> 1] ^ right & 1
            moved[node] = new.both(a, b) if is_and else new.xor(a, b)
    return new, [moved[x >> 1] ^ x & 1 for x in outputs]
