"""From a diagram to the cheapest circuit that was asked for."""

from __future__ import annotations

from revc.circuit.clifford_t import lowered
from revc.circuit.flat import Layout
from revc.circuit.registers import Register
from revc.errors import RevcError, UsageError
from revc.mdd.diagram import Diagram
from revc.pipeline.library import RoutineLibrary
from revc.pipeline.plain import plain_circuit
from revc.pipeline.request import Request
from revc.planning.resources import Resources
from revc.synthesis.emitter import Emitted

__all__ = ["GATE_SETS", "Request", "build", "in_gate_set"]

GATE_SETS = ("toffoli", "clifford+t")


def in_gate_set(layout: Layout, gates: str) -> Layout:
    if gates not in GATE_SETS:
        raise UsageError(f"there is no gate set `{gates}`", hint="use `toffoli` or `clifford+t`")
    if gates == "toffoli":
        return layout
    layout = lowered(layout)
    if left := list(layout.controlled_gates()):
        hint = "allow one more qubit, to hold its condition"
        raise RevcError(f"`{left[0]}` has no Clifford+T form on these qubits", hint=hint)
    return layout


def build(
    diagrams: list[Diagram], registers: list[Register], request: Request, resources: Resources
) -> Emitted:
    library = RoutineLibrary(diagrams, request, resources)
    if not request.has_budget:
        return plain_circuit(diagrams, registers, request.planner, library)
    budget = library.budget(diagrams, registers)
    if request.qubits in (None, "min"):
        return budget.smallest()
    return budget.within(int(request.qubits or 0))
