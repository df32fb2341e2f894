"""A circuit as a Qualtran bloq, judged by Qualtran's own simulators and counters."""

import itertools
import random
import re
import runpy
import warnings
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from circuit.test_angles import MIXED
from generator import generate
from qualtran import CtrlSpec, QUInt, Side
from qualtran.resource_counting import QECGatesCost, QubitCount, get_cost_value
from qualtran.simulation.classical_sim import do_phased_classical_simulation
from qualtran.testing import assert_valid_bloq_decomposition
from synthesis.test_owed_phases import erasing

import revc
from revc.circuit.gates import Gate
from revc.planning.game.rules import Step

ROOT = Path(__file__).parents[2]
CALLS = """
function square(x: u6) -> u12 return x * x end
procedure step(a: u12, b: u6) a += square(b); if a < 99 then b += 1 fi end
procedure main(a: u12, b: u6, w: i3[2], out c: bit)
  for i in range(50) do call step(a, b) end
  w[0] -= w[1]; c ^= a > b
  if c then w[0] <=> w[1] fi
end"""
SQUARE = "procedure main(a, b: u8) a += b * b end"
LOOKUP = """
procedure main(x: u4, y: u5, out z: u3)
  y += [i * i * i % 29 for i in range(16)][x]
  z ^= y * x >> 2
  phase y == 3 || x > 11
end"""
TABLES = """
procedure step(x: u8, y: u20, const k) y += [(i * k) ** 3 % 999983 for i in range(256)][x] end
procedure main(x: u8, y: u20) call step(x, y, 3); call step(x, y, K) end"""


def simulated(bloq, given, seed=0):
    """Qualtran draws the outcome of each measurement."""
    arrays = {name: np.array(v) if isinstance(v, list) else v for name, v in given.items()}
    values, phase = do_phased_classical_simulation(bloq, arrays, np.random.default_rng(seed))
    return {name: np.asarray(value).tolist() for name, value in values.items()}, phase


def toffolis(bloq):
    counts = get_cost_value(bloq, QECGatesCost())
    return counts.toffoli + counts.and_bloq + counts.cswap


def as_gates(bloq):
    return bloq.decompose_bloq().flatten()


def assert_all_forms_right(circuit, inputs, seen_as):
    """The bloq, its adjoint, and both under a control, against the circuit's own simulation."""
    bloq = circuit.to_qualtran()
    forms = [bloq, bloq.adjoint(), bloq.controlled(), bloq.adjoint().controlled()]
    forwards, backwards, switched, switched_back = map(seen_as, forms)
    control = bloq.controlled().signature[0].name
    for given in inputs:
        [(wanted, phase)] = circuit.evolve([(given, 1)])
        zeros = {name: np.zeros_like(value).tolist() for name, value in wanted.items()}
        for form, start, end, turn in [
            (forwards, given, wanted, phase),
            (backwards, wanted, given, 1 / phase),
            (switched, {control: 1, **given}, {control: 1, **wanted}, phase),
            (switched, {control: 0, **given}, {control: 0, **zeros, **given}, 1),
            (switched_back, {control: 1, **wanted}, {control: 1, **given}, 1 / phase),
            (switched_back, {control: 0, **zeros, **given}, {control: 0, **given}, 1),
        ]:
            assert simulated(form, start) == (end, pytest.approx(turn))


def admitted_inputs(circuit, generator, count):
    registers = [r for r in circuit._layout.registers if not r.out]
    for _ in range(count):
        given = {r.name: r.unpack(generator.getrandbits(r.size)) for r in registers}
        try:
            circuit.run(**given)
        except revc.VerificationError:
            continue
        yield given


@pytest.mark.parametrize("options", [{}, {"measure": True, "routines": True}])
def test_it_runs_and_counts_alike(options):
    circuit = revc.compile(CALLS, **options)
    bloq, given = circuit.to_qualtran(), {"a": 7, "b": 9, "w": [-2, 3]}
    assert [str(r.dtype) for r in bloq.signature] == ["QUInt(12)", "QUInt(6)", "QInt(3)", "QBit()"]
    values = bloq.call_classically(**given | {"w": np.array(given["w"])})
    assert [np.asarray(value).tolist() for value in values] == list(circuit.run(**given).values())
    counts = get_cost_value(bloq, QECGatesCost())
    assert counts.toffoli + counts.and_bloq + counts.cswap == circuit.cost.toffoli
    assert counts.measurement == circuit.cost.measurements
    assert {("step", "And"), ("main", "CNOT")} <= {
        (str(a), str(b)) for a, b in bloq.call_graph()[0].edges
    }


