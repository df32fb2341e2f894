"""The variables' current bits."""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass

from revc.elaborate.state.values import Place, Type
from revc.errors import Span
from revc.mdd.bits import TRUE, Bits, Literal, Word


@dataclass(frozen=True, eq=False)
class Condition:
    """The run-time conditions around some code. Each branch has its own, compared by identity."""

    holds: Literal = TRUE
    is_faithful: bool = True
    """False in code that also runs where the source would skip it, so its assertions may fail."""
    is_transparent: bool = False
    """Its nodes are to be taken apart, so large calls are inlined and nothing is done in place."""

    @property
    def is_certain(self) -> bool:
        """The source runs this code on every input."""
        return self.holds == TRUE and self.is_faithful


class Memory:
    """A slot is one bit of a variable. It holds a literal, which updates replace."""

    def __init__(self) -> None:
        self.registers = 0
        """The entry point's registers take so many of the first slots."""
        self.last_mixing: Span | None = None
        """The last statement that may have moved bits between a `var` and a register."""
        self.var_bits: set[int] = set()
        """Those that came of changing a `var` in place."""
        self.asserted: list[tuple[Literal, Literal]] = []
        """Conditions, each with what is asserted under it."""
        self._literals: list[Literal] = []
        self._owned: list[bool] = []
        """A `var` is a view of its value until it is first changed in place."""
        self._declared_under: list[Condition | None] = []
        """None for a parameter or a `local`, which must stay as it is where a condition fails."""

    def copy(self) -> Memory:
        other = Memory()
        vars(other).update({name: copy(part) for name, part in vars(self).items()})
        return other

    def allocate(self, declared: Type, bits: Bits, var_under: Condition | None = None) -> Place:
        first = len(self._literals)
        self._literals += bits
        self._owned += [var_under is None] * declared.width
        self._declared_under += [var_under] * declared.width
        return Place(tuple(range(first, first + declared.width)), declared.signed)

    def is_declared_under(self, place: Place, condition: Condition) -> bool:
        return all(self._declared_under[slot] is condition for slot in place.slots)

    def is_all_var(self, place: Place) -> bool:
        return all(map(self._declared_under.__getitem__, place.slots))

    def has_var(self, place: Place) -> bool:
        return any(map(self._declared_under.__getitem__, place.slots))

    def bits(self, place: Place) -> Bits:
        return tuple(map(self._literals.__getitem__, place.slots))

    def word(self, place: Place) -> Word:
        return Word(self.bits(place), place.signed)

    def views(self, place: Place) -> Place:
        """The slots whose bits are on another value's wires."""
        owned, literals = self._owned, self._literals
        return Place(tuple([s for s in place.slots if not owned[s] and literals[s] > TRUE]))

    def store(self, place: Place, bits: Bits, owned: bool = True) -> None:
        for slot, literal in zip(place.slots, bits, strict=True):
            self._literals[slot] = literal
            self._owned[slot] = owned
            if owned and self._declared_under[slot]:
                self.var_bits.add(literal >> 1)

    def flip(self, slot: int) -> None:
        self._literals[slot] ^= 1

    def swap(self, left: Place, right: Place) -> None:
        literals, owned = self._literals, self._owned
        for a, b in zip(left.slots, right.slots, strict=True):
            literals[a], literals[b] = literals[b], literals[a]
            owned[a], owned[b] = owned[b], owned[a]
