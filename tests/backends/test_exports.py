"""Other tools must read the same circuit that revc meant."""

import copy
import json
import pickle
import re
from collections import Counter

import cirq
import numpy as np
import pytest
from cirq.contrib.qasm_import import circuit_from_qasm
from judging import assert_cost_is_cirqs, assert_right_in_cirq, superposition, with_gates
from qiskit import qasm2, qasm3
from qiskit.quantum_info import Statevector

import revc
from revc.backends.cirq_circuit import GATES
from revc.circuit.gates import Gate

AWKWARD = """
    procedure p(x, h: u2, t, in, größe, Ω, x_, m, ancilla: bit)
      x += h; t ^= in & größe; Ω <=> x_; m ^= x < h end
"""
PROGRAMS = [
    AWKWARD,
    "procedure p(a, b: u2, M0: bit) if M0 then a <=> b fi; phase a == 3 && b[0]; a += b * b end",
    "procedure p(a: u2, m0: bit) if m0 then apply h(a[0]); apply s(a[1]) fi; apply t(a); apply y(m0) end",
    "function f(a: u3) -> u3 return [5, 0, 7, 1, 1, 6, 2, 3][a] + 1 end",
]


def run_in_qiskit(loaded, start):
    state, bits = Statevector(start), {}
    state.seed(3)

    def run(circuit, qubits):
        nonlocal state
        for instruction in circuit.data:
            operation = instruction.operation
            on = [qubits[circuit.find_bit(qubit).index] for qubit in instruction.qubits]
            if operation.name == "measure":
                outcome, state = state.measure(on)
                bits[instruction.clbits[0]] = int(outcome)
            elif operation.name == "reset":
                state = state.reset(on)
            elif operation.name != "if_else":
                state = state.evolve(operation, on)
            elif bits[instruction.clbits[0]] == operation.condition[1]:
                run(operation.blocks[0], on)

    run(loaded, range(loaded.num_qubits))
    return state.data


@pytest.mark.parametrize("source", PROGRAMS)
@pytest.mark.parametrize("measure", [False, True])
class TestReaders:
    @pytest.mark.parametrize(("format", "load"), [("qasm3", qasm3.loads), ("qasm2", qasm2.loads)])
    def test_qiskit(self, source, measure, format, load):
        circuit = revc.compile(source, measure=measure)
        before, after = superposition(circuit)
        np.testing.assert_allclose(
            run_in_qiskit(load(circuit.export(format)), before), after, atol=1e-7
        )

    def test_cirq_json(self, source, measure):
        circuit = revc.compile(source, measure=measure)
        loaded = cirq.read_json(json_text=circuit.export("cirq-json"))
        assert loaded == circuit.to_cirq()
        assert_right_in_cirq(circuit, loaded)

    def test_cirq_qasm2(self, source, measure):
        circuit = revc.compile(source, measure=measure)
        text = circuit.export("qasm2")
        names = [
            f"{name}_{i}"
            for name, size in re.findall(r"qreg (\w+)\[(\d+)\]", text)
            for i in range(int(size))
        ]
        ours = dict(zip(map(cirq.NamedQubit, names), circuit.qubits, strict=True))
        assert_right_in_cirq(circuit, circuit_from_qasm(text).transform_qubits(ours))

    def test_clifford_t(self, source, measure):
        plain = revc.compile(source, measure=measure).cost
        circuit = revc.compile(source, measure=measure, gates="clifford+t")
        made = circuit.to_cirq()
        gates = Counter(op.without_classical_controls().gate for op in made.all_operations())
        assert all(
            gate.num_qubits() == 1 or gate in (cirq.CNOT, cirq.CZ, cirq.SWAP) for gate in gates
        )
        assert (plain.t_count, plain.qubits) == (
            gates[cirq.T] + gates[cirq.T**-1],
            circuit.cost.qubits,
        )
        assert plain.t_depth == depth_in(made, (cirq.T, cirq.T**-1))
        assert_right_in_cirq(circuit)
        assert_cost_is_cirqs(circuit)
        assert circuit.verify().method == "exhaustive"

    def test_toffoli_depth(self, source, measure):
        circuit = revc.compile(source, measure=measure)
        assert circuit.cost.toffoli_depth == depth_in(
            circuit.to_cirq(), (cirq.TOFFOLI, cirq.FREDKIN, cirq.CCZ)
        )


