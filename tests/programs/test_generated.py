"""Random programs, damaged files and damaged circuits."""

import random
from collections import Counter

import numpy as np
import pytest
from fuzzing import try_cramped, try_depth, try_inlining, try_mutant, try_program, try_rewrite
from generator import REWRITES
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from judging import gates_of, superposition, with_gates
from sameness import assert_same_action, assert_same_where_guard_holds, assert_same_where_known

import revc
from revc.circuit.gates import Gate


@settings(max_examples=100)
@given(st.randoms(use_true_random=False))
def test_programs_that_hypothesis_can_shrink(generator):
    assume(try_program(generator) == "agreed")


@pytest.mark.parametrize("start", [0, pytest.param(400, marks=pytest.mark.slow)])
def test_a_slice_of_the_programs(start):
    outcomes = Counter(try_program(random.Random(seed)) for seed in range(start, start + 400))
    assert outcomes["agreed"] > 370


def test_a_slice_with_budgets_cirq_and_proofs():
    outcomes = Counter(try_program(random.Random(seed), extras=1) for seed in range(1000, 1060))
    assert outcomes["agreed"] > 40


def test_a_slice_with_wide_words_on_few_qubits():
    outcomes = Counter(try_cramped(random.Random(seed)) for seed in range(25))
    assert outcomes["agreed"] > 10


def test_a_slice_under_both_objectives():
    outcomes = Counter(try_depth(random.Random(seed)) for seed in range(60))
    assert outcomes["shallower"] > 10


@pytest.mark.parametrize("rewrite", REWRITES)
def test_a_rewritten_program_means_the_same(rewrite):
    for seed in range(80):
        try_rewrite(rewrite, random.Random(seed))


def test_calls_mean_the_same_as_nodes_and_inlined():
    outcomes = Counter(try_inlining(random.Random(seed)) for seed in range(150))
    assert outcomes["agreed with calls"] > 30


@pytest.mark.parametrize("change", ["a += 1", "phase a == 1", "apply t(a[0])", "apply h(a[1])"])
def test_comparing_circuits_sees_values_and_phases(change):
    def compiled(body, more=""):
        return revc.compile(f"procedure main(a, b: u2{more}) {body} end")

    plain = compiled("b += a")
    with pytest.raises(AssertionError, match="they differ"):
        assert_same_action(plain, compiled(f"b += a; {change}"))
    for body in (f"b += a; {change}", f"b += a else {change}"):
        guarded = compiled(f"if guard == 2 then {body} fi", ", guard: u2")
        with pytest.raises(AssertionError, match="they differ"):
            assert_same_where_guard_holds(plain, guarded)


def test_comparing_with_a_known_input_sees_a_difference_only_there():
    def compiled(body):
        return revc.compile(f"procedure main(a, b: u2) {body} end")

    plain, known = compiled("b += a"), compiled("b += 2")
    assert_same_where_known(plain, known, "a", 2)
    with pytest.raises(AssertionError, match="they differ"):
        assert_same_where_known(plain, known, "a", 1)


@pytest.mark.parametrize(
    ("programs", "fewest"), [(500, 25), pytest.param(1000, 60, marks=pytest.mark.slow)]
)
def test_a_slice_of_the_mutants(programs, fewest):
    outcomes = Counter(try_mutant(random.Random(seed)) for seed in range(programs))
    assert min(outcomes["compiled"], outcomes["refused"]) > fewest


def damaged(generator, gates, qubits):
    gates, at = list(gates), generator.randrange(len(gates))
    kind, *wires, bit = gates[at]
    if kind == Gate.MEASURE:  # taking one away would leave a condition on nothing
        gates[at] = (kind, generator.randrange(qubits), -1, -1, bit)
    elif generator.random() < 0.4:
        del gates[at]
    else:
        count = sum(wire >= 0 for wire in wires)
        kinds = [(Gate.X, Gate.Z), (Gate.CX, Gate.CZ, Gate.SWAP), (Gate.CCX, Gate.CCZ)][count - 1]
        on = generator.choice(
            [wires[:count], wires[:count][::-1], generator.sample(range(qubits), count)]
        )
        gates[at] = (kind if bit >= 0 else generator.choice(kinds), *on, *[-1] * (3 - count), bit)
    return gates


def has_the_right_action(circuit):
    """By plain state vectors, for every combination of measurement outcomes."""
    before, after = superposition(circuit)
    index = np.arange(len(before))
    branches = [(before, ())]
    for kind, a, b, c, bit in gates_of(circuit):
        on = [wire for wire in (a, b, c) if wire >= 0]
        ones = [index >> wire & 1 for wire in on]
        if kind == Gate.MEASURE:
            branches = [
                ((1 - ones[0]) * (v + (-1) ** m * v[index ^ 1 << a]), (*seen, m))
                for v, seen in branches
                for m in (0, 1)
            ]
            continue
        signs, source = 1, index
        if kind in (Gate.Z, Gate.CZ, Gate.CCZ):
            signs = 1 - 2 * np.prod(ones, axis=0)
        elif kind == Gate.SWAP:
            source = index ^ (ones[0] ^ ones[1]) * (1 << a | 1 << b)
        else:
            source = index ^ np.prod([index >= 0, *ones[:-1]], axis=0) << on[-1]
        branches = [
            (v[source] * signs if bit < 0 or seen[bit] else v, seen) for v, seen in branches
        ]
    return all(np.allclose(vector, after) for vector, _ in branches)


@pytest.mark.parametrize(
    "source",
    [
        "procedure p(a, b: u3) a += b; phase a == 5 end",
        "function f(a, b: u2) -> u3 return a * b + 1 end",
        "procedure p(a: u2, b: u3, out c: bit) c ^= a < b; b -= 3 end",
    ],
)
@pytest.mark.parametrize("measure", [False, True])
@pytest.mark.parametrize("prove", [False, True])
def test_damage_is_caught_exactly_when_it_changes_the_action(source, measure, prove):
    circuit, generator = revc.compile(source, measure=measure), random.Random(source)
    gates = [
        (Gate.CCX if g[0] in (Gate.AND, Gate.UNAND) else g[0], *g[1:]) for g in gates_of(circuit)
    ]
    verdicts = Counter()
    for _ in range(80):
        mutant = with_gates(circuit, damaged(generator, gates, circuit.cost.qubits))
        try:
            passes = bool(mutant.verify(prove=prove))
        except revc.VerificationError:
            passes = False
        assert passes == has_the_right_action(mutant)
        verdicts[passes] += 1
    assert verdicts[False] > 40