def test_it_counts_rotations_and_gives_a_physical_estimate():
    circuit = revc.compile("fourier", defines={"n": 8})
    assert get_cost_value(circuit.to_qualtran(), QECGatesCost()).rotation == circuit.cost.rotations
    estimate = runpy.run_path(str(ROOT / "examples/physical.py"))["estimate"]
    assert re.match(r"distance \d+: [\d,]+ physical qubits", estimate(revc.compile(CALLS)))


def test_it_keeps_phases():
    oracle = revc.compile("procedure main(a: u3) phase a == 5 end").to_qualtran()
    assert [simulated(oracle, {"a": a})[1] for a in range(8)] == [1, 1, 1, 1, 1, -1, 1, 1]
    assert oracle.call_classically(a=4) == (4,)
    with pytest.raises(ValueError, match="imparts a phase"):
        oracle.call_classically(a=5)
    turn = revc.compile("procedure main(a: u3) phase a by 0.3 end").to_qualtran()
    assert simulated(turn, {"a": 5})[1] == pytest.approx(np.exp(1.5j))
    assert simulated(turn.adjoint(), {"a": 5})[1] == pytest.approx(np.exp(-1.5j))


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"measure": True},
        pytest.param({"measure": True, "qubits": "min"}, marks=pytest.mark.slow),
    ],
)
def test_every_form_runs_whole(options):
    circuit = revc.compile(LOOKUP, **options)
    assert bool(circuit._layout.top.block.counts[Gate.MEASURE]) or options != {"measure": True}
    assert_all_forms_right(circuit, admitted_inputs(circuit, random.Random(0), 10), lambda b: b)


def test_every_form_runs_as_gates_with_its_fix_ups():
    circuit = revc.compile(LOOKUP, measure=True)
    assert_all_forms_right(circuit, [{"x": 13, "y": 9}, {"x": 1, "y": 2}], as_gates)
    bloq = circuit.to_qualtran()
    for form in bloq, bloq.adjoint(), bloq.controlled():
        assert get_cost_value(as_gates(form), QECGatesCost()) == get_cost_value(
            form, QECGatesCost()
        )


@pytest.mark.parametrize("measure", [False, True])
def test_the_adjoint_and_the_controlled_form_keep_their_ancillas(measure):
    circuit = revc.compile(SQUARE, measure=measure)
    bloq = circuit.to_qualtran()
    by_hand = "procedure main(c: bit, a, b: u8) if c then a += b * b fi end"
    for form, cost in [
        (bloq.adjoint(), circuit.cost),
        (bloq.controlled(), revc.compile(by_hand, measure=measure).cost),
    ]:
        assert (get_cost_value(form, QubitCount()), toffolis(form)) == (cost.qubits, cost.toffoli)
    assert bloq.adjoint().adjoint() == bloq != bloq.adjoint()
    assert bloq.adjoint().controlled() == bloq.controlled().adjoint()


def test_a_control_gets_one_qubit_over_the_budget():
    bloq = revc.compile(SQUARE, qubits=18).to_qualtran()
    assert get_cost_value(bloq.adjoint(), QubitCount()) <= 18
    assert get_cost_value(bloq.controlled(), QubitCount()) <= 19


def test_a_depth_that_a_control_cannot_meet_gives_way():
    bloq = revc.compile("procedure main(a, b: u2) a ^= b end", depth=0).to_qualtran()
    assert bloq.controlled().call_classically(ctrl=1, a=1, b=3) == (1, 2, 3)


