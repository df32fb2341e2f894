"""Costs, bounds and files of circuits whose calls, repeats and tables are not spelt out."""

import json
import random
from collections import Counter

import cirq
import numpy as np
import pytest
from generator import generate
from judging import assert_cost_is_cirqs, assert_right_in_cirq, superposition
from qiskit import qasm2, qasm3
from qiskit.quantum_info import Statevector

import revc
from revc.circuit.cost import FIGURES, Cost
from revc.limits import Limits
from revc.loading.load import load_program
from revc.pipeline.build import Request, build
from revc.planning.resources import Resources
from revc.reports import breakdown

TABLES = """
    procedure look(a: u6, b: u2, const k) b ^= [(i * i * k + i) % 11 % 4 for i in range(64)][a] end
    procedure step(a: u6, b: u2, const k)
      b += [(i * k + 1) % 7 % 4 for i in range(8)][u3(a)]
      call look(a, b, k)
      a += b
    end
    procedure main(a: u6, b: u2)
      call step(a, b, 3); call step(a, b, 5)
      for _ in range(3) do uncall step(a, b, 2) end
    end
"""
REPEATS = """
    procedure x(a, q0: u2) a += q0; q0 ^= a & (a >> 1); apply t(a[0]) end
    procedure turn(a, q0: u2) call x(a, q0); if a[1] then apply h(q0[0]) fi; uncall x(q0, a) end
    procedure main(a, q0: u2, const passes = 11)
      for _ in range(passes) do call turn(a, q0) end
      call x(a, q0)
    end
"""
SOURCES = {"tables": TABLES, "repeats": REPEATS}
SOURCES |= {f"generated-{seed}": generate(random.Random(seed)).source for seed in range(12)}
HUGE = ["-D", f"passes={2**64}"]


def compiled(source, inlining, measure=False, gates="toffoli"):
    program = load_program(source, None, {}, None, Limits(), inlining=inlining)
    emitted = build(program, Request(measure=measure), Resources())
    return revc.Circuit(program, emitted, 0, gates)


def longest_chain(circuit, counted):
    depth = Counter()
    for op in circuit.to_cirq().all_operations():
        touched = [*op.qubits, *cirq.measurement_key_objs(op)]
        start = max(depth[thing] for thing in (*touched, *cirq.control_keys(op)))
        for thing in touched:
            depth[thing] = start + (op.without_classical_controls().gate in counted)
    return max(depth.values(), default=0)


@pytest.mark.parametrize("name", SOURCES)
@pytest.mark.parametrize(("inlining", "measure"), [("none", False), ("none", True), ("all", True)])
def test_the_cost_is_a_count_of_what_is_written(name, inlining, measure):
    circuit = compiled(SOURCES[name], inlining, measure)
    lowered = revc.Circuit(circuit._program, circuit._emitted, 0, "clifford+t")
    cost = circuit.cost
    assert cost.at_most == []
    assert_cost_is_cirqs(circuit)
    assert cost.toffoli_depth == longest_chain(circuit, (cirq.TOFFOLI, cirq.FREDKIN, cirq.CCZ))
    assert cost.t_depth == longest_chain(lowered, (cirq.T, cirq.T**-1))
    words = Counter(lowered.export().split())
    assert cost.t_count == words["t"] + words["tdg"]


@pytest.mark.parametrize("name", SOURCES)
@pytest.mark.parametrize(("measure", "gates"), [(True, "toffoli"), (False, "clifford+t")])
def test_no_bound_is_below_the_truth(name, measure, gates, monkeypatch):
    circuit = compiled(SOURCES[name], "none", measure, gates)
    exact = circuit.cost.as_dict()
    monkeypatch.setattr("revc.circuit.nesting.MOST_ROWS_READ", 0)
    monkeypatch.setattr("revc.circuit.depths.MOST_STEPS", 0)
    for steps in (0, 300, 100_000):
        monkeypatch.setattr("revc.circuit.depths.STEPS_FOR_BOUNDS", steps)
        cost = Cost(circuit._layout)
        for figure in FIGURES:
            assert getattr(cost, figure) >= exact[figure]
            assert getattr(cost, figure) == exact[figure] or figure in cost.at_most
        assert ("cnot" in cost.at_most) or name != "tables"
        assert {"qubits", "toffoli"}.isdisjoint(cost.at_most)


def test_bounds_say_so_in_every_style(command, saved):
    path = saved(REPEATS)
    depths = ["depth", "toffoli_depth", "t_depth", "reaction_depth"]
    one, two, huge = (
        json.loads(command("cost", path, "-D", f"passes={count}", "--json")[1])
        for count in (100, 101, 2**64)
    )
    assert (one["at_most"], huge["at_most"]) == ([], depths)
    for figure in ("toffoli", "t_count", "gates"):
        assert huge[figure] == one[figure] + (2**64 - 100) * (two[figure] - one[figure])
    table = command("cost", path, *HUGE)[1].splitlines()
    assert [line.split()[0] for line in table if "≤" in line] == depths
    assert command("cost", path, *HUGE, "--csv")[1].endswith(f",{' '.join(depths)}\n")


def test_counts_of_any_length_are_shown():
    source = REPEATS.replace("range(passes) do call turn(a, q0)", "range(2 ** 70) do a += q0")
    circuit = revc.compile(source)
    assert f" toffoli={circuit.cost.toffoli}," in repr(circuit.cost)
    assert f" depth≤{circuit.cost.depth}," in repr(circuit.cost)
    assert f"≤{circuit.cost.depth:,}<" in circuit._repr_html_()


