"""From a diagram to the cheapest circuit that was asked for."""

from __future__ import annotations

from math import inf
from numbers import Real

from revc.circuit.clifford_t import lowered
from revc.circuit.flat import Layout
from revc.errors import RevcError, UsageError
from revc.pipeline.budget import Budget
from revc.pipeline.hurrying import spread_out
from revc.pipeline.library import RoutineLibrary
from revc.pipeline.loaded import LoadedProgram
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


def check_precision(precision: float | None, gates: str) -> None:
    if precision is not None and not (isinstance(precision, Real) and 0 < precision < 1):
        raise UsageError(
            f"`precision` cannot be {precision!r}", hint="give a number between 0 and 1, like 1e-6"
        )
    if precision is not None and gates != "clifford+t":
        raise UsageError("only Clifford+T gates need a precision", hint="add `--gates clifford+t`")


def build(program: LoadedProgram, request: Request, resources: Resources) -> Emitted:
    library = RoutineLibrary(program.diagrams, request, resources)
    if not request.wants_speed:
        usual, qubits = _usual(program, request, library)
        return spread_out(usual, library, qubits) if qubits else usual
    with library.attempt(inf, 0.5):
        usual, qubits = _usual(program, request, library)
    emitted = library.hurrying(usual, program.diagrams, qubits).within(request.depth or 0)
    if request.depth is not None and (least := emitted.cost.toffoli_depth) > request.depth:
        raise too_deep(request, least)
    return emitted


def _usual(
    program: LoadedProgram, request: Request, library: RoutineLibrary
) -> tuple[Emitted, int | None]:
    """The circuit with the fewest Toffolis, and the most qubits that another may take."""
    if not request.has_budget:
        return plain_circuit(program.diagrams, program.registers, request.planner, library), None
    budget = library.budget(program.diagrams, program.registers, program.lean_diagrams)
    if request.qubits in (None, "min"):
        smallest = budget.smallest()
        return smallest, smallest.layout.qubits
    qubits = int(request.qubits or 0)
    return budget.within(qubits), qubits


def too_deep(request: Request, least: int) -> RevcError:
    ways = ["raise `--depth`"]
    ways += ["raise `--qubits`"] * request.has_budget + ["allow `--measure`"] * (
        not request.measures
    )
    message = f"a Toffoli depth of {request.depth:,} was not found; the least reached is {least:,}"
    return RevcError(message, hint=", or ".join(ways))


def budget_for(program: LoadedProgram, request: Request, resources: Resources) -> Budget:
    library = RoutineLibrary(program.diagrams, request, resources)
    return library.budget(program.diagrams, program.registers, program.lean_diagrams)
