"""Phases by angles, and rotations."""

import json
import pickle
import random
import re
import runpy
from pathlib import Path

import cirq
import numpy as np
import pytest
import qiskit.qasm2
import qiskit.qasm3
from generator import generate
from judging import assert_cost_is_cirqs, assert_right_in_cirq, compiled
from qiskit.quantum_info import Operator

import revc
from revc.cli import main

ANGLES = {
    "0.3": 0.3,
    "pi / 4": np.pi / 4,
    "-3 * pi / 4": -0.75 * np.pi,
    "pi / 16 + 7": np.pi / 16 + 7,
    "2 * pi": 2 * np.pi,
    "acos(1 / 3.0)": np.arccos(1 / 3),
}
MATRICES = {
    "p": lambda a: np.diag([1, np.exp(1j * a)]),
    **{
        name: lambda a, gate=gate: cirq.unitary(gate(a))
        for name, gate in {"rx": cirq.rx, "ry": cirq.ry, "rz": cirq.rz}.items()
    },
}
MIXED = """
procedure twist(c: bit, x: i2, const angle)
  apply ry(x, angle)
  if c then phase x + 1 by angle / 3; apply rx(x[0], 1) fi
  phase x < 0 && c by pi / 8
end
procedure main(c, d: bit, x: i2)
  call twist(c, x, 0.7)
  if d then uncall twist(c, x, pi / 5) fi
end"""


def on_registers(matrix, circuit):
    """Wire 0 is lowest, and the ancillas are zero."""
    size = 2 ** sum(map(len, circuit.registers.values()))
    return matrix[:size, :size]


def unitary(circuit, made=None):
    made = circuit.to_cirq() if made is None else made
    return on_registers(made.unitary(qubit_order=circuit.qubits[::-1]), circuit)


@pytest.mark.parametrize("angle", ANGLES)
@pytest.mark.parametrize("gate", MATRICES)
def test_gates_are_openqasms(gate, angle):
    matrix, step = (
        MATRICES[gate](ANGLES[angle]),
        f"procedure step(x: bit) apply {gate}(x, {angle}) end\n",
    )
    for body, wanted in [
        ("call step(x)", np.kron(np.eye(2), matrix)),
        ("if c then uncall step(x) fi", cirq.block_diag(np.eye(2), matrix.conj().T)),
    ]:
        circuit = revc.compile(f"{step}procedure main(x, c: bit) {body} end")
        np.testing.assert_allclose(unitary(circuit), wanted, atol=1e-12)
        assert circuit.verify().method == "exhaustive"


@pytest.mark.parametrize("value", ["x", "x - 5", "i3(x)", "~x", "x * x", "x > 2", "x << 70", "3"])
def test_a_phase_is_its_value_times_the_angle(value):
    def model(x):
        import mpmath

        number = {"i3(x)": x - 8 * (x > 3), "~x": 7 - x}.get(value)
        with mpmath.workdps(50):
            return complex(
                mpmath.expj(mpmath.mpf(3) / 10 * (eval(value) if number is None else number))
            )

    circuit = revc.compile(f"procedure main(x: u3) phase {value} by 0.3 end")
    amplitudes = [circuit.evolve([({"x": x}, 1)])[0][1] for x in range(8)]
    np.testing.assert_allclose(amplitudes, [model(x) for x in range(8)], atol=1e-12)
    assert circuit.verify().method == "exhaustive"


@pytest.mark.parametrize(
    ("body", "rotations", "most_qubits"),
    [
        ("phase x[:8] by 0.1", 8, 1024),
        ("phase x by 2 * pi / 2 ** 10", 7, 1024),
        ("phase x[:4] by 0.1; apply rz(x[:4], 0.2); phase ~x[:4] by 1", 4, 1024),
        ("phase x[0] by 0.1; x[1] ^= x[0]; phase x[0] by -0.1", 0, 1024),
        ("phase x[0] by pi / 8; phase x[0] by pi / 8", 0, 1024),
        ("phase x[0] by 0.1; apply h(x[0]); phase x[0] by 0.1", 2, 1024),
        ("phase sum([x[i] for i in range(1024)]) by 0.1", 11, 2048),
    ],
)
def test_rotations_are_few(body, rotations, most_qubits):
    cost = revc.compile(f"procedure main(x: u1024) {body} end").cost
    assert cost.rotations == rotations
    assert cost.qubits <= most_qubits


