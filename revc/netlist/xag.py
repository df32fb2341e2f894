"""XOR-AND graphs, and finding the XORs and majorities that other gates spell out."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache, reduce
from typing import NamedTuple

from revc.mdd import algebra
from revc.mdd.bits import FALSE, TRUE, Literal

CUT_SIZE = 3
CUTS_KEPT = 10
COLUMNS = (0xAA, 0xCC, 0xF0)
"""The truth tables of a cut's own leaves."""
Cut = tuple[int, ...]


class Pair(NamedTuple):
    is_and: bool
    left: Literal
    right: Literal


class Xag:
    """Node 0 is the constant, the inputs come next, and each gate comes after its operands."""

    def __init__(self, inputs: int) -> None:
        self.inputs = inputs
        self.gates: dict[int, Pair] = {}
        self.notes: dict[int, object] = {}
        self.note: object = None
        """Attached to the gates made from now on."""
        self._made: dict[Pair, Literal] = {}

    def _gate(self, is_and: bool, a: Literal, b: Literal) -> Literal:
        pair = Pair(is_and, min(a, b), max(a, b))
        if pair not in self._made:
            node = self.inputs + len(self.gates) + 1
            self.gates[node], self.notes[node], self._made[pair] = pair, self.note, node << 1
        return self._made[pair]

    def both(self, a: Literal, b: Literal) -> Literal:
        if min(a, b) == FALSE or a == b ^ 1:
            return FALSE
        return max(a, b) if min(a, b) == TRUE or a == b else self._gate(True, a, b)

    def xor(self, a: Literal, b: Literal) -> Literal:
        if min(a, b) <= TRUE or a >> 1 == b >> 1:
            return a ^ b
        return self._gate(False, a & ~1, b & ~1) ^ (a ^ b) & 1

    def parity(self, literals: Iterable[Literal]) -> Literal:
        return reduce(self.xor, literals, FALSE)

    def function(self, table: int, leaves: list[Literal]) -> Literal:
        """Any function, by Davio's expansion until what is left is quadratic."""
        form = quadratic_form(table, len(leaves))
        if form is None:
            half = 1 << len(leaves) - 1
            low, high = table & (1 << half) - 1, table >> half
            choices = [(low, leaves[-1]), (high, leaves[-1] ^ 1)]
            base, literal = min(choices, key=lambda choice: choice[0].bit_count())
            change = self.both(literal, self.function(low ^ high, leaves[:-1]))
            return self.xor(self.function(base, leaves[:-1]), change)

        def affine(monomials: algebra.Polynomial) -> Literal:
            return self.parity(leaves[m.bit_length() - 1] if m else TRUE for m in sorted(monomials))

        return self.parity(
            [*(self.both(affine(a), affine(b)) for a, b in form[0]), affine(form[1])]
        )

    def references(self, outputs: list[Literal]) -> list[int]:
        """How often each node is used, by the outputs and by the gates that they need."""
        counts = [0] * (self.inputs + len(self.gates) + 1)
        for literal in outputs:
            counts[literal >> 1] += 1
        for node, (_, left, right) in reversed(self.gates.items()):
            if counts[node]:
                counts[left >> 1] += 1
                counts[right >> 1] += 1
        return counts


@cache
def quadratic_form(
    table: int, variables: int
) -> tuple[list[tuple[algebra.Polynomial, algebra.Polynomial]], algebra.Polynomial] | None:
    coefficients = algebra.from_truth_table([table >> row & 1 for row in range(1 << variables)])
    polynomial = frozenset(m for m, present in enumerate(coefficients) if present)
    return algebra.fewest_products(polynomial) if algebra.degree(polynomial) <= 2 else None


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


def with_fewer_ands(xag: Xag, outputs: list[Literal]) -> tuple[Xag, list[Literal]]:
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
