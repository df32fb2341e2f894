"""Ways to hold a circuit against Cirq, and to tamper with it."""

from collections import Counter
from dataclasses import replace

import cirq
import numpy as np

import revc
from revc.checks.states import interpret
from revc.circuit.block import Block, Use
from revc.circuit.gates import Gate
from revc.circuit.registers import wires_of
from revc.limits import Limits
from revc.loading.load import load_program
from revc.pipeline.build import Request, build
from revc.planning.resources import Resources


def count_in_cirq(circuit):
    made = circuit.to_cirq()
    gates = Counter(
        op.without_classical_controls().gate for op in made.all_operations() if op.qubits
    )
    return {
        "qubits": len(made.all_qubits() | set(circuit.qubits)),
        "toffoli": gates[cirq.TOFFOLI] + gates[cirq.FREDKIN] + gates[cirq.CCZ],
        "cnot": gates[cirq.CNOT],
        "measurements": len(made.all_measurement_key_names()),
        "gates": gates.total(),
        "depth": sum(bool(moment.qubits) for moment in made),  # a global phase alone has none
    }


def assert_cost_is_cirqs(circuit):
    counted = count_in_cirq(circuit)
    assert counted == {name: getattr(circuit.cost, name) for name in counted}


def superposition(circuit, seed=0):
    """A random state over all valid inputs, and what the source makes of it. Wire 0 is lowest."""
    registers = circuit._layout.registers
    offsets = [wires.start for wires in wires_of(registers)]
    free = sum(
        ((1 << r.size) - 1) << at for r, at in zip(registers, offsets, strict=True) if not r.out
    )
    starts = np.array([i for i in range(free + 1) if i & free == i])
    inputs = [
        (starts >> at & (1 << r.size) - 1).astype(object)
        for r, at in zip(registers, offsets, strict=True)
    ]
    expected, broken = interpret(circuit._program.reference, inputs, len(starts))
    weights = np.random.default_rng(seed).normal(size=(len(starts), 2)) @ [1, 1j]
    for _, origins in broken:
        weights[origins] = 0
    weights /= np.linalg.norm(weights)
    before, after = np.zeros((2, 1 << circuit.cost.qubits), complex)
    before[starts] = weights
    ends = sum(
        column.astype(int) << at for column, at in zip(expected.columns, offsets, strict=False)
    )
    np.add.at(after, ends, weights[expected.lanes.origin] * expected.lanes.amplitude)
    return before, after


def assert_right_in_cirq(circuit, made=None, seed=0):
    before, after = superposition(circuit, seed)
    simulator = cirq.Simulator(dtype=np.complex128, seed=seed)
    result = simulator.simulate(
        made or circuit.to_cirq(), qubit_order=circuit.qubits[::-1], initial_state=before
    )
    np.testing.assert_allclose(result.final_state_vector, after, atol=1e-7)


def gates_of(circuit):
    return [tuple(row) for row in circuit._layout.rows()]


def with_gates(circuit, rows):
    """A copy of a circuit that has other gates, given as `gates_of` gives them."""
    items, measured = [], 0
    for kind, a, b, c, bit in rows:
        back = measured - bit if bit >= 0 and kind != Gate.MEASURE else 0
        items.append((kind, a + 1, b + 1, c + 1, back))
        measured += kind == Gate.MEASURE
    layout = circuit._layout
    top = Use(Block(items, layout.top.block.measuring), range(layout.qubits + 1))
    emitted = replace(circuit._emitted, layout=replace(layout, top=top), events=[])
    return type(circuit)(circuit._program, emitted, circuit._seed)


def compiled(source, inlining, *, conditionals="control", defines=None, entry=None, **options):
    """Like `revc.compile`, with a say in which calls are inlined."""
    program = load_program(source, entry, defines or {}, None, Limits(), conditionals, inlining)
    emitted = build(program, Request(**options), Resources())
    return revc.Circuit(program, emitted, 0)