@pytest.mark.parametrize(
    "options", [{}, {"measure": True}, {"qubits": "min"}, {"objective": "depth"}]
)
@pytest.mark.parametrize("inlining", ["all", "none"])
def test_conditions_calls_and_budgets(options, inlining):
    circuit = compiled(MIXED, inlining, **options)
    assert circuit.verify().method == "exhaustive"
    assert_right_in_cirq(circuit)
    assert_cost_is_cirqs(circuit)


@pytest.mark.parametrize("options", [{}, {"routines": True}, {"qubits": "min"}])
def test_formats_hold_the_same_unitary(options):
    circuit = revc.compile(MIXED, **options)
    wanted = unitary(circuit)
    np.testing.assert_allclose(
        on_registers(Operator(qiskit.qasm3.loads(circuit.export())).data, circuit),
        wanted,
        atol=1e-9,
    )
    np.testing.assert_allclose(
        unitary(circuit, cirq.read_json(json_text=circuit.export("cirq-json"))), wanted, atol=1e-9
    )
    if "qubits" not in options:
        old = on_registers(Operator(qiskit.qasm2.loads(circuit.export("qasm2"))).data, circuit)
        cirq.testing.assert_allclose_up_to_global_phase(old, wanted, atol=1e-9)


@pytest.mark.parametrize("format", ["qc", "real"])
def test_a_format_without_angles_names_one_with(format):
    with pytest.raises(revc.RevcError, match=r"(?s)cannot express rotations.*qasm3"):
        revc.compile("procedure main(x: bit) apply p(x, 1) end").export(format)


def test_the_gate_keeps_its_angles():
    gate, other = (
        revc.compile(f"procedure main(x: bit) apply rx(x, {a}) end").to_gate() for a in (1, 2)
    )
    assert gate == pickle.loads(pickle.dumps(gate)) != other
    np.testing.assert_allclose(
        cirq.unitary(gate.controlled() ** -1), cirq.unitary(cirq.rx(-1).controlled()), atol=1e-12
    )


def test_the_sampler_takes_angles():
    circuit = revc.compile("procedure main(x: bit) apply ry(x, 2 * asin(sqrt(0.2))) end")
    made = circuit.to_cirq() + cirq.measure(*circuit.qubits, key="x")
    assert 320 < revc.Sampler(seed=1).run(made, repetitions=2000).histogram(key="x")[1] < 480


@pytest.mark.parametrize("precision", [1e-2, 1e-7])
def test_clifford_t_is_within_the_precision(precision):
    source = "procedure main(c: bit, x: u2) apply ry(x[0], 1); if c then phase x by pi / 16 fi end"
    exact, close = (
        revc.compile(source),
        revc.compile(source, gates="clifford+t", precision=precision),
    )
    error = np.linalg.norm(unitary(close) - unitary(exact), 2)
    assert precision / 1000 < error <= precision
    assert (exact.cost.rotations, close.cost.rotations) == (3, 0)
    assert close.cost.t_count > exact.cost.t_count + 3 * 2 * -np.log2(precision)
    assert close.export("qc").count("\nT") == close.cost.t_count
    assert close.verify().method == "exhaustive"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"gates": "clifford+t"}, "--precision 1e-6"),
        ({"precision": 0.1}, "--gates clifford"),
        ({"gates": "clifford+t", "precision": 0}, "between 0 and 1"),
    ],
)
def test_precision_is_asked_for(options, message):
    with pytest.raises(revc.RevcError, match=message):
        revc.compile("procedure main(x: bit) apply p(x, 1) end", **options)


def test_an_angle_can_be_defined(tmp_path, capsys):
    path = tmp_path / "turn.rev"
    path.write_text("procedure main(x: u3, const theta) phase x by theta end")
    main(["cost", str(path), "-D", "theta=pi/8", "--json"])
    assert json.loads(capsys.readouterr().out)["rotations"] == 1
    circuit = revc.compile(path, defines={"theta": 0.25})
    assert circuit.evolve([({"x": 4}, 1)])[0][1] == pytest.approx(np.exp(1j))
    assert circuit.verify().method == "exhaustive"


def test_by_is_still_a_name():
    source = (
        "procedure main(by, p: bit) let rz = by ^ p; phase by; phase by by pi / 2; phase rz end"
    )
    assert revc.compile(source).verify(prove=True).method == "proved"


