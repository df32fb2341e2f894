"""Sums of terms and of products, each added only as far as the total can have grown."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import ExitStack

from revc.circuit.gates import Gate
from revc.mdd.bits import FALSE, TRUE, Bits, Literal, Word, is_constant, width_for
from revc.mdd.columns import suits_columns
from revc.mdd.operations import Sum, Term, with_carries
from revc.mdd.rows import (
    add_or_subtract_rows,
    constant_rows,
    shift_and_add_rows,
    shifted,
    square_rows,
    term_bounds,
)
from revc.synthesis.adding.adders import add, add_or_subtract
from revc.synthesis.adding.ripple import out_of_place
from revc.synthesis.builder import Builder, with_fewest_toffolis
from revc.synthesis.logic.controls import as_one_control, simplified, toggle
from revc.synthesis.multiplying.carry_save import trees_for
from revc.synthesis.multiplying.columns import add_in_columns

SHORT_FACTOR = 12
"""Up to this width, plain shift-and-add may be the cheaper."""
Addend = tuple[Term, Term | None]
"""A term, and a one-bit term that goes in as its carry."""
Expansion = Callable[[Word, Word], Iterator[Term]]


def add_terms(b: Builder, operation: Sum, target: Bits, zeros: int) -> None:
    if b.minimises_depth:
        is_zero = zeros.bit_count() == len(target)
        cheapest = with_fewest_toffolis, add_terms, operation, target, zeros
        b.cheapest_of([cheapest, *trees_for(b, operation, target, is_zero)])
        return
    products = [term.factors for term in operation.terms if len(term.factors) == 2]
    ways: list[Expansion] = [add_or_subtract_rows]
    if products and (
        b.is_cramped or any(min(len(f.bits) for f in p) <= SHORT_FACTOR for p in products)
    ):
        ways.append(shift_and_add_rows)
    if any(left == right and not left.signed for left, right in products):
        ways.append(square_rows)
    used = (~zeros & (1 << len(target)) - 1).bit_length()
    calls: list[tuple[object, ...]] = [(_add_terms, operation, target, used, way) for way in ways]
    if suits_columns(operation.terms, len(target)):
        calls.append((add_in_columns, operation, target, not used))
    b.cheapest_of(calls)


def _add_terms(b: Builder, operation: Sum, target: Bits, used: int, expand: Expansion) -> None:
    total = _Total(b, target, used)
    addends = [term for term in operation.terms if len(term.factors) == 1]
    for term in operation.terms:
        if len(term.factors) == 2:
            _add_product(b, total, term, expand)
    total.add_all(addends)
    total.extend(len(target))


def _add_product(b: Builder, total: _Total, term: Term, expand: Expansion) -> None:
    x, y = sorted(
        term.factors, key=lambda f: (not is_constant(f.bits), len(f.bits) - f.low_zeros())
    )
    places, controls = x.low_zeros(), term.controls
    if places == len(x.bits):
        return
    if x != y:
        x, y = Word(x.bits[places:], x.signed), shifted(y, places)
    if term.negate > TRUE:
        total.saturate()
        b.fan_out(term.negate, total.target)
    with ExitStack() as stack:
        masking = []
        if is_constant(x.bits):
            expand = constant_rows
        elif controls and expand is not shift_and_add_rows:
            masked = stack.enter_context(b.ancillas(len(x.bits)))
            for bit, wire in zip(x.bits, masked, strict=True):
                masking += b.record(toggle, b, (*controls, bit), wire, Gate.AND)
            x, controls = Word(masked, x.signed), ()
        minus = int(term.negate == TRUE)
        total.add_all(
            [Term(r.factors, r.negate ^ minus, r.controls + controls) for r in expand(x, y)]
        )
        b.undo(masking)
    if term.negate > TRUE:
        b.fan_out(term.negate, total.target)


class _Total:
    """A target whose bits above `used` are still zero, and the range of the number below them."""

    def __init__(self, b: Builder, target: Bits, used: int) -> None:
        self.b, self.target, self.used = b, target, used
        self.low, self.high = 0, (1 << used) - 1

    def extend(self, width: int) -> None:
        if self.low < 0:
            self.b.fan_out(self.target[self.used - 1], self.target[self.used : width])
        self.used = max(self.used, width)

    def saturate(self) -> None:
        self.extend(len(self.target))

    def _grow(self, *terms: Term | None) -> Bits:
        """Make room for terms, and return the bits in use."""
        if self.used < len(self.target):
            low, high = self.low, self.high
            for least, most in map(term_bounds, filter(None, terms)):
                low, high = low + least, high + most
            self.extend(min(len(self.target), max(width_for(low, high), self.used)))
            self.low, self.high = low, high
        return self.target[: self.used]

    def add_all(self, terms: list[Term]) -> None:
        terms = [
            t
            for t in terms
            if any(t.factors[0].bits[: len(self.target)]) and simplified(t.controls) is not None
        ]
        rows = with_carries(terms)
        if rows and not self.used:
            rows = self._start(rows)
        for term, carry in rows:
            [word] = term.factors
            window = self._grow(term, carry)
            low = min(word.low_zeros(), len(window))
            addend = word.resized(len(window))[low:]
            with self.b.lending(self.target[self.used :][: len(addend)]):
                if carry:
                    self.b.call(add, window, addend, carry.factors[0].bits, ())
                else:
                    self.b.call(
                        add_or_subtract, window[low:], addend, (term.negate,), term.controls
                    )

    def _start(self, rows: list[Addend]) -> list[Addend]:
        """Onto zeros, the first two terms are an out-of-place adder, or the first a copy."""
        (first, carry), *rest = sorted(
            rows[:2], key=lambda row: (row[0].negate != FALSE, bool(row[1]))
        )
        if not first.controls and carry:
            rest.insert(0, (carry, None))
        if not first.controls and (first.negate or (rest and not rest[0][0].controls)):
            left, (right, carry) = (
                (Term((Word(()),)), (first, None)) if first.negate else (first, rest.pop(0))
            )
            window = self._grow(left, right, carry)
            words = [term.factors[0].resized(len(window)) for term in (left, right)]
            carry_in = carry.factors[0].bits if carry else (right.negate,)
            self.b.call(out_of_place, window, *words, (right.negate,), carry_in)
            return rest + rows[2:]
        first, carry = rows[0]
        window = self._grow(first)
        with self.b.lending(self.target[self.used :]):
            self.b.call(_copy, window, first.factors[0].resized(len(window)), first.controls)
            self.b.call(_negate, window, (first.negate,))
        return rows[1:] + ([(carry, None)] if carry else [])


def _copy(b: Builder, target: Bits, source: Bits, controls: Bits) -> None:
    made: dict[Literal, Literal] = {}
    with as_one_control(b, controls) as controls:
        for literal, wire in zip(source, target, strict=True):
            if literal in made:
                b.cx(made[literal], wire)
            else:
                toggle(b, (*controls, literal), wire, Gate.AND)
                made[literal] = wire


def _negate(b: Builder, target: Bits, condition: Bits) -> None:
    b.fan_out(condition[0], target)
    b.call(add, target, (FALSE,) * len(target), condition, ())
