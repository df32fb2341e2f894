"""Computing a value on its operands' own wires, to be undone after use."""

from __future__ import annotations

from collections.abc import Iterable

from revc.mdd.bits import Bits, Literal
from revc.mdd.formulas import at_position
from revc.mdd.operations import Logic
from revc.synthesis.builder import Builder, NoRoom
from revc.synthesis.logic.controls import affine, toggle


def formula_on_operands(b: Builder, logic: Logic, width: int, busy: set[int]) -> Bits:
    """Each bit needs a term of its own that it is linear in, such as `g` in `(e & (f ^ g)) ^ g`.
    For an XOR of shifts this is Gaussian elimination. The `busy` wires are left alone.
    """
    basis = _Basis(b, busy)
    held = []
    for position in range(width):
        products, linear = at_position(logic.formula, position)
        controls = [[basis.hold(factor) for factor in factors] for factors in products]
        held.append(basis.hold(linear, to_change=bool(products)))
        for literals in controls:
            toggle(b, literals, held[-1])
    return tuple(held)


class _Basis:
    """Tracks how each wire's first value is made up of what the wires hold now."""

    def __init__(self, b: Builder, busy: set[int]) -> None:
        self.b = b
        self.fixed = set(busy)
        self.lost: set[int] = set()
        """Wires that have had a product added, so that their parity is gone."""
        self.recipes: dict[int, set[int]] = {}
        self.used_in: dict[int, set[int]] = {}

    def hold(self, parity: Iterable[Literal], to_change: bool = False) -> Literal:
        """Put a parity of first values on a wire, which is then fixed."""
        firsts, negated = affine(parity)
        wires: set[int] = set()
        for first in firsts:
            self.used_in.setdefault(first, {first})
            wires ^= self.recipes.setdefault(first, {first})
        free = wires - self.fixed
        if not self.lost.isdisjoint(wires) or (not free and (to_change or len(wires) > 1)):
            raise NoRoom
        if not wires:
            return negated
        pivot = min(free or wires, key=lambda wire: (len(self.used_in[wire]), wire))
        others = wires - {pivot}
        for wire in sorted(others):
            self.b.cx(wire << 1, pivot << 1)
            self.used_in[wire] ^= self.used_in[pivot]
        for first in self.used_in[pivot]:
            self.recipes[first] ^= others
        self.fixed.add(pivot)
        self.lost.update([pivot] * to_change)
        return pivot << 1 | negated