def test_too_many_gates_are_refused(command, saved, tmp_path):
    status, output, message = command("compile", saved(REPEATS), *HUGE)
    assert (status, output) == (1, "")
    assert "revc cost" in message
    assert "--limit gates=N" in message
    gates = revc.compile(REPEATS).cost.gates
    assert revc.compile(REPEATS, limits={"gates": gates}).export()
    circuit = revc.compile(REPEATS, limits={"gates": gates - 1})
    ways = circuit.export, circuit.to_cirq, circuit.to_gate, lambda: circuit.write(tmp_path / "it")
    for way in ways:
        with pytest.raises(revc.RevcError, match=f"{gates:,} gates to write"):
            way()
    assert not (tmp_path / "it").exists()


@pytest.mark.parametrize("gates", ["toffoli", "clifford+t"])
@pytest.mark.parametrize(("format", "load"), [("qasm3", qasm3.loads), ("qasm2", qasm2.loads)])
def test_qiskit_reads_routines(format, load, gates):
    circuit = revc.compile(REPEATS, routines=True, gates=gates)
    loaded = load(circuit.export(format))
    assert [step.name for step in loaded.data] == ["main_loop_at_line_5_repeated_3", "x_2"]
    before, after = superposition(circuit)
    np.testing.assert_allclose(Statevector(before).evolve(loaded).data, after, atol=1e-7)


@pytest.mark.parametrize("measure", [False, True])
@pytest.mark.parametrize("name", ["repeats", "tables"])
def test_cirq_reads_routines(name, measure):
    circuit = revc.compile(SOURCES[name], routines=True, measure=measure)
    loaded = cirq.read_json(json_text=circuit.export("cirq-json"))
    assert loaded == circuit.to_cirq()
    assert measure or any(isinstance(op, cirq.CircuitOperation) for op in loaded.all_operations())
    flat = cirq.unroll_circuit_op(loaded, deep=True, tags_to_check=None)
    assert len(list(flat.all_operations())) == circuit.cost.gates
    if name == "repeats":
        assert_right_in_cirq(circuit, flat)


def test_routines_with_unread_tables_are_written_in_line(monkeypatch):
    circuit = compiled(TABLES, "none")
    flat = circuit.export()
    circuit._routines = True
    assert "gate step" in circuit.export()
    monkeypatch.setattr("revc.circuit.nesting.MOST_ROWS_READ", 0)
    assert circuit.export() == flat


def test_any_number_of_passes_is_a_small_file(command, saved):
    path = saved(REPEATS)
    assert len(command("compile", path, *HUGE, "--routines")[1]) < 20_000
    text = command("compile", path, *HUGE, "--routines", "--format", "cirq-json")[1]
    assert [op.repetitions for op in cirq.read_json(json_text=text).all_operations()] == [2**64, 1]
    assert command("compile", path, "--routines", "--format", "real")[0] == 2


@pytest.mark.parametrize("name", SOURCES)
def test_the_parts_add_up_through_calls(name):
    circuit = compiled(SOURCES[name], "none", measure=True)
    for view in (breakdown.by_line, breakdown.by_procedure, breakdown.call_tree):
        counts = [row["toffoli"] for row in view(circuit._emitted)]
        assert sum(counts) == circuit.cost.toffoli
        assert min(counts, default=0) >= 0


def test_the_call_tree_multiplies_runs(command, saved):
    path = saved(REPEATS)
    answer = json.loads(
        command("cost", path, *HUGE, "--routines", "--by", "procedure", "--json")[1]
    )
    runs = {(row["path"][-1], len(row["path"])): row["runs"] for row in answer["tree"]}
    assert (runs["turn", 3], runs["x", 4], runs["x", 2]) == (2**64, 2**65, 1)
    parts = {row["procedure"]: row for row in answer["parts"]}
    once = revc.compile(REPEATS, entry="x").cost.toffoli
    assert parts["x"]["toffoli"] == parts["x"]["with_calls"] == once * (2**65 + 1)
    assert parts["main"]["with_calls"] == answer["toffoli"]
    [dearest, *_] = json.loads(command("cost", path, *HUGE, "--by", "line", "--json")[1])["parts"]
    assert (dearest["line"], dearest["toffoli"]) == (f"{path}:2", once * (2**65 + 1))


def test_a_call_tree_that_doubles_is_cut_short():
    steps = "procedure {1}{0}(a, b: u2) call f{2}(a, b); call g{2}(b, a) end\n"
    source = "".join(steps.format(level, name, level + 1) for level in range(11) for name in "fg")
    source += "procedure f11(a, b: u2) a += b end\nprocedure g11(a, b: u2) a -= b end\n"
    circuit = compiled(source + "procedure main(a, b: u2) call f0(a, b) end", "none")
    tree = breakdown.call_tree(circuit._emitted)
    assert len(tree) < 1000
    assert sum(row["toffoli"] for row in tree) == circuit.cost.toffoli == 2**11


def test_a_huge_program_is_drawn_at_its_top_level(command, saved):
    path = saved(REPEATS)
    page = command("report", path, *HUGE)[1]
    assert "loop × 1.84e19" in page
    assert "only searched with" in page
    text = command("draw", path, *HUGE, "--routines", "--format", "text")[1]
    assert f"call main, loop at line 5 × {2**64:,}" in text
    assert "\nturn: a[2], q0[2]\n" in text
