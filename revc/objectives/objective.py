"""The one object that ranks constructions, forms and plans."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, Protocol

from revc.circuit.block import ANY_TIME, Block
from revc.circuit.timeline import duration


class Figures(Protocol):
    """Of a whole circuit, or of one block. Each is only worked out if it is read."""

    @property
    def qubits(self) -> int: ...
    @property
    def toffoli(self) -> int: ...
    @property
    def toffoli_mean(self) -> float: ...
    @property
    def toffoli_depth(self) -> int: ...


class BlockFigures(NamedTuple):
    block: Block

    @property
    def qubits(self) -> int:
        return len(self.block.clean)

    @property
    def toffoli(self) -> int:
        return self.block.toffoli

    @property
    def toffoli_mean(self) -> float:
        return self.block.toffoli_mean

    @property
    def toffoli_depth(self) -> int:
        return duration(self.block)


@dataclass(frozen=True)
class Objective:
    minds_time: ClassVar[bool] = False
    """Spare qubits are spent to keep gates from waiting."""
    minimises_depth: ClassVar[bool] = False
    """So are Toffolis."""

    @property
    def time_allowed(self) -> int:
        """A Toffoli depth below which nothing is gained."""
        return 0

    def allowances_for(self, best: Figures, rivals: Sequence[Figures]) -> tuple[float, float]:
        """A range of `time_allowed`, around its own, in which the best stays so."""
        return ANY_TIME

    def rank(self, figures: Figures) -> tuple[float, ...]:
        """Lower is better."""
        raise NotImplementedError
