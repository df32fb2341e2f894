"""Running a circuit in Cirq's own simulators."""

from __future__ import annotations

from typing import Any

import cirq
import numpy as np

from revc.checks.states import States
from revc.checks.verdicts import Component
from revc.circuit.flat import Layout
from revc.circuit.gates import BEYOND_SIGNS, Gate
from revc.circuit.registers import wires_of
from revc.errors import RevcError
from revc.lanes import Lanes

MOST_QUBITS = 24
MOST_WORK = 1 << 34
"""Amplitudes times gates: a few minutes."""
NOT_CLASSICAL = (*BEYOND_SIGNS, Gate.Z, Gate.CZ, Gate.CCZ, Gate.MEASURE, Gate.UNAND_BY_MEASURING)


def is_classical(layout: Layout) -> bool:
    return not any(layout.top.block.counts[gate] for gate in NOT_CLASSICAL)


def check_fits(layout: Layout) -> None:
    too_large = layout.qubits > MOST_QUBITS or layout.top.block.size << layout.qubits > MOST_WORK
    if too_large and not is_classical(layout):
        raise RevcError(
            f"Cirq cannot simulate this: it has phases or measurements, so it needs a full state "
            f"vector, and {layout.qubits:,} qubits with {layout.top.block.size:,} gates is too large for that",
            hint="leave out `--backend cirq` to use revc's own simulator",
        )


def _without_fredkins(circuit: cirq.Circuit) -> cirq.Circuit:
    """Cirq's classical simulator knows them only from version 1.7."""
    moments = []
    for moment in circuit:
        if swaps := [op.qubits for op in moment if op.gate == cirq.FREDKIN]:
            back = cirq.Moment(cirq.CNOT(b, a) for _, a, b in swaps)
            middle = (cirq.TOFFOLI(*op.qubits) if op.gate == cirq.FREDKIN else op for op in moment)
            moments += [back, cirq.Moment(middle), back]
        else:
            moments.append(moment)
    return cirq.Circuit.from_moments(*moments)


def run(
    layout: Layout, circuit: cirq.Circuit, qubits: list[cirq.Qid], inputs: list[int], seed: int
) -> list[Component]:
    bits = [
        n >> i & 1 for n, r in zip(inputs, layout.registers, strict=True) for i in range(r.size)
    ]
    start = cirq.Circuit(cirq.X(qubit) for qubit, bit in zip(qubits, bits, strict=False) if bit)
    states: Any
    if not qubits:
        states, amplitudes = [[]], np.ones(1, complex)
    elif is_classical(layout):
        whole = start + _without_fredkins(circuit) + cirq.Circuit(cirq.measure(*qubits, key="all"))
        states = cirq.ClassicalStateSimulator().run(whole).measurements["all"].tolist()
        amplitudes = np.ones(1, complex)
    else:
        simulator = cirq.Simulator(
            dtype=np.complex128, seed=seed % 2**32, split_untangled_states=False
        )
        vector = simulator.simulate(start + circuit, qubit_order=qubits).final_state_vector
        present = np.flatnonzero(np.abs(vector) > 1e-9)
        states = [cirq.big_endian_int_to_bits(int(i), bit_count=len(qubits)) for i in present]
        amplitudes = vector[present]
    columns = [
        np.array([sum(state[w] << i for i, w in enumerate(wires)) for state in states], object)
        for wires in wires_of(layout.registers)
    ]
    return States(Lanes(np.zeros(len(states), int), amplitudes), columns).of(0, layout.registers)
