"""From a diagram to the cheapest circuit that was asked for."""

from __future__ import annotations

from revc.circuit.clifford_t import lowered
from revc.circuit.flat import Layout
from revc.errors import RevcError, UsageError
from revc.pipeline.budget import Budget
from revc.pipeline.library import RoutineLibrary
from revc.pipeline.loading import LoadedProgram
from revc.pipeline.plain import plain_circuit
from revc.pipeline.request import Request
from revc.planning.resources import Resources
from revc.synthesis.emitter import Emitted

__all__ = ["GATE_SETS", "Request", "budget_for", "build", "in_gate_set"]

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


def build(program: LoadedProgram, request: Request, resources: Resources) -> Emitted:
    if not request.has_budget:
        library = RoutineLibrary(program.diagrams, request, resources)
        return plain_circuit(program.diagrams, program.registers, request.planner, library)
    budget = budget_for(program, request, resources)
    if request.qubits in (None, "min"):
        return budget.smallest()
    return budget.within(int(request.qubits or 0))


def budget_for(program: LoadedProgram, request: Request, resources: Resources) -> Budget:
    library = RoutineLibrary(program.diagrams, request, resources)
    return library.budget(program.diagrams, program.registers, program.lean_diagrams)
