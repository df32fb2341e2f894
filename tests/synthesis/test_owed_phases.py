"""A flag erased by measuring, whose predicate runs only if a phase is owed."""

import cirq
import pytest
from judging import assert_cost_is_cirqs, assert_right_in_cirq, gates_of, with_gates

import revc
from revc.circuit.gates import TOFFOLIS, Gate

PREDICATES = ["x < y", "x >= y", "x == y", "x != 5", "x > 2", "c && x <= y", "(x ^ y) < 3"]


def erasing(predicate, n, spare=None, wrapper="{}", **options):
    """The flag is made from other values than it is erased from, so that nothing cancels."""
    other = predicate.replace("x", "(c ? z : x)")
    body = f"local f: bit = {other}; if c then x <=> z fi; phase f; delocal f = {predicate}"
    source = f"""
        procedure step(c: bit, x, y, z: uint({n})) {body} end
        procedure main(d, c: bit, x, y, z: uint({n})) {wrapper.format("call step(c, x, y, z)")} end
    """
    qubits = spare and 3 * n + 2 + spare
    return revc.compile(source, entry="main", measure=True, qubits=qubits, **options)


@pytest.mark.parametrize("predicate", PREDICATES)
@pytest.mark.parametrize("spare", [None, 6, 8])
@pytest.mark.parametrize("wrapper", ["{}", "un{}", "if d then {} fi"])
def test_no_phase_is_left(predicate, spare, wrapper):
    circuit = erasing(predicate, 4, spare and spare + 2 * ("if" in wrapper), wrapper)
    assert circuit.verify().method == "exhaustive"


@pytest.mark.parametrize("predicate", ["x < y", "x == y"])
def test_the_mean_counts_the_erasure_half(predicate):
    circuit = erasing(predicate, 32)
    waiting = sum(kind in TOFFOLIS and bit >= 0 for kind, *_, bit in gates_of(circuit))
    assert waiting >= 30
    assert circuit.cost.toffoli_mean == circuit.cost.toffoli - waiting / 2
    assert erasing(predicate, 6).verify(prove=True).method == "proved"


@pytest.mark.parametrize("gates", ["toffoli", "clifford+t"])
@pytest.mark.parametrize("spare", [None, 3])
def test_cirq_agrees_on_superpositions(gates, spare):
    circuit = erasing("x < y", 2, spare, gates=gates)
    assert_cost_is_cirqs(circuit)
    for seed in range(3):
        assert_right_in_cirq(circuit, seed=seed)
    assert any(
        isinstance(op, cirq.ClassicallyControlledOperation)
        for op in circuit.to_cirq().all_operations()
    )


def test_a_proof_notices_each_gate_that_loses_its_condition():
    circuit = erasing("x < y", 3)
    rows = gates_of(circuit)
    conditional = [i for i, row in enumerate(rows) if row[4] >= 0 and row[0] != Gate.MEASURE]
    assert len(conditional) > 10
    for i in conditional[-12:]:
        tampered = with_gates(circuit, [*rows[:i], (*rows[i][:4], -1), *rows[i + 1 :]])
        with pytest.raises(revc.RevcError):
            tampered.verify(prove=True)