def test_other_controls_come_down_to_one():
    bloq = revc.compile("procedure main(a, b: u3) a += b end", measure=True).to_qualtran()
    for switched, on, off in [
        (bloq.controlled(CtrlSpec(cvs=0)), 0, 1),
        (bloq.controlled(CtrlSpec(QUInt(2), cvs=2)), 2, 3),
        (bloq.controlled().controlled(), np.array([1, 1]), np.array([0, 1])),
    ]:
        assert toffolis(bloq.controlled()) <= toffolis(switched) <= toffolis(bloq.controlled()) + 1
        gates, name = as_gates(switched), switched.signature[0].name
        ends = [gates.call_classically(**{name: c}, a=1, b=2)[1] for c in (on, off)]
        assert ends == [3, 1]


def test_the_adjoint_takes_an_output_and_refuses_a_wrong_one():
    source = "function product(a, b: u4) -> u8 return a * b end"
    back = revc.compile(source, measure=True).to_qualtran().adjoint()
    assert [r.side for r in back.signature] == [Side.THRU, Side.THRU, Side.LEFT]
    assert back.call_classically(a=3, b=5, result=15) == (3, 5)
    for wrong in 14, 143:
        with pytest.raises(revc.RevcError, match="no input of `product` leads to"):
            back.call_classically(a=3, b=5, result=wrong)


def test_assertions_only_bind_where_the_control_is_set():
    source = "procedure main(ctrl: u3, b: u3) assert ctrl < 4; b += ctrl end"
    switched = revc.compile(source, measure=True).to_qualtran().controlled()
    assert switched.call_classically(ctrl_=0, ctrl=7, b=1) == (0, 7, 1)
    with pytest.raises(revc.VerificationError):
        switched.call_classically(ctrl_=1, ctrl=7, b=1)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "gates.bench",
            "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nOUTPUT(z)\nOUTPUT(w)\n"
            "y = NAND(a, b)\nz = XNOR(a, a)\nw = NOT(b)\n",
        ),
        (
            "sum.v",
            "module sum(input [1:0] a, output [3:0] y, input b); assign y = a + b + 8; endmodule",
        ),
    ],
)
def test_hardware_has_every_form(saved, name, text):
    circuit = revc.compile(saved(text, name), measure=True)
    inputs = [{"a": a, "b": b} for a, b in itertools.product(range(2), repeat=2)]
    assert_all_forms_right(circuit, inputs, as_gates)


@pytest.mark.parametrize("routines", [False, True])
def test_it_decomposes_a_level_at_a_time(routines):
    circuit = revc.compile(CALLS.replace("50", "3"), routines=routines, measure=True)
    bloq, given = circuit.to_qualtran(), {"a": 7, "b": 9, "w": [-2, 3]}
    level = bloq.decompose_bloq()
    steps = [each.bloq for each in level.bloq_instances if str(each.bloq) == "step"]
    assert len(steps) == (3 if routines else 1)
    assert_valid_bloq_decomposition(bloq)
    assert Counter(steps) == {b: n for b, n in bloq.bloq_counts().items() if str(b) == "step"}
    assert simulated(level, given) == (circuit.run(**given), 1)
    assert simulated(level.adjoint(), circuit.run(**given)) == (given, 1)
    assert toffolis(level) == circuit.cost.toffoli
    assert get_cost_value(level, QubitCount()) == circuit.cost.qubits


def test_toffolis_that_depend_on_a_measurement():
    circuit = erasing("x < y", 4)
    assert circuit.cost.toffoli_mean < circuit.cost.toffoli
    bloq = circuit.to_qualtran()
    gates = as_gates(bloq)
    assert get_cost_value(gates, QECGatesCost()) == get_cost_value(bloq, QECGatesCost())
    assert toffolis(gates) == circuit.cost.toffoli
    inputs = list(admitted_inputs(circuit, random.Random(0), 8))
    assert inputs
    for given, seed in itertools.product(inputs, range(4)):
        assert [simulated(gates, given, seed)] == circuit.evolve([(given, 1)])


def test_a_ghost_is_fixed_up_across_calls(small_functions_whole):
    source = """
    function mix(x: u4, const i) -> u4 return (x & (x >>> 1)) ^ (x <<< 1) ^ u4(i) end
    function main(x: u4) -> u4 return mix(mix(mix(mix(mix(mix(x, 1), 2), 3), 4), 5), 6) end"""
    circuit = revc.compile(source, measure=True, qubits=16)
    assert any(event.step is Step.GHOST for event in circuit._emitted.events)
    gates = as_gates(circuit.to_qualtran())
    assert all(simulated(gates, {"x": x}) == (circuit.run(x=x), 1) for x in range(16))
    assert_all_forms_right(circuit, [{"x": 5}, {"x": 14}], lambda bloq: bloq)


