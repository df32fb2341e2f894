"""A circuit as a tree of named parts, for tools that count by a call graph."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from revc.angles import Angle
from revc.circuit.gates import Gate


class Kind(NamedTuple):
    gate: Gate
    controls: int = 0
    angle: Angle | None = None


@dataclass(eq=False)
class CircuitPart:
    name: str
    gates: Counter[Kind] = field(default_factory=Counter)
    """Its own."""
    calls: Counter[CircuitPart] = field(default_factory=Counter)
