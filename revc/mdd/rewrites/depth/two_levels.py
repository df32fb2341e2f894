"""Functions of four bits in two levels of ANDs. A function is its truth table."""

from __future__ import annotations

from functools import lru_cache
from itertools import combinations

from revc.mdd.algebra import Basis, subset_sums, variables

ONES = 0xFFFF
INPUTS = (0xAAAA, 0xCCCC, 0xF0F0, 0xFF00)
Tables = tuple[int, ...]
Level = list[tuple[int, int]]
"""The two factors of each AND."""


@lru_cache(maxsize=1024)
def two_levels(wanted: Tables, first: Tables, second: Tables) -> tuple[Level, Level]:
    """Few ANDs to add to the `first` and `second` levels, so that XORs give the wanted functions."""
    affine = Basis([ONES, *INPUTS])
    enough = [(INPUTS[0], INPUTS[1]), (INPUTS[2], INPUTS[3])]
    found = []
    for more in [[], *([pair] for pair in _products(affine).values()), enough]:
        factors = Basis([*affine.vectors, *first, *(a & b for a, b in more)])
        if (last := _last_level(wanted, factors, second)) is not None:
            found.append((more, last))
    return min(found, key=lambda levels: sum(map(len, levels)))


def _products(factors: Basis) -> dict[int, tuple[int, int]]:
    """Complementing a factor, or XORing one into the other, changes a product only by a factor."""
    sums = subset_sums(factors.vectors)[2::2]
    return {a & b: (a, b) for a, b in combinations(sums, 2) if a ^ b > max(a, b)}


def _last_level(wanted: Tables, factors: Basis, present: Tables) -> Level | None:
    known, products = Basis([*factors.vectors, *present]), _products(factors)
    goal, free, used = Basis([*known.vectors, *wanted]), len(known.vectors), 0
    for product in sorted(products, key=lambda product: goal.divide(product)[0] != 0):
        known.add(product)
    for rest, parts in map(known.divide, wanted):
        if rest:
            return None
        used |= parts
    return [products[known.vectors[i]] for i in variables(used) if i >= free]
