"""XOR-AND graphs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache, reduce
from typing import NamedTuple

from revc.mdd import algebra
from revc.mdd.bits import FALSE, TRUE, Literal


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

    @property
    def size(self) -> int:
        return 1 + self.inputs + len(self.gates)

    def _gate(self, is_and: bool, a: Literal, b: Literal) -> Literal:
        pair = Pair(is_and, min(a, b), max(a, b))
        if pair not in self._made:
            node = self.size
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

    def like(self, gate: Pair, moved: Sequence[Literal]) -> Literal:
        """A gate of another graph, whose nodes are these literals here."""
        return (self.both if gate.is_and else self.xor)(*translated(gate[1:], moved))

    def choice(self, condition: Literal, then: Literal, otherwise: Literal) -> Literal:
        if then <= TRUE < otherwise:
            condition, then, otherwise = condition ^ 1, otherwise, then
        return self.xor(otherwise, self.both(condition, self.xor(then, otherwise)))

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

    def polynomial(self, table: int, leaves: list[Literal]) -> Literal:
        """Any function, as an XOR of monomials, which all functions of these leaves share."""
        return self.parity(
            reduce(self.both, [leaves[i] for i in algebra.variables(monomial)], TRUE)
            for monomial in sorted(_monomials(table, len(leaves)))
        )

    def ands(self, outputs: list[Literal]) -> int:
        references = self.references(outputs)
        return sum(gate.is_and for node, gate in self.gates.items() if references[node])

    def from_truth_tables(self, outputs: list[Literal], last: int) -> tuple[Xag, list[Literal]]:
        """The same functions, made anew by expanding on the input numbered `last` first."""
        rows, order = range(1 << self.inputs), [*range(last, self.inputs), *range(last)]
        columns = {x: sum((row >> i & 1) << row for row in rows) for i, x in enumerate(order)}
        tables = self.evaluate(outputs, [columns[x] for x in range(self.inputs)], len(rows))
        fresh, leaves, made = Xag(self.inputs), [2 * x + 2 for x in order], []
        for output, table in zip(outputs, tables, strict=True):
            fresh.note = self.notes.get(output >> 1)
            made.append(fresh.function(table, leaves))
        return fresh, made

    def evaluate(self, outputs: list[Literal], inputs: list[int], lanes: int) -> list[int]:
        """Each number has a bit for each lane."""
        values, ones = [0, *inputs], (1 << lanes) - 1

        def value_of(literal: Literal) -> int:
            return values[literal >> 1] ^ ones * (literal & 1)

        for is_and, left, right in self.gates.values():
            a, b = value_of(left), value_of(right)
            values.append(a & b if is_and else a ^ b)
        return list(map(value_of, outputs))

    def references(self, outputs: list[Literal]) -> list[int]:
        """How often each node is used, by the outputs and by the gates that they need."""
        counts = [0] * self.size
        for literal in outputs:
            counts[literal >> 1] += 1
        for node, (_, left, right) in reversed(self.gates.items()):
            if counts[node]:
                counts[left >> 1] += 1
                counts[right >> 1] += 1
        return counts


def translated(literals: Iterable[Literal], moved: Sequence[Literal]) -> list[Literal]:
    return [moved[x >> 1] ^ x & 1 for x in literals]


class Outcome(NamedTuple):
    """Of a step of the search."""

    xag: Xag
    outputs: list[Literal]
    work: int


@cache
def quadratic_form(
    table: int, variables: int
) -> tuple[list[tuple[algebra.Polynomial, algebra.Polynomial]], algebra.Polynomial] | None:
    polynomial = _monomials(table, variables)
    return algebra.fewest_products(polynomial) if algebra.degree(polynomial) <= 2 else None


def _monomials(table: int, variables: int) -> algebra.Polynomial:
    coefficients = algebra.from_truth_table([table >> row & 1 for row in range(1 << variables)])
    return frozenset(m for m, present in enumerate(coefficients) if present)
