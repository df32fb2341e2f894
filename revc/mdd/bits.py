"""Literals, and words made of them.

A literal is an integer: twice a bit's number, plus one if it is negated. Bit 0 is always zero,
so 0 and 1 are the constants. Slices, shifts, rotations and complements only rearrange literals.
"""

from collections.abc import Iterable
from functools import reduce
from operator import or_
from typing import NamedTuple

Literal = int
Bits = tuple[Literal, ...]
"""Least significant first."""

FALSE: Literal = 0
TRUE: Literal = 1


def constant_bits(value: int, width: int) -> Bits:
    """The low bits of a number, in two's complement."""
    return tuple(map(int, bin(value & ((1 << width) - 1) | 1 << width)[:2:-1]))


def is_constant(bits: Bits) -> bool:
    return max(bits, default=FALSE) <= TRUE


def any_negated(bits: Bits) -> bool:
    return bool(reduce(or_, bits, 0) & 1)


def complement(bits: Bits) -> Bits:
    return tuple([literal ^ 1 for literal in bits])


def numbers(words: Iterable[Bits]) -> set[int]:
    """The bits that some words mention, without constants or negation."""
    found = {literal >> 1 for word in words for literal in word}
    found.discard(0)
    return found


def width_for(low: int, high: int) -> int:
    """Bits for a range: two's complement if it has negative numbers, else unsigned."""
    if low >= 0:
        return high.bit_length()
    return max((~low).bit_length(), max(high, 0).bit_length()) + 1


def weigh(flags: Iterable[object]) -> int:
    """The number whose bits, from the least significant, are set where the flags are true."""
    return int("".join(["1" if flag else "0" for flag in flags])[::-1] or "0", 2)


class Word(NamedTuple):
    """Bits read as an integer."""

    bits: Bits
    signed: bool = False

    def resized(self, width: int) -> Bits:
        fill = self.bits[-1] if self.signed else FALSE
        return self.bits[:width] + (fill,) * (width - len(self.bits))

    def trimmed(self) -> "Word":
        """The same number without needless bits on top."""
        bits, end = self.bits, len(self.bits)
        signed = self.signed and bits[-1] != FALSE
        if signed:
            while end > 1 and bits[end - 1] == bits[end - 2]:
                end -= 1
        else:
            while end and bits[end - 1] == FALSE:
                end -= 1
        return Word(bits[:end], signed)

    def cut(self, width: int) -> "Word":
        """A word that is the same modulo 2 ** width."""
        return Word(self.bits[:width]).trimmed() if len(self.bits) >= width else self

    def low_zeros(self) -> int:
        return next((i for i, literal in enumerate(self.bits) if literal), len(self.bits))

    def bounds(self) -> tuple[int, int]:
        bits = self.bits
        if bits and min(bits) > TRUE:
            low, high = 0, (1 << len(bits)) - 1
        else:
            low, high = weigh([literal == TRUE for literal in bits]), weigh(bits)
        if not self.signed:
            return low, high
        top = 1 << (len(bits) - 1)
        return low % top - (high & top), high % top - (low & top)