def test_a_proof_says_that_it_cannot_follow_an_angle():
    with pytest.raises(revc.RevcError, match="multiples of π/4"):
        revc.compile("procedure main(x: bit) apply p(x, 1) end").verify(prove=True)


@pytest.mark.parametrize("n", range(1, 7))
def test_the_fourier_transform_is_numpys(n):
    wanted = np.fft.ifft(np.eye(2**n), norm="ortho")
    for options in [{}, {"qubits": n}]:
        circuit = revc.compile("fourier", defines={"n": n}, **options)
        np.testing.assert_allclose(unitary(circuit), wanted, atol=1e-12)


def test_a_lower_degree_drops_the_smallest_rotations():
    exact, close = (revc.compile("fourier", defines={"n": 6, "degree": d}) for d in (6, 5))
    assert (exact.cost.rotations, close.cost.rotations) == (6, 5)
    error = np.linalg.norm(unitary(exact) - unitary(close), 2)
    assert error == pytest.approx(abs(1 - np.exp(2j * np.pi / 64)))


def test_routines_with_angles_are_verified_one_by_one():
    circuit = revc.compile(MIXED, routines=True)
    most = circuit._layout.top.block.size - 1
    assert revc.compile(MIXED, routines=True, limits={"simulated": most}).verify().inputs > 0


def test_shors_algorithm_factors(capsys):
    runpy.run_path(str(Path(__file__).parents[2] / "examples/shor.py"), run_name="__main__")
    assert {"15 = 3 × 5", "21 = 3 × 7"} <= set(capsys.readouterr().out.splitlines())


@pytest.mark.parametrize("seed", range(40))
def test_generated_programs_agree_with_cirq(seed):
    generator = random.Random(seed)
    while True:
        source = generate(generator, quantum=True).source
        if re.search(r" by |apply r", source):
            circuit = revc.compile(source, measure=seed % 2 == 1)
            if circuit.cost.qubits <= 12 and circuit.cost.gates < 300:
                break
    assert_right_in_cirq(circuit)


@pytest.mark.parametrize(
    "body",
    [
        "apply rx(a, pi)",
        "apply ry(a, -pi)",
        "apply rz(a, 2 * pi)",
        "apply y(a)",
        "phase 1",
        "phase 3 by pi / 2",
        "if c then apply s(a) fi",
        "if !c then apply sdg(a) fi",
        "if c then apply rx(a, pi) fi",
        "if !c then apply ry(a, 0.3) fi",
    ],
)
def test_small_gates_take_no_ancilla(body):
    circuit = revc.compile(f"procedure main(c, a: bit) {body} end")
    assert (circuit.cost.qubits, circuit.cost.toffoli) == (2, 0)
    assert_right_in_cirq(circuit)


@pytest.mark.parametrize("qubits", [6, 7, 40, "min"])
@pytest.mark.parametrize("routines", [False, True])
@pytest.mark.parametrize("gate", ["t(a)", "tdg(a)", "s(a)", "h(a)"])
def test_clifford_t_keeps_a_qubit_for_a_condition(gate, routines, qubits):
    source = f"""procedure step(k: u3, a: bit) if k == 5 then apply {gate} fi end
        procedure main(k: u3, a: bit) call step(k, a); k += 1; uncall step(k, a) end"""
    circuit = revc.compile(source, gates="clifford+t", qubits=qubits, routines=routines)
    assert circuit.cost.other == {}
    assert circuit.verify().method == "exhaustive"


@pytest.mark.parametrize("qubits", [5, 9, "min"])
def test_the_fourier_transform_in_clifford_t_within_a_budget(qubits):
    options = {"defines": {"n": 4}, "gates": "clifford+t", "precision": 1e-3}
    circuit = revc.compile("fourier", qubits=qubits, **options)
    assert circuit.cost.qubits == 5
    np.testing.assert_allclose(unitary(circuit), np.fft.ifft(np.eye(16), norm="ortho"), atol=1e-3)


def test_a_controlled_t_names_the_budget_that_works():
    with pytest.raises(revc.RevcError, match="smallest budget that did work is 3"):
        revc.compile(
            "procedure p(c, a: bit) if c then apply t(a) fi end", gates="clifford+t", qubits=2
        )
