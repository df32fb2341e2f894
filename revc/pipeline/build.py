"""From a diagram to the cheapest circuit that was asked for."""

from __future__ import annotations

from numbers import Real

from revc.circuit.clifford_t import lowered
from revc.circuit.flat import Layout
from revc.errors import RevcError, UsageError
from revc.loading.program import LoadedProgram
from revc.planning.resources import Resources
from revc.search.entry import EntrySearch
from revc.search.request import Request
from revc.synthesis.emitted import Emitted

__all__ = ["GATE_SETS", "Request", "build", "in_gate_set", "search_for"]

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


def search_for(program: LoadedProgram, request: Request, resources: Resources) -> EntrySearch:
    parts = program.name, program.diagrams, program.registers, program.lean_diagrams
    return EntrySearch(*parts, request, resources)


def build(program: LoadedProgram, request: Request, resources: Resources) -> Emitted:
    with program.limits.stack():
        return search_for(program, request, resources).answer().circuit
