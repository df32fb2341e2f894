"""Qiskit circuits. Importing this loads Qiskit."""

from __future__ import annotations

from typing import Any

import qiskit
from qiskit.circuit import library

from revc.backends.names import all_registers
from revc.circuit.flat import Layout
from revc.circuit.gates import Gate
from revc.circuit.registers import unused_name

GATES = {
    Gate.X: library.XGate(),
    Gate.CX: library.CXGate(),
    **dict.fromkeys((Gate.CCX, Gate.AND, Gate.UNAND), library.CCXGate()),
    Gate.SWAP: library.SwapGate(),
    Gate.CSWAP: library.CSwapGate(),
    Gate.Z: library.ZGate(),
    Gate.CZ: library.CZGate(),
    Gate.CCZ: library.CCZGate(),
    Gate.H: library.HGate(),
    Gate.S: library.SGate(),
    Gate.SDG: library.SdgGate(),
    Gate.T: library.TGate(),
    Gate.TDG: library.TdgGate(),
}


def to_qiskit(layout: Layout, name: str) -> Any:
    circuit, qubits = _empty(layout, name), list[Any]()
    for kind, *wires, field in layout.rows():
        on = [circuit.qubits[wire] for wire in wires if wire >= 0]
        if kind == Gate.CONTROL:
            qubits += on
        elif kind == Gate.GLOBAL_PHASE:
            circuit.global_phase += layout.angles[field].radians
        elif kind == Gate.MEASURE:
            circuit.h(on)
            circuit.measure(on, field)
            circuit.reset(on)
        elif field >= 0:
            with circuit.if_test((circuit.clbits[field], 1)):
                circuit.append(GATES[Gate(kind)], on)
        else:
            gate = (
                library.PhaseGate(layout.angles[field].radians)
                if kind == Gate.P
                else GATES[Gate(kind)]
            )
            circuit.append(
                gate.control(len(qubits), annotated=False) if qubits else gate, qubits + on
            )
            qubits = []
    return circuit


def _empty(layout: Layout, name: str) -> Any:
    sizes, named = all_registers(layout), len(layout.registers)
    registers = [qiskit.QuantumRegister(size, register) for register, size in sizes[:named]]
    registers += [qiskit.AncillaRegister(size, register) for register, size in sizes[named:]]
    if count := layout.top.block.measurements:
        registers.append(qiskit.ClassicalRegister(count, unused_name("m", [x for x, _ in sizes])))
    return qiskit.QuantumCircuit(*registers, name=name)
