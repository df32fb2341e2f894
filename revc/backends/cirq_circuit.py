"""Cirq circuits."""

from __future__ import annotations

from collections import defaultdict

import cirq

from revc.backends.names import ancilla_register
from revc.circuit.flat import Layout
from revc.circuit.gates import Gate
from revc.circuit.schedule import timed_rows

GATES: dict[int, cirq.Gate] = {
    Gate.X: cirq.X,
    Gate.CX: cirq.CNOT,
    **dict.fromkeys((Gate.CCX, Gate.AND, Gate.UNAND), cirq.TOFFOLI),
    Gate.SWAP: cirq.SWAP,
    Gate.CSWAP: cirq.FREDKIN,
    Gate.Z: cirq.Z,
    Gate.CZ: cirq.CZ,
    Gate.CCZ: cirq.CCZ,
    Gate.H: cirq.H,
    Gate.S: cirq.S,
    Gate.SDG: cirq.S**-1,
    Gate.T: cirq.T,
    Gate.TDG: cirq.T**-1,
}


def qubits_of(layout: Layout) -> dict[str, list[cirq.Qid]]:
    """Each register's qubits, least significant first, and then the ancillas'."""
    sizes = {r.name: r.size for r in layout.registers} | dict(ancilla_register(layout))
    return {name: [cirq.NamedQubit(f"{name}[{i}]") for i in range(n)] for name, n in sizes.items()}


def to_cirq(layout: Layout, qubits: list[cirq.Qid] | None = None) -> cirq.Circuit:
    """Lays the moments out itself, which is much faster than letting Cirq place each gate."""
    wires = qubits or [qubit for register in qubits_of(layout).values() for qubit in register]
    moments: dict[int, list[cirq.Operation]] = defaultdict(list)
    made: dict[tuple[int, ...], cirq.Operation] = {}
    controls: list[cirq.Qid] = []
    with cirq.with_debug(False):
        for time, (kind, a, b, c, bit) in timed_rows(layout):
            if kind == Gate.CONTROL:
                controls.append(wires[a])
            elif kind == Gate.MEASURE:
                moments[time].append(cirq.H(wires[a]))
                moments[time + 1].append(cirq.MeasurementGate(1, f"m{bit}").on(wires[a]))
                moments[time + 2].append(cirq.reset(wires[a]))
            else:
                operation = made.get((kind, a, b, c))
                if operation is None:
                    on = [wires[wire] for wire in (a, b, c) if wire >= 0]
                    operation = made[kind, a, b, c] = GATES[kind].on(*on)
                if controls:
                    operation, controls = operation.controlled_by(*controls), []
                if bit >= 0:
                    operation = operation.with_classical_controls(f"m{bit}")
                moments[time].append(operation)
        return cirq.Circuit.from_moments(
            *[cirq.Moment.from_ops(*moments[t]) for t in sorted(moments)]
        )