def depth_in(made, counted):
    depth = Counter()
    for op in made.all_operations():
        touched = [*op.qubits, *cirq.measurement_key_objs(op)]
        start = max(depth[thing] for thing in (*touched, *cirq.control_keys(op)))
        for thing in touched:
            depth[thing] = start + (op.without_classical_controls().gate in counted)
    return max(depth.values())


@pytest.mark.parametrize(
    ("source", "t_count"),
    [
        ("procedure p(a, b, c: bit) c ^= a & b end", 7),
        ("function f(a, b: bit) -> bit return a & b end", 4),
        ("procedure p(a, b: u10) a += b end", 8 * 8 + 7),
    ],
)
def test_t_counts(source, t_count):
    assert revc.compile(source).cost.t_count == t_count


def test_large_circuits_get_the_same_depths(monkeypatch):
    def figures():
        return revc.compile("sha256", entry="round", measure=True).cost.as_dict()

    usual = figures()
    monkeypatch.setattr("revc.circuit.depths.COMPILE_ABOVE", 0)
    assert figures() == usual
    monkeypatch.setattr("revc.circuit.schedule.COMPILE_ABOVE", 0)
    monkeypatch.setattr("revc.circuit.flat.CHUNK", 50)
    assert_cost_is_cirqs(revc.compile("sha256", entry="round", measure=True))


def test_qiskit_loads_many_controls():
    circuit = revc.compile(
        "procedure p(k: u2, a: bit) if k == 1 then apply h(a); apply s(a) fi end", qubits=3
    )
    before, after = superposition(circuit)
    np.testing.assert_allclose(
        run_in_qiskit(qasm3.loads(circuit.export()), before), after, atol=1e-7
    )
    with pytest.raises(revc.RevcError, match=r"(?s)c2h.*qasm3"):
        circuit.export("qasm2")
    with pytest.raises(revc.RevcError, match="smallest budget that did work is 3"):
        revc.compile(
            "procedure p(k, a: bit) if k then apply t(a) fi end", qubits=2, gates="clifford+t"
        )


@pytest.mark.parametrize("format", ["qc", "real"])
def test_the_reversible_formats(format):
    circuit = revc.compile(
        "procedure p(k: bit, a, b: u2, out c: u2) if k then a <=> b fi; c ^= a * b + 1; a <<<= 1 end"
    )
    lines = [line.split() for line in circuit.export(format).splitlines() if line]
    wires = next(line[1:] for line in lines if line[0] in (".v", ".variables"))
    for start in range(32):
        state = {wire: start >> i & 1 for i, wire in enumerate(wires)}
        for gate, *on in (line for line in lines if line[0][0] in "Xtf"):
            if gate[0] != "f":
                state[on[-1]] ^= all(state[wire] for wire in on[:-1])
            elif all(state[wire] for wire in on[:-2]):
                state[on[-1]], state[on[-2]] = state[on[-2]], state[on[-1]]
        k, a, b, c = circuit.run(k=start & 1, a=start >> 1 & 3, b=start >> 3).values()
        assert sum(bit << i for i, bit in enumerate(state.values())) == k + 2 * a + 8 * b + 32 * c


@pytest.mark.parametrize(
    ("format", "source", "measure"), [("qc", 3, True), ("real", 1, False), ("qc", 2, False)]
)
def test_a_format_refuses_what_it_cannot_express(command, saved, format, source, measure):
    status, output, message = command(
        "compile", saved(PROGRAMS[source]), "--format", format, *["--measure"] * measure
    )
    assert (status, output) == (1, "")
    assert "--format qasm3" in message


def test_as_a_gate_on_other_qubits_inverted_and_controlled():
    gate = revc.compile("procedure p(a, b: u2) a += b; phase a == 2 end").to_gate()
    switch, *wires = cirq.LineQubit.range(1 + gate.num_qubits())
    circuit = cirq.Circuit(cirq.X(wires[2]), gate(*wires).controlled_by(switch), (gate**-1)(*wires))
    for control, a in ((0, [1, 1]), (1, [0, 0])):
        measured = (
            cirq.Circuit([cirq.X(switch)] * control) + circuit + cirq.measure(*wires[:2], key="a")
        )
        assert cirq.Simulator().run(measured).measurements["a"].tolist() == [a]
    assert (gate**-1) ** -1 == gate
    with pytest.raises(revc.RevcError, match="measures"):
        revc.compile(PROGRAMS[3], measure=True).to_gate()


