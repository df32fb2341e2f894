"""Exact integers whose bits are symbolic bits, so that the interpreter can run on all inputs at once.

A sum stays a list of terms until its bits are wanted. Sums that are equal by the laws of addition
then get the same bits, which a SAT solver would take for ever to find out.
"""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Callable
from typing import Any

from revc.checks.proof.symbolic_bits import BitAlgebra, SymbolicBit, Unknown
from revc.mdd.bits import constant_bits, weigh, width_for
from revc.reference.machine import Cell, Machine

SymbolicWord = tuple[SymbolicBit, ...]
WeightedWords = dict[SymbolicWord, int]
"""Unsigned words and their coefficients. The constant term goes with `ONE`."""
ONE: SymbolicWord = (1,)
LONGEST_SHIFT = 16
"""Bits in the amount of a left shift."""


class Symbol:
    __slots__ = ("_bits", "domain", "high", "low", "terms")

    def __init__(
        self,
        domain: Symbols,
        terms: WeightedWords,
        low: int,
        high: int,
        bits: SymbolicWord | None = None,
    ) -> None:
        self.domain, self.terms, self.low, self.high, self._bits = domain, terms, low, high, bits

    def bits(self, width: int) -> SymbolicWord:
        whole = width_for(self.low, self.high)
        if self._bits is None and width < whole:
            return self.domain.summed(self.terms, width)
        if self._bits is None:
            self._bits = self.domain.summed(self.terms, whole)
        return (self._bits + (self._bits[-1] if self.low < 0 else 0,) * width)[:width]

    def __add__(self, other: Any) -> Any:
        terms = Counter(self.terms)
        terms.update(other.terms if isinstance(other, Symbol) else {ONE: other})
        low, high = _range(other)
        return Symbol(self.domain, terms, self.low + low, self.high + high)

    def __mul__(self, other: Any) -> Any:
        corners = [a * b for a in _range(self) for b in _range(other)]
        if isinstance(other, Symbol):
            return Symbol(self.domain, self.domain.product(self, other), min(corners), max(corners))
        terms = {word: weight * other for word, weight in self.terms.items()}
        return Symbol(self.domain, terms, min(corners), max(corners)) if other else 0

    def __neg__(self) -> Any:
        return self * -1

    def __invert__(self) -> Any:
        return self ^ -1

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __pow__(self, exponent: int) -> Any:
        return self * self ** (exponent - 1) if exponent else 1

    def __and__(self, other: Any) -> Any:
        width = other.bit_length() if isinstance(other, int) and other >= 0 else None
        return self.domain.bitwise(
            lambda a, b: self.domain.algebra.all_of([a, b]), self, other, width
        )

    def __mod__(self, power_of_two: int) -> Any:
        return self & power_of_two - 1

    def __or__(self, other: Any) -> Any:
        return self.domain.bitwise(
            lambda a, b: a ^ b ^ self.domain.algebra.all_of([a, b]), self, other
        )

    def __xor__(self, other: Any) -> Any:
        return self.domain.bitwise(self.domain.algebra.xor, self, other)

    def __lshift__(self, amount: Any) -> Any:
        if not isinstance(amount, int):
            return self.domain.shifted(operator.lshift, self, amount)
        scaled = self * (1 << amount)
        scaled._bits = None if self._bits is None else (0,) * amount + self._bits
        return scaled

    def __rshift__(self, amount: Any) -> Any:
        if not isinstance(amount, int):
            return self.domain.shifted(operator.rshift, self, amount)
        width = width_for(self.low, self.high) + 1
        return self.domain.number(self.bits(width)[min(amount, width - 1) :], signed=True)

    def __rlshift__(self, other: Any) -> Any:
        return self.domain.shifted(operator.lshift, other, self)

    def __rrshift__(self, other: Any) -> Any:
        return self.domain.shifted(operator.rshift, other, self)

    __radd__, __rmul__, __rand__, __ror__, __rxor__ = __add__, __mul__, __and__, __or__, __xor__


def _range(number: Any) -> tuple[int, int]:
    return (number.low, number.high) if isinstance(number, Symbol) else (number, number)


def bits_of(number: Any, width: int) -> SymbolicWord:
    return number.bits(width) if isinstance(number, Symbol) else constant_bits(number, width)


