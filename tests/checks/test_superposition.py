import json
import runpy
from pathlib import Path

import cirq
import numpy as np
import pytest
import sympy
from judging import assert_right_in_cirq, gates_of, with_gates

import revc
from revc.circuit.gates import Gate

EXAMPLES = Path(__file__).parents[2] / "examples"
GATES = {
    "h": cirq.H,
    "x": cirq.X,
    "y": cirq.Y,
    "z": cirq.Z,
    "s": cirq.S,
    "sdg": cirq.S**-1,
    "t": cirq.T,
    "tdg": cirq.T**-1,
}


@pytest.mark.parametrize("name", GATES)
@pytest.mark.parametrize("keyword", ["call", "uncall"])
def test_gates_under_a_condition_are_cirqs_controlled_gates(name, keyword):
    source = f"""
        procedure turn(k: u2, a: bit) if k == 2 then apply {name}(a) fi end
        procedure main(k: u2, a, idle: bit) {keyword} turn(k, a) end
    """
    circuit = revc.compile(source, qubits="min")
    gate = GATES[name] ** (1 if keyword == "call" else -1)
    wanted = cirq.Circuit(gate.controlled(2, [0, 1]).on(*circuit.qubits[:3]))
    unitaries = [c.unitary(circuit.qubits) for c in (circuit.to_cirq(), wanted)]
    np.testing.assert_allclose(*unitaries, atol=1e-9)
    assert circuit.verify().inputs == 16


def test_many_controlled_gates_are_listed_by_name():
    source = "procedure p(k: u3, a: bit) if k == 5 then apply h(a); apply s(a) fi end"
    assert revc.compile(source, qubits=4).cost.other == {"c3h": 1, "c3s": 1}
    assert revc.compile(source).cost.other == {"ch": 1}


def test_paths_interfere():
    source = "procedure p(a: u2) apply h(a); phase a == 2; apply h(a); phase a != 0; apply h(a) end"
    circuit = revc.compile(source, measure=True)
    assert circuit.run() == {"a": 2}
    assert circuit.verify().inputs == 4
    assert_right_in_cirq(circuit)


def test_run_prints_a_superposition_of_many_qubits(command, saved):
    path = saved(
        "procedure p(a: u300) apply h(a[0]); if a[0] then a[1:] -= 1 fi; apply s(a[0]) end"
    )
    assert command("run", path)[1].split() == ["+0.707107", "a=0", "+0.707107i", f"a={2**300 - 1}"]
    assert [t["state"] for t in json.loads(command("run", path, "--json")[1])] == [
        {"a": 0},
        {"a": 2**300 - 1},
    ]
    with pytest.raises(revc.RevcError, match="superposition"):
        revc.compile(path).run()


def test_verify_compares_amplitudes():
    circuit = revc.compile("procedure p(a: bit) apply h(a); apply t(a) end")
    with pytest.raises(revc.VerificationError, match="phase is wrong"):
        with_gates(circuit, [gates_of(circuit)[0], (Gate.TDG, 0, -1, -1, -1)]).verify()


@pytest.mark.parametrize("seed", range(4))
def test_the_sampler_draws_from_cirqs_distribution(seed):
    qubits = cirq.LineQubit.range(4)
    circuit = cirq.testing.random_circuit(qubits, 8, 0.8, random_state=seed)
    circuit.append(cirq.ry(0.7)(qubits[0]).controlled_by(*qubits[1:], control_values=[0, 1, 1]))
    chances = np.abs(circuit.final_state_vector(qubit_order=qubits)) ** 2
    result = revc.Sampler(seed).run(circuit + cirq.measure(*qubits, key="m"), repetitions=4000)
    counts = result.histogram(key="m")
    np.testing.assert_allclose([counts[i] / 4000 for i in range(16)], chances, atol=0.03)


def test_the_sampler_follows_measurements_and_sweeps():
    a, b, c = cirq.LineQubit.range(3)
    circuit = cirq.Circuit(
        cirq.H(a),
        cirq.measure(a, key="first"),
        cirq.reset(a),
        cirq.X(b).with_classical_controls("first"),
        cirq.X(c).with_classical_controls(sympy.Eq(sympy.Symbol("first"), 0)),
        cirq.X(a) ** sympy.Symbol("turn"),
        cirq.measure(a, b, c, key="all", invert_mask=(False, False, True)),
    )
    for turn, result in enumerate(
        revc.Sampler(0).run_sweep(circuit, cirq.Points("turn", [0, 1]), 100)
    ):
        firsts = result.measurements["first"][:, 0].tolist()
        assert set(firsts) == {0, 1}
        assert result.measurements["all"].tolist() == [[turn, first, first] for first in firsts]


def test_the_sampler_runs_a_wide_circuit_that_measures():
    adder = revc.compile("procedure p(a, b: u40) a += b end", measure=True)
    a, b = adder.registers.values()
    start = cirq.Circuit(cirq.X.on_each(a), cirq.H(b[0]))
    result = revc.Sampler(0).run(
        start + adder.to_cirq() + cirq.measure(b[0], *a, key="sum"), repetitions=30
    )
    assert set(result.histogram(key="sum")) == {2**40 - 1, 2**40}


def test_the_sampler_refuses_noise():
    with pytest.raises(revc.RevcError, match="cannot run"):
        revc.Sampler().run(cirq.Circuit(cirq.depolarize(0.1)(cirq.q(0)), cirq.measure(cirq.q(0))))


def test_grover_finds_the_factors():
    found = runpy.run_path(EXAMPLES / "grover.py")["search"](35)
    assert {pair for pair, _ in found.most_common(2)} == {(5, 7), (7, 5)}
