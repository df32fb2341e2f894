"""Noticing that something is only XORs, though it is written with choices, sums or tables."""

from __future__ import annotations

from dataclasses import dataclass

from revc.mdd.bits import FALSE, is_constant, weigh
from revc.mdd.operations import Logic, Lookup


class NotAffine(Exception):
    pass


@dataclass(frozen=True)
class Affine:
    """A parity, as a mask of its inputs. `one` is the place of the constant in it."""

    mask: int
    one: int

    def __xor__(self, other: Affine) -> Affine:
        return Affine(self.mask ^ other.mask, self.one)

    def __and__(self, other: Affine) -> Affine:
        for a, b in ((self, other), (other, self)):
            if a.mask in (self.one, b.mask):
                return b
            if a.mask in (0, b.mask ^ self.one):
                return Affine(0, self.one)
        raise NotAffine


def affine_rows(table: tuple[int, ...], width: int) -> list[int] | None:
    """Masks over the index's bits, and then the constant one."""
    if any(x != table[0] ^ table[i & -i] ^ table[i & i - 1] for i, x in enumerate(table) if i):
        return None
    images = [*(table[1 << i] ^ table[0] for i in range(len(table).bit_length() - 1)), table[0]]
    return [weigh([image >> j & 1 for image in images]) for j in range(width)]


def as_xors(lookup: Lookup) -> Logic | None:
    entries, index = lookup.entries, lookup.index
    if lookup.controls or len(entries) != 1 << len(index) or not all(map(is_constant, entries)):
        return None
    if len(entries) > 3 and any(map(_odd, *entries[:4])):  # most tables end here
        return None
    if (rows := affine_rows(tuple(map(weigh, entries)), len(entries[0]))) is None:
        return None
    words = [tuple([x if row >> i & 1 else FALSE for row in rows]) for i, x in enumerate(index)]
    return Logic((((*words, entries[0]),),))


def _odd(*bits: int) -> int:
    return sum(bits) % 2
