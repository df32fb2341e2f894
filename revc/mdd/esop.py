"""A truth table as an XOR of products, by a pseudo-Kronecker expansion (Sasao, 1993).

A table is an integer with a bit for each input, whose last variable picks the upper half.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from revc.mdd.bits import TRUE, Bits


class TooIrregular(Exception):
    """The tables have more different cofactors than were allowed."""


class _Expansion(NamedTuple):
    products: int
    factors: int
    """Of all the products together."""
    branches: tuple[tuple[int | None, int], ...] = ()
    """Smaller tables, each with the value of the last variable that it needs, if any."""


@cache
def variable_tables(count: int) -> tuple[int, ...]:
    if not count:
        return ()
    half = 1 << count - 1
    return (*[x | x << half for x in variable_tables(count - 1)], (1 << half) - 1 << half)


class Expander:
    """Remembers cofactors from one table to the next."""

    def __init__(self, most_cofactors: int) -> None:
        self._most_cofactors = most_cofactors
        self._known: dict[tuple[int, int], _Expansion] = {}

    def count(self, table: int, variables: int) -> int:
        return self._expansion(table, variables).products

    def products(self, table: int, variables: Bits) -> Iterator[tuple[Bits, ...]]:
        """Each is an AND of parities, and each parity an XOR of literals."""
        if table and not (branches := self._expansion(table, len(variables)).branches):
            odd = [x for i, x in enumerate(variables) if (table >> (1 << i) ^ table) & 1]
            yield ((odd[0] ^ table & 1, *odd[1:]) if odd else (TRUE,),)
        for value, rest in branches if table else ():
            factor = () if value is None else ((variables[-1] ^ value ^ 1,),)
            for product in self.products(rest, variables[:-1]):
                yield factor if factor and product == ((TRUE,),) else factor + product

    def _expansion(self, table: int, variables: int) -> _Expansion:
        if (key := (table, variables)) not in self._known:
            if len(self._known) >= self._most_cofactors:
                raise TooIrregular
            self._known[key] = self._cheapest(table, variables)
        return self._known[key]

    def _cheapest(self, table: int, variables: int) -> _Expansion:
        """Any two of the cofactors and their XOR will do. A parity is one factor, and free."""
        ones = (1 << (1 << variables)) - 1
        if table in (0, ones):
            return _Expansion(table & 1, 0)
        affine = ones * (table & 1)
        for i, variable in enumerate(variable_tables(variables)):
            affine ^= variable * ((table >> (1 << i) ^ table) & 1)
        if table == affine:
            return _Expansion(1, 1)
        half = 1 << variables - 1
        low, high = table & ones >> half, table >> half
        a, b, c = (self._expansion(x, variables - 1) for x in (low, high, low ^ high))
        products, factors = a.products + b.products, a.factors + b.factors
        ways = [_Expansion(products, factors + products, ((0, low), (1, high)))]
        for value, base, part in (1, low, a), (0, high, b):
            products, factors = part.products + c.products, part.factors + c.factors + c.products
            ways.append(_Expansion(products, factors, ((None, base), (value, low ^ high))))
        return min(ways, key=lambda way: way.factors - way.products)
