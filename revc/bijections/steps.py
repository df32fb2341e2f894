"""The kinds of step that change bits in place. Each says what some wires hold before and after."""

from __future__ import annotations

from dataclasses import dataclass

from revc.mdd.bits import Bits, Word
from revc.mdd.diagram import Node
from revc.mdd.operations import Logic, Term


@dataclass(frozen=True)
class InPlaceStep:
    wires: tuple[int, ...]
    """Positions in the assignment's target."""
    before: Bits
    after: Bits


@dataclass(frozen=True)
class XorStep(InPlaceStep):
    operand: Logic


@dataclass(frozen=True)
class SumStep(InPlaceStep):
    """Multiplies by an odd factor, and adds terms."""

    factor: Word
    terms: tuple[Term, ...]


@dataclass(frozen=True)
class LinearStep(InPlaceStep):
    cnots: tuple[tuple[int, int], ...]
    offsets: tuple[Bits, ...]
    """For each wire, the literals that are then XORed in."""


@dataclass(frozen=True)
class TableStep(InPlaceStep):
    table: tuple[int, ...]
    """Indexed by the wires, and above them the parameters."""
    parameters: Bits
    nodes: tuple[Node, ...]
    """How the source works it out."""
