"""`revc.Sampler` must draw what `cirq.Simulator` draws."""

from collections import Counter

import cirq
import numpy as np
import pytest
import sympy

import revc

Q = cirq.LineQubit.range(7)
A, B, C = Q[:3]


class Subtract(cirq.ArithmeticGate):
    def __init__(self, *registers):
        self.parts = registers

    def registers(self):
        return self.parts

    def with_registers(self, *registers):
        return Subtract(*registers)

    def apply(self, target, *others):
        return target - sum(others)


class Parity(cirq.Gate):
    """Flips its last qubit by the others' parity, through a qubit that it allocates."""

    def _num_qubits_(self):
        return 5

    def _decompose_with_context_(self, qubits, context):
        [spare] = context.qubit_manager.qalloc(1)
        gather = [cirq.CNOT(qubit, spare) for qubit in qubits[:-1]]
        return [*gather, cirq.CNOT(spare, qubits[-1]), *gather]


class Roll(cirq.Gate):
    """It has neither a matrix nor a decomposition."""

    def _num_qubits_(self):
        return 5

    def _apply_unitary_(self, args):
        return np.roll(args.target_tensor, 1, args.axes[0]) * 1j


def loop(*operations, until="m", **options):
    condition = cirq.KeyCondition(cirq.MeasurementKey(until)) if isinstance(until, str) else until
    return cirq.CircuitOperation(
        cirq.FrozenCircuit(operations), repeat_until=condition, use_repetition_ids=False, **options
    )


COIN = [cirq.H(A), cirq.measure(A, key="m")]
MATRIX = cirq.MatrixGate(
    np.kron(cirq.testing.random_unitary(4, random_state=1), np.roll(np.eye(8), 3, axis=0))
)
CASES = {
    "conditioned reset": [
        *COIN,
        cirq.H(B),
        cirq.CNOT(B, C),
        cirq.reset(B).with_classical_controls("m"),
        cirq.CNOT(B, C),
        cirq.H(B),
    ],
    "conditioned subcircuit": [
        *COIN,
        cirq.X(B),
        cirq.CircuitOperation(cirq.FrozenCircuit(cirq.reset(B), cirq.H(C)))
        .with_classical_controls("m")
        .with_tags("t"),
    ],
    "condition in a subcircuit": [
        *COIN,
        cirq.CircuitOperation(
            cirq.FrozenCircuit(cirq.X(B).with_classical_controls("m"), cirq.X(C))
        ),
    ],
    "loop": [loop(cirq.X(B), *COIN), cirq.X(C).with_classical_controls("m")],
    "loop with mapped keys": [
        loop(cirq.X(B), *COIN, measurement_key_map={"m": "k"}, qubit_map={B: C})
    ],
    "loop in a loop": [
        loop(loop(cirq.X(B), *COIN), cirq.H(C), cirq.measure(C, key="n"), until="n")
    ],
    "loop in repetitions": [
        cirq.CircuitOperation(
            cirq.FrozenCircuit(loop(cirq.X(B), *COIN)), repetitions=2, use_repetition_ids=True
        )
    ],
    "loop on a formula": [
        cirq.X(C),
        cirq.measure(C, key="n"),
        loop(cirq.X(B), *COIN, until=cirq.SympyCondition(sympy.Eq(*sympy.symbols("m n")))),
    ],
    "allocation": [
        cirq.H(A),
        cirq.X(C),
        Parity().on(*Q[:5]),
        Parity().on(*Q[1:6]).controlled_by(A),
    ],
    "matrix": [cirq.H(Q[6]), cirq.CNOT(Q[6], C), MATRIX.on(*Q[4::-1])],
    "conditioned matrix": [
        *COIN,
        cirq.X(Q[6]),
        MATRIX.on(*Q[1:6]).controlled_by(Q[6]).with_classical_controls("m"),
    ],
    "arithmetic": [
        cirq.H(A),
        cirq.H(Q[4]),
        Subtract([2] * 3, 2, [2] * 2).on(*Q[1:6]).controlled_by(A),
    ],
    "phase under a control": [
        cirq.H(A),
        cirq.S(A),
        Roll().on(*Q[1:6]).controlled_by(A),
        cirq.X(B).controlled_by(A),
        cirq.H(A),
    ],
    "several control values": [
        cirq.H(A),
        cirq.H(B),
        cirq.ControlledGate(Roll(), control_values=cirq.SumOfProducts([[0, 1], [1, 0]])).on(*Q),
    ],
    "global phase": [
        cirq.H(A),
        cirq.global_phase_operation(-1).controlled_by(A),
        cirq.global_phase_operation(1j),
        cirq.H(A),
    ],
    "Pauli measurement": [
        cirq.H(A),
        cirq.measure_single_paulistring(cirq.X(A) * cirq.Z(B), key="p"),
    ],
}


def outcomes(sampler, circuit, repetitions):
    records = sampler.run(circuit, repetitions=repetitions).records
    firsts = np.concatenate([records[key][:, 0] for key in sorted(records)], axis=1).astype(int)
    return sorted(records), Counter(map(tuple, firsts.tolist()))


@pytest.mark.parametrize("name", CASES)
def test_the_distribution_is_cirqs(name):
    circuit = cirq.Circuit(CASES[name], cirq.Moment(cirq.measure(*Q, key="all")))
    keys, ours = outcomes(revc.Sampler(1), circuit, 2000)
    their_keys, theirs = outcomes(cirq.Simulator(seed=1), circuit, 60)
    assert keys == their_keys
    assert theirs.keys() <= ours.keys()
    assert all(abs(count / 2000 - theirs[row] / 60) < 0.2 for row, count in ours.items())


def test_a_loop_records_every_pass():
    circuit = cirq.Circuit(loop(cirq.X(B), *COIN), cirq.measure(B, key="odd"))
    records = revc.Sampler(0).run(circuit, repetitions=200).records
    assert (records["m"].sum(axis=1) == 1).all()
    passes = records["m"].argmax(axis=1) + 1
    assert (passes % 2 == records["odd"][:, 0]).all()
    assert 1.7 < passes.mean() < 2.3


def test_arithmetic_may_be_wide():
    qubits = cirq.LineQubit.range(80)
    circuit = cirq.Circuit(Subtract([2] * 80, 2).on(*qubits), cirq.measure(*qubits, key="m"))
    assert revc.Sampler().run(circuit).measurements["m"].tolist() == [[1] * 79 + [0]]


def test_no_repetitions():
    result = revc.Sampler().run(cirq.Circuit(cirq.measure(A, B, key="m")), repetitions=0)
    assert (result.repetitions, result.measurements["m"].shape) == (0, (0, 2))
    with pytest.raises(revc.RevcError, match="-1 repetitions"):
        revc.Sampler().run(cirq.Circuit(COIN), repetitions=-1)


def test_the_limit_on_amplitudes_is_for_one_repetition(monkeypatch):
    monkeypatch.setattr("revc.simulation.cirq_shots.MOST_LANES", 64)
    spread = cirq.H.on_each(Q[1:5])
    circuit = cirq.Circuit(COIN, cirq.CNOT(A, Q[5]), spread, Roll().on(*Q[1:6]), spread)
    result = revc.Sampler(0).run(circuit + cirq.measure(*Q[1:6], key="all"), repetitions=50)
    assert result.measurements["all"].tolist() == [
        [0] * 4 + [m] for [m] in result.measurements["m"]
    ]
    with pytest.raises(revc.RevcError, match="amplitudes"):
        revc.Sampler().run(cirq.Circuit(COIN, cirq.H.on_each(Q)))
