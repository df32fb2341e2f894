"""The kinds of step that change bits in place. Each says what some wires hold before and after."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from revc.mdd.bits import Bits, Literal, Word
from revc.mdd.diagram import Node
from revc.mdd.operations import Controlled, Logic, Term


@dataclass(frozen=True)
class _Step:
    wires: tuple[int, ...]
    """Positions in the assignment's target."""
    before: Bits
    after: Bits


@dataclass(frozen=True)
class XorStep(_Step):
    operand: Logic


@dataclass(frozen=True)
class SumStep(_Step):
    """Multiplies by an odd factor, and adds terms."""

    factor: Word
    terms: tuple[Term, ...]


@dataclass(frozen=True)
class LinearStep(_Step):
    cnots: tuple[tuple[int, int], ...]
    offsets: tuple[Bits, ...]
    """For each wire, the literals that are then XORed in."""


@dataclass(frozen=True)
class TableStep(_Step):
    table: tuple[int, ...]
    """Indexed by the wires, and above them the parameters."""
    parameters: Bits
    nodes: tuple[Node, ...]
    """How the source works it out."""


@dataclass(frozen=True)
class NodeStep(_Step):
    """The source does this in place already."""

    operation: Controlled


class Route(NamedTuple):
    first: Bits
    """What each wire of the target must start with."""
    steps: list[InPlaceStep]
    last: Bits


@dataclass(frozen=True)
class ChoiceStep(_Step):
    condition: Literal
    then: Route
    otherwise: Route


InPlaceStep = XorStep | SumStep | LinearStep | TableStep | NodeStep | ChoiceStep
