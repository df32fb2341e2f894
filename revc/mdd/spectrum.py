"""Integer functions of low degree in some bits, as weighted sums of parities (Walsh spectra)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from revc.mdd.bits import TRUE, Literal

HIGHEST_DEGREE = 3
"""A product of so many bits takes 2 ** degree - 1 parities."""
ONE = 1 << HIGHEST_DEGREE
"""The denominator of the coefficients, which are whole up to that degree."""
MOST_TERMS = 1 << 14
NO_BITS: frozenset[int] = frozenset()


class TooManyTerms(Exception):
    pass


class Spectrum(NamedTuple):
    terms: dict[frozenset[int], int]
    """For a set of bits, the coefficient of the sign that is -1 where their parity is odd."""
    degree: int
    """A parity counts as one bit."""
    low: int
    high: int

    @staticmethod
    def constant(number: int) -> Spectrum:
        return Spectrum({NO_BITS: number * ONE} if number else {}, 0, number, number)

    @staticmethod
    def of(literal: Literal) -> Spectrum:
        if literal <= TRUE:
            return Spectrum.constant(literal)
        half = ONE // 2
        return Spectrum(
            {NO_BITS: half, frozenset([literal >> 1]): half if literal & 1 else -half}, 1, 0, 1
        )

    @staticmethod
    def total(parts: Iterable[tuple[int, Spectrum]]) -> Spectrum:
        """Each times its weight."""
        terms: Counter[frozenset[int]] = Counter()
        degree = low = high = 0
        for weight, part in parts:
            for bits, coefficient in part.terms.items():
                terms[bits] += weight * coefficient
            ends = weight * part.low, weight * part.high
            degree, low, high = max(degree, part.degree), low + min(ends), high + max(ends)
        return _tidied(terms, degree, low, high)

    def times(self, other: Spectrum) -> Spectrum:
        corners = [a * b for a in (self.low, self.high) for b in (other.low, other.high)]
        return self._product(other, self.degree + other.degree, min(corners), max(corners))

    def as_sign(self) -> Spectrum:
        """Of a bit: -1 where it is set, and otherwise 1."""
        return Spectrum.total([(1, Spectrum.constant(1)), (-2, self)])

    def xor(self, other: Spectrum) -> Spectrum:
        """Of two bits."""
        left, right = self.as_sign(), other.as_sign()
        is_with_parity = 1 in (len(left.terms), len(right.terms))
        degrees = left.degree, right.degree
        sign = left._product(right, max(degrees) if is_with_parity else sum(degrees), -1, 1)
        twice = Spectrum.total([(1, Spectrum.constant(1)), (-1, sign)])
        return Spectrum({bits: c // 2 for bits, c in twice.terms.items()}, sign.degree, 0, 1)

    def _product(self, other: Spectrum, degree: int, low: int, high: int) -> Spectrum:
        if degree > HIGHEST_DEGREE:
            degree = len(NO_BITS.union(*self.terms, *other.terms))
        if degree > HIGHEST_DEGREE or len(self.terms) * len(other.terms) > ONE * MOST_TERMS:
            raise TooManyTerms
        terms: Counter[frozenset[int]] = Counter()
        for left, a in self.terms.items():
            for right, b in other.terms.items():
                terms[left ^ right] += a * b
        return _tidied({bits: c // ONE for bits, c in terms.items()}, degree, low, high)


def _tidied(terms: dict[frozenset[int], int], degree: int, low: int, high: int) -> Spectrum:
    terms = {bits: coefficient for bits, coefficient in terms.items() if coefficient}
    if len(terms) > MOST_TERMS:
        raise TooManyTerms
    mean = terms.get(NO_BITS, 0)
    swing = sum(map(abs, terms.values())) - abs(mean)
    return Spectrum(
        terms, degree, max(low, -((swing - mean) // ONE)), min(high, (mean + swing) // ONE)
    )
