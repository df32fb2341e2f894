"""Numbering symbolic bits, so that those of two algebras can stand for each other."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from revc.checks.proof.symbolic_bits import BitAlgebra, SymbolicBit
from revc.mdd.bits import Literal


class Terms:
    """A literal is twice a bit's number, plus 1 for its negation. Number 0 is the constant."""

    def __init__(self, algebra: BitAlgebra, bits: Iterable[SymbolicBit] = ()) -> None:
        self._algebra = algebra
        self._bits: list[SymbolicBit] = []
        self._literals: dict[SymbolicBit, Literal] = {}
        for bit in (0, *bits):
            self.add(bit)

    def __len__(self) -> int:
        return len(self._bits)

    def __getitem__(self, literal: Literal) -> SymbolicBit:
        return self._bits[literal >> 1] ^ literal & 1

    def add(self, bit: SymbolicBit) -> Literal:
        if (literal := self.find(bit)) is None:
            literal = 2 * len(self._bits)
            self._literals[bit & ~1] = literal ^ bit & 1
            self._bits.append(bit)
            self.__dict__.pop("_by_sample", None)
        return literal

    def find(self, bit: SymbolicBit) -> Literal | None:
        literal = self._literals.get(bit & ~1)
        return None if literal is None else literal ^ bit & 1

    def find_equal(self, bit: SymbolicBit) -> Literal | None:
        """Also one that is written otherwise, and proved to be the same."""
        if (literal := self.find(bit)) is not None:
            return literal
        alike = self._by_sample.get(self._algebra.sample(bit), ())
        return next((x for x in alike if self._algebra.equal(self[x], bit)), None)

    @cached_property
    def _by_sample(self) -> dict[int, list[Literal]]:
        literals = defaultdict(list)
        for literal in range(2 * len(self._bits)):
            literals[self._algebra.sample(self[literal])].append(literal)
        return literals
