"""What there is to compile, whatever kind of file it came from."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from revc.circuit.registers import Register
from revc.limits import Limits
from revc.mdd.diagram import Diagram

if TYPE_CHECKING:
    from revc.elaborate.program import Elaborated
    from revc.reference.outcome import Reference


@dataclass(frozen=True)
class LoadedProgram:
    name: str
    diagrams: list[Diagram]
    """Of the same computation. If one has every call inlined, it is the last."""
    registers: list[Register]
    reference: Reference
    limits: Limits
    lean_diagrams: Callable[[], list[Diagram]] = list
    """More of them, which trade Toffolis for qubits."""
    under_control: Callable[[], Elaborated] | None = None
    """The source elaborated anew, under a bit before its registers. Hardware has none."""
