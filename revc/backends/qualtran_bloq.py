"""A circuit as a Qualtran `Bloq`. Importing this loads Qualtran."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
import qualtran
from qualtran.bloqs import basic_gates as gates
from qualtran.bloqs.mcmt import And
from qualtran.resource_counting import QubitCount

from revc.circuit.flat import Layout
from revc.circuit.gates import Gate
from revc.circuit.parts import CircuitPart, Kind
from revc.circuit.registers import Register

BLOQS = {
    Gate.X: gates.XGate(),
    Gate.CX: gates.CNOT(),
    **dict.fromkeys((Gate.CCX, Gate.UNAND, Gate.CCZ), gates.Toffoli()),
    Gate.AND: And(),
    Gate.UNAND_BY_MEASURING: And().adjoint(),
    Gate.SWAP: gates.TwoBitSwap(),
    Gate.CSWAP: gates.TwoBitCSwap(),
    Gate.Z: gates.ZGate(),
    Gate.CZ: gates.CZ(),
    Gate.H: gates.Hadamard(),
    Gate.S: gates.SGate(),
    Gate.SDG: gates.SGate().adjoint(),
    Gate.T: gates.TGate(),
    Gate.TDG: gates.TGate().adjoint(),
    Gate.MEASURE: gates.MeasureX(),
}


class Routine(qualtran.Bloq):  # type: ignore[misc]
    """A node of the call graph. It has counts, and no wires."""

    signature = qualtran.Signature([])

    def __init__(self, part: CircuitPart) -> None:
        self._part = part

    def build_call_graph(self, ssa: object) -> Counter[Any]:
        calls = Counter[Any]({Routine(part): times for part, times in self._part.calls.items()})
        for kind, times in self._part.gates.items():
            calls[_bloq_for(kind)] += times
        return calls

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Routine) and self._part is other._part

    def __hash__(self) -> int:
        return hash(self._part)

    def __repr__(self) -> str:
        return self._part.name

    __str__ = __repr__


class CircuitBloq(Routine):
    """An `out` register only leaves it. Its ancillas are its own."""

    def __init__(
        self, part: CircuitPart, layout: Layout, run: Callable[..., dict[str, Any]]
    ) -> None:
        super().__init__(part)
        self._layout, self._run = layout, run

    @cached_property
    def signature(self) -> Any:
        return qualtran.Signature(list(map(_register_for, self._layout.registers)))

    def my_static_costs(self, cost_key: object) -> Any:
        return self._layout.qubits if isinstance(cost_key, QubitCount) else NotImplemented

    def on_classical_vals(self, **given: Any) -> dict[str, Any]:
        values = self._run(**{name: np.asarray(value).tolist() for name, value in given.items()})
        return {
            r.name: _array(values[r.name], r) if r.shape else values[r.name]
            for r in self._layout.registers
        }


def _array(values: Any, register: Register) -> Any:
    return np.array(values, np.int64 if register.width < 64 else object)


def _register_for(register: Register) -> Any:
    if register.signed:
        dtype = qualtran.QInt(register.width)
    else:
        dtype = qualtran.QUInt(register.width) if register.width > 1 else qualtran.QBit()
    side = qualtran.Side.RIGHT if register.out else qualtran.Side.THRU
    return qualtran.Register(register.name, dtype, register.shape, side)


def _bloq_for(kind: Kind) -> Any:
    if kind.angle is None:
        bloq = BLOQS[kind.gate]
    else:
        turning = gates.ZPowGate if kind.gate is Gate.P else gates.GlobalPhase
        bloq = turning(exponent=float(2 * kind.angle.in_turns(20)))
    return (
        bloq.controlled(qualtran.CtrlSpec(cvs=np.ones(kind.controls, int)))
        if kind.controls
        else bloq
    )