def test_its_gates_have_the_circuits_matrix():
    circuit = revc.compile(MIXED)
    bloq, states = circuit.to_qualtran(), list(itertools.product((0, 1), (0, 1), (0, 1, -2, -1)))
    wanted = np.zeros((16, 16), complex)
    for column, state in enumerate(states):
        for values, amplitude in circuit.evolve([(dict(zip("cdx", state, strict=True)), 1)]):
            wanted[states.index(tuple(values.values())), column] = amplitude
    np.testing.assert_allclose(bloq.tensor_contract(), wanted, atol=1e-9)
    np.testing.assert_allclose(bloq.adjoint().tensor_contract(), wanted.conj().T, atol=1e-9)


def test_a_control_reaches_gates_that_are_not_classical():
    source = "procedure main(a, b: bit) apply h(a); apply t(b); if b then apply ry(a, 1) fi end"
    bloq = revc.compile(source).to_qualtran()
    matrix = bloq.tensor_contract()
    wanted = np.block([[np.eye(4), 0 * matrix], [0 * matrix, matrix]])
    np.testing.assert_allclose(bloq.controlled().tensor_contract(), wanted, atol=1e-9)


def test_a_global_phase_becomes_one_on_the_control():
    source = "procedure turn() phase 1 by pi / 2 end\nprocedure main(a: bit) call turn() end"
    bloq = revc.compile(source).to_qualtran()
    np.testing.assert_allclose(bloq.tensor_contract(), 1j * np.eye(2), atol=1e-9)
    np.testing.assert_allclose(bloq.controlled().tensor_contract(), np.diag([1, 1, 1j, 1j]))


def test_equal_circuits_give_equal_bloqs():
    sources = [
        SQUARE,
        SQUARE.replace("+=", "-="),
        SQUARE.replace("b", "c"),
        *(f"procedure main(a: bit) apply p(a, {angle}) end" for angle in (1, 2)),
        *(TABLES.replace("K", k) for k in "57"),
    ]
    first, second = ([revc.compile(s).to_qualtran() for s in sources] for _ in range(2))
    assert [[a == b for b in second] for a in first] == np.eye(len(sources), dtype=bool).tolist()
    assert len({*first, *second}) == len(sources)
    assert revc.compile(SQUARE.replace("main", "other")).to_qualtran() == first[0]


def test_each_call_decomposes_with_its_own_table():
    circuit = revc.compile(TABLES.replace("K", "5"), routines=True, measure=True)
    assert circuit._layout.top.block.is_bounded
    level = circuit.to_qualtran().decompose_bloq()
    assert len({each.bloq for each in level.bloq_instances if str(each.bloq) == "step"}) == 2
    assert simulated(level, {"x": 200, "y": 1}) == (circuit.run(x=200, y=1), 1)


def test_a_long_loop_is_counted_but_not_laid_out():
    source = "procedure main(a, b: u4) for i in range(10 ** 12) do a += b; b += a end end"
    circuit = revc.compile(source)
    assert toffolis(circuit.to_qualtran().adjoint()) == circuit.cost.toffoli
    with pytest.raises(revc.RevcError, match="gates and calls of its own"):
        circuit.to_qualtran().decompose_bloq()


@pytest.mark.parametrize(
    "seeds", [range(8), pytest.param(range(8, 150), marks=pytest.mark.slow)], ids=str
)
def test_generated_programs_have_every_form(seeds):
    for seed in seeds:
        generator = random.Random(seed)
        options = {"measure": seed % 3 > 0, "routines": seed % 2 > 0}
        with warnings.catch_warnings(action="ignore"):
            circuit = revc.compile(generate(generator).source, **options)
            inputs = list(admitted_inputs(circuit, generator, 4))
            assert_all_forms_right(circuit, inputs, lambda bloq: bloq)
            if circuit.cost.gates < 200 and not circuit.cost.rotations:
                assert_all_forms_right(circuit, inputs[:1], lambda bloq: bloq.decompose_bloq())
