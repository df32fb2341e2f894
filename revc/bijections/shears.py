"""Any permutation as shears, each of which XORs a function of the other wires into one wire."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from revc.mdd import algebra


class Shear(NamedTuple):
    wire: int
    flips: tuple[int, ...]
    """For each value of all wires, whether this one flips."""

    @property
    def polynomial(self) -> algebra.Polynomial:
        return frozenset(m for m, c in enumerate(algebra.from_truth_table(list(self.flips))) if c)


def shears_for(table: Sequence[int], width: int, first: int) -> list[Shear]:
    """At most two for each wire (De Vos and Van Rentergem, "Young subgroups for reversible
    computers"). Wires that need only one go first. The index may have operands on top.
    """
    rest = [x >> width << width | y for x, y in enumerate(table)]
    waiting = [(first + i) % width for i in range(width)]
    before, after = [], []
    while waiting:
        direct = [s for wire in waiting if (s := _direct(rest, wire))]
        if direct:
            opening = min(direct, key=lambda shear: algebra.degree(shear.polynomial))
            wire, middle = opening.wire, [y >> opening.wire & 1 for y in rest]
        else:
            wire, middle = waiting[0], _colouring(rest, 1 << waiting[0])
        waiting.remove(wire)
        early, late, inner = [0] * len(rest), [0] * len(rest), [0] * len(rest)
        for x, y in enumerate(rest):
            early[x], late[y] = x >> wire & 1 ^ middle[x], y >> wire & 1 ^ middle[x]
            inner[x ^ early[x] << wire] = y ^ late[y] << wire
        before.append(Shear(wire, tuple(early)))
        after.append(Shear(wire, tuple(late)))
        rest = inner
    return [shear for shear in before + after[::-1] if any(shear.flips)]


def _direct(table: list[int], wire: int) -> Shear | None:
    """The shear that gives a wire its last value at once, if there is one."""
    if all((y ^ table[x ^ 1 << wire]) >> wire & 1 for x, y in enumerate(table)):
        return Shear(wire, tuple([(x ^ y) >> wire & 1 for x, y in enumerate(table)]))
    return None


def _colouring(table: list[int], bit: int) -> list[int]:
    """Two colours, which differ for inputs, and for outputs, that differ in just this bit."""
    inverse = {y: x for x, y in enumerate(table)}
    colours = [-1] * len(table)
    for x in range(len(table)):
        while colours[x] < 0:
            colours[x], colours[x ^ bit] = 0, 1
            x = inverse[table[x ^ bit] ^ bit]
    return colours
