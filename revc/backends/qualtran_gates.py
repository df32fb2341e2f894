"""Gates and registers in Qualtran's terms. Importing this loads Qualtran."""

from __future__ import annotations

from typing import Any

import cirq
import numpy as np
import qualtran
from qualtran.bloqs import basic_gates as gates
from qualtran.bloqs.mcmt import And
from qualtran.bloqs.mcmt.classically_controlled import ClassicallyControlled
from qualtran.cirq_interop import CirqGateAsBloqBase

from revc.circuit.gates import Gate
from revc.circuit.parts import Kind
from revc.circuit.registers import Register


class CCZ(CirqGateAsBloqBase):  # type: ignore[misc]
    """It counts as a Toffoli. Qualtran's own takes an ancilla and a measurement."""

    cirq_gate = cirq.CCZ

    def decompose_bloq(self) -> Any:
        raise qualtran.DecomposeTypeError(f"{self} is atomic")

    def build_call_graph(self, ssa: object) -> dict[Any, int]:
        return {gates.Toffoli(): 1}

    def on_classical_vals(self, q: Any) -> dict[str, Any]:
        return {"q": q}

    def basis_state_phase(self, q: Any) -> int | None:
        return -1 if all(q) else None

    def adjoint(self) -> CCZ:
        return self

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CCZ)

    def __hash__(self) -> int:
        return hash(CCZ)

    def __repr__(self) -> str:
        return "CCZ"

    __str__ = __repr__


class FixUp(ClassicallyControlled):  # type: ignore[misc]
    """A gate that depends on a measurement. It counts as that gate."""

    def build_call_graph(self, ssa: object) -> dict[Any, int]:
        return {self.subbloq: 1}


BLOQS = {
    Gate.X: gates.XGate(),
    Gate.CX: gates.CNOT(),
    **dict.fromkeys((Gate.CCX, Gate.UNAND), gates.Toffoli()),
    Gate.AND: And(),
    Gate.UNAND_BY_MEASURING: And().adjoint(),
    Gate.SWAP: gates.TwoBitSwap(),
    Gate.CSWAP: gates.TwoBitCSwap(),
    Gate.Z: gates.ZGate(),
    Gate.CZ: gates.CZ(),
    Gate.CCZ: CCZ(),
    Gate.H: gates.Hadamard(),
    Gate.S: gates.SGate(),
    Gate.SDG: gates.SGate().adjoint(),
    Gate.T: gates.TGate(),
    Gate.TDG: gates.TGate().adjoint(),
    Gate.MEASURE: gates.MeasureX(),
}


def bloq_for(kind: Kind) -> Any:
    """Its registers take the gate's wires in order."""
    if kind.angle is None:
        bloq = BLOQS[kind.gate]
    else:
        turning = gates.ZPowGate if kind.gate is Gate.P else gates.GlobalPhase
        bloq = turning(exponent=float(2 * kind.angle.in_turns(20)))
    if kind.controls:
        return bloq.controlled(qualtran.CtrlSpec(cvs=np.ones(kind.controls, int)))
    return bloq


def fix_up(bloq: Any) -> FixUp:
    return FixUp(bloq, qualtran.CtrlSpec(qualtran.CBit()))


def register_for(register: Register, is_adjoint: bool) -> Any:
    if register.signed:
        dtype = qualtran.QInt(register.width)
    else:
        dtype = qualtran.QUInt(register.width) if register.width > 1 else qualtran.QBit()
    one_side = qualtran.Side.LEFT if is_adjoint else qualtran.Side.RIGHT
    side = one_side if register.out else qualtran.Side.THRU
    return qualtran.Register(register.name, dtype, register.shape, side)