def test_a_copy_of_a_gate_equals_it():
    gate = revc.compile("procedure p(a, b: u2) a += b end").to_gate()
    copies = [copy.copy(gate), copy.deepcopy(gate), pickle.loads(pickle.dumps(gate))]
    assert {gate, *copies} == {gate}
    assert gate not in (gate**-1, revc.compile("procedure p(a, b: u2) b += a end").to_gate())


def through_cirqs_qasm(made, qubits):
    loaded = circuit_from_qasm(made.to_qasm(qubit_order=qubits))
    return loaded.transform_qubits({cirq.NamedQubit(f"q_{i}"): q for i, q in enumerate(qubits)})


@pytest.mark.parametrize("kind", GATES, ids=lambda kind: kind.name)
def test_cirqs_qasm_keeps_the_condition_of_every_gate(kind):
    blank = revc.compile("procedure p(a: u4) a ^= 1 end")
    wires = [*range(GATES[kind].num_qubits()), -1, -1]
    made = with_gates(blank, [(Gate.MEASURE, 3, -1, -1, 0), (kind, *wires[:3], 0)]).to_cirq()
    data = cirq.testing.random_superposition(8, random_state=1)
    for outcome in (0, 1):
        start = np.kron(data, [1, (-1) ** outcome]) / np.sqrt(2)
        states = [
            cirq.Simulator().simulate(
                c, qubit_order=blank.qubits, initial_state=start.astype(np.complex64)
            )
            for c in (made, through_cirqs_qasm(made, blank.qubits))
        ]
        np.testing.assert_allclose(*(state.final_state_vector for state in states), atol=1e-6)


@pytest.mark.parametrize("gates", ["toffoli", "clifford+t"])
def test_a_conditioned_ccz_survives_cirqs_qasm(gates, small_functions_whole):
    source = "procedure p(i: u4, y: bit) phase y & [k % 5 < 2 for k in range(16)][i] end"
    circuit = revc.compile(source, measure=True, qubits=6, gates=gates)
    assert any(
        op.classical_controls and len(op.qubits) == 3 for op in circuit.to_cirq().all_operations()
    ) == (gates == "toffoli")
    assert_cost_is_cirqs(circuit)
    made = circuit.to_cirq()
    assert cirq.read_json(json_text=circuit.export("cirq-json")) == made
    moved = cirq.with_measurement_key_mapping(made.transform_qubits(lambda q: q), {"m0": "first"})
    for variant in (made, moved, cirq.CircuitOperation(made.freeze()).mapped_circuit()):
        loaded = through_cirqs_qasm(variant, circuit.qubits)
        for seed in range(2):
            assert_right_in_cirq(circuit, loaded, seed)


def test_the_cirq_backend_swaps_under_a_control(command, saved):
    path = saved("procedure p(c: bit, a, b: u15) if c then a <=> b fi; a += b end")
    for c, a, b in ((0, 12, 7), (1, 12, 5)):
        output = command("run", path, f"c={c}", "a=5", "b=7", "--backend", "cirq", "--json")[1]
        assert json.loads(output) == {"c": c, "a": a, "b": b}


@pytest.mark.parametrize("format", ["qc", "real"])
def test_wires_have_names_of_their_own(format):
    names = "a, a1, a_1, a1q, a_, _1, __, ADDEND, EN_D, BEGIN, BEGINEND, größe, ancilla"
    circuit = revc.compile(f"procedure p({names}: u11) a += ADDEND end")
    wires = re.search(r"^\.v\w* ([^1].*)", circuit.export(format), re.M)[1].split()
    assert len(set(wires)) == circuit.cost.qubits
    if format == "qc":
        assert all(re.fullmatch("(?!.*(BEGIN|END))[A-Za-z][A-Za-z0-9]*", wire) for wire in wires)