def _signed_width(*numbers: Any) -> int:
    return max(width_for(min(low, -1), high) for low, high in map(_range, numbers))


class Symbols:
    """The interpreter's `Domain` for proofs."""

    ones = 1

    def __init__(self, algebra: BitAlgebra) -> None:
        self.algebra = algebra
        self._sums: dict[object, SymbolicWord] = {}
        self._made_from: dict[SymbolicWord, tuple[WeightedWords, int]] = {}
        """For the bits of a sum: its terms, and the width modulo which they are equal."""

    def number(self, bits: SymbolicWord, signed: bool = False) -> Any:
        while signed and len(bits) > 1 and bits[-1] == bits[-2]:
            bits = bits[:-1]
        signed = signed and bits[-1] != 0
        unsigned = _trimmed(bits[:-1] if signed else bits)
        top = -1 << len(bits) - 1 if signed else 0
        low = weigh([bit == 1 for bit in unsigned]) + top
        high = weigh(unsigned) + top * (bits[-1] == 1) if signed else weigh(unsigned)
        if low == high:
            return low
        terms = Counter({unsigned: 1})
        terms.update({bits[-1:]: top} if signed else {})
        return Symbol(self, terms, low, high, bits if signed else unsigned)

    def added(
        self, left: SymbolicWord, right: SymbolicWord, carry: SymbolicBit = 0
    ) -> SymbolicWord:
        total, xor = [], self.algebra.xor
        for position, (a, b) in enumerate(zip(left, right, strict=True), 1):
            total.append(xor(xor(a, carry), b))
            if position < len(left):
                carry = xor(carry, self.algebra.all_of([xor(a, carry), xor(b, carry)]))
        return tuple(total)

    def summed(self, terms: WeightedWords, width: int) -> SymbolicWord:
        nested = self._normalised(terms, width, flatten=False)
        flat = self._normalised(nested, width, flatten=True)
        key = width, frozenset(flat.items())
        if key not in self._sums:
            total = (0,) * width
            for word, weight in (flat if len(flat) < len(nested) else nested).items():
                negative = weight >> width - 1 and word != ONE and width > 1
                rows = (
                    [constant_bits(weight, width)]
                    if word == ONE
                    else [
                        ((0,) * shift + word + (0,) * width)[:width]
                        for shift, bit in enumerate(
                            constant_bits(-weight if negative else weight, width)
                        )
                        if bit
                    ]
                )
                flip = int(bool(negative))
                for row in rows:
                    total = tuple(
                        bit ^ flip for bit in self.added(tuple(bit ^ flip for bit in total), row)
                    )
            self._sums[key] = total
            if (word := _trimmed(total)) not in flat and word and word[0]:
                self._made_from.setdefault(word, (flat, width))
        return self._sums[key]

    def _normalised(self, terms: WeightedWords, width: int, flatten: bool) -> WeightedWords:
        total: Counter[SymbolicWord] = Counter()
        for word, weight in terms.items():
            word = _trimmed(word[:width])
            if max(word, default=0) <= 1:
                total[ONE] += weight * weigh(word)
                continue
            shift = next(i for i, bit in enumerate(word) if bit)
            word, weight = word[shift:], weight << shift
            inner, modulus = self._made_from.get(word, ({}, 0))
            if flatten and (weight << modulus) % (1 << width) == 0:
                total.update({part: factor * weight for part, factor in inner.items()})
            elif flatten or modulus or len(terms) == 1:
                total[word] += weight
            else:
                total[tuple(map(self.algebra.simplest, word))] += weight
        return {
            word: weight % (1 << width) for word, weight in total.items() if weight % (1 << width)
        }

    def product(self, left: Symbol, right: Symbol) -> WeightedWords:
        x, y = sorted(
            [(n.bits(width_for(n.low, n.high)), n.low < 0) for n in (left, right)],
            key=lambda n: (len(n[0]), n),
        )
        terms: Counter[SymbolicWord] = Counter()
        for i, bit in enumerate(x[0]):
            row = self.number(tuple(self.algebra.all_of([bit, other]) for other in y[0]), y[1])
            row *= (-1 if x[1] and i == len(x[0]) - 1 else 1) << i
            terms.update(row.terms if isinstance(row, Symbol) else {ONE: row})
        return terms

    def bitwise(
        self,
        gate: Callable[[SymbolicBit, SymbolicBit], SymbolicBit],
        a: Any,
        b: Any,
        unsigned_width: int | None = None,
    ) -> Any:
        width = _signed_width(a, b) if unsigned_width is None else unsigned_width
        bits = tuple(map(gate, bits_of(a, width), bits_of(b, width))) if width else ()
        return self.number(bits, signed=unsigned_width is None)

    def shifted(self, shift: Callable[[Any, int], Any], number: Any, amount: Symbol) -> Any:
        # The compiler has checked that the amount is never negative, and never huge to the left.
        for stage, bit in enumerate(amount.bits(amount.high.bit_length())):
            if shift is operator.rshift or (
                stage < LONGEST_SHIFT and not self.algebra.is_surely_false(bit)
            ):
                number = self.select(self.number((bit,)), shift(number, 1 << stage), number)
            elif self.algebra.witness(bit) is not None:
                raise Unknown("a shift is too long")
        return number

    def to_bits(self, number: Any, width: int) -> list[Any]:
        return [self.number((bit,)) for bit in bits_of(number, width)]

    def from_bits(self, bits: list[Any]) -> Any:
        return self.number(tuple(bits_of(bit, 1)[0] for bit in bits))

    def less(self, a: Any, b: Any) -> Any:
        width = _signed_width(a, b) + 1
        opposite = tuple(bit ^ 1 for bit in bits_of(a, width))
        return self.number((self.added(opposite, bits_of(b, width))[-1] ^ 1,))

    def equal(self, a: Any, b: Any) -> Any:
        width = _signed_width(a, b)
        pairs = zip(bits_of(a, width), bits_of(b, width), strict=True)
        return self.number((self.algebra.all_of(x ^ y ^ 1 for x, y in pairs),))

    def select(self, condition: Any, a: Any, b: Any) -> Any:
        if isinstance(condition, int):
            return a if condition else b
        [holds] = condition.bits(1)
        return self.bitwise(lambda x, y: self.algebra.select(holds, x, y), a, b)

    def divide(self, a: Any, b: Any) -> tuple[Any, Any]:
        """Rounding down, for a divisor that is not zero."""
        if isinstance(a, int) and isinstance(b, int):
            return divmod(a, b)
        turned = self.less(b, 0)
        a, b = self.select(turned, -a, a), self.select(turned, -b, b)
        negative = self.less(a, 0)
        a = self.select(negative, ~a, a)
        quotient, rest = 0, 0
        for bit in reversed(self.to_bits(a, _signed_width(a) - 1)):
            rest = rest << 1 | bit
            fits = self.less(rest, b) ^ 1
            rest = self.select(fits, rest - b, rest) & (1 << _signed_width(b) - 1) - 1
            quotient = quotient << 1 | fits
        rest = self.select(negative, b - 1 - rest, rest)
        return self.select(negative, ~quotient, quotient), self.select(turned, -rest, rest)

    def look_up(self, entries: list[Any], index: Any) -> Any:
        width = (len(entries) - 1).bit_length()
        for bit in self.to_bits(index, width):
            pairs = zip(entries[::2], [*entries[1::2], 0], strict=False)
            entries = [self.select(bit, odd, even) for even, odd in pairs]
        return self.select(self.equal(index >> width, 0), entries[0] if entries else 0, 0)

    def never(self, condition: Any) -> bool:
        return self.algebra.is_surely_false(bits_of(condition, 1)[0])

    def constant(self, number: Any) -> int:
        """A number that the compiler found to be the same for all inputs."""
        bits = bits_of(number, _signed_width(number))
        first = tuple(self.algebra.sample(bit) & 1 for bit in bits)
        if self.algebra.is_abstract and not all(map(self.algebra.equal, bits, first)):
            raise Unknown("a constant comes from a call")
        value: int = self.number(first, True)
        return value

    def eighths(self, number: Any, angle: object) -> Any:
        raise Unknown("proofs cover only the angles that are multiples of π/4")

    def hadamard(self, machine: Machine, cell: Cell, bit: int) -> None:
        raise Unknown("proofs do not cover `apply h`")


def _trimmed(word: SymbolicWord) -> SymbolicWord:
    end = len(word)
    while end and not word[end - 1]:
        end -= 1
    return word[:end]
