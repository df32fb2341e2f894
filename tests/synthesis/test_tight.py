"""Constructions with no clean ancilla."""

import pytest
from judging import assert_right_in_cirq

import revc

# `idle` is only there to be borrowed, so checking every input checks every state that it can be in.
BORROWING = [
    "a[0] ^= b == 15 && a[1:] == 9",
    "phase a == 21 && b != 3",
    "a += 1",
    "a -= 11",
    "concat(a, b) += 0x155",
    "a += b[:2]",
    "a -= i3(b)",
    "if b == 5 then a += 7 fi",
    "if b[0] && b[1] then a += b[2:] else a -= 3 fi",
    "b[0] ^= a < 19",
    "b[0] ^= a >= b[1:]",
    "if b[:2] < b[2:] then a += b fi",
    "if b < 11 then a += 3 else a -= 3 fi",
    "if b > 5 || b == 1 then a[:2] <=> a[2:4] fi",
    "a[0] ^= b[:2] <= a[1:3] < b[:2] + 2",
    "a += b[:2] & b[2:]",
    "a += b ^ (b >> 1) ^ (b >> 3)",
    "a += b[:2] * b[2:]",
    "a ^= [7, 0, 19, 4, 4, 30, 1][b]",
]


@pytest.mark.parametrize("text", BORROWING)
@pytest.mark.parametrize("idle", [1, 7])
def test_for_every_state_of_the_borrowed_qubits(text, idle):
    idle += 2 * ("<" in text or ">" in text) * (idle == 1)
    source = f"procedure p(a: u5, b: u4, idle: u{idle}) {text} end"
    circuit = revc.compile(source, qubits=9 + idle)
    assert circuit.verify().inputs == 2 ** (9 + idle)


@pytest.mark.parametrize(
    "text", ["a += 0x9e3779b97f4a7c15", "a += 1", "a += b", "b[0] ^= a < 10 ** 18"]
)
@pytest.mark.parametrize("spare", [0, 1, 5])
@pytest.mark.parametrize("measure", [False, True])
def test_wide_registers_with_little_to_borrow(text, spare, measure):
    source = f"procedure p(a: u64, b: u9, idle: bit) {text} end"
    assert revc.compile(source, qubits=74 + spare, measure=measure).verify().method == "sampled"


def test_many_controls_take_4n_toffolis_with_a_borrowed_qubit_and_2n_with_a_clean_one():
    source = "procedure p(a: u20, t, idle: bit) t ^= a == 12345 end"
    assert [revc.compile(source, qubits=q).cost.toffoli for q in (22, 23)] == [
        4 * 20 - 8,
        2 * 20 - 3,
    ]


def test_an_odd_permutation_needs_one_more_qubit():
    assert revc.compile("procedure p(a: u6) a += 1 end", qubits="min").cost.qubits == 7


@pytest.mark.parametrize(("qubits", "measure", "toffoli"), [(320, False, 555), (352, True, 341)])
def test_a_sha256_round_on_its_own_wires(qubits, measure, toffoli):
    circuit = revc.compile("sha256", entry="round", qubits=qubits, measure=measure)
    assert circuit.cost.toffoli <= toffoli
    assert circuit.verify().method == "sampled"


def test_conditionals_by_swapping_onto_plus():
    source = "procedure p(k: u2, a, b: u2) if k == 1 then a += b; a ^= k else b -= 1 fi end"
    circuit = revc.compile(source, conditionals="swap")
    assert "h ancilla" in circuit.export()
    assert circuit.verify().inputs == 64
    assert_right_in_cirq(circuit)


@pytest.mark.parametrize("measure", [False, True])
@pytest.mark.parametrize(
    "text",
    [
        "a += b & (b >>> 1)",
        "a += c ? b : 0x9e3779",
        "if c then a -= i17(b & (b >>> 1) ^ (b >> 3) & (b >> 7)) fi",
        "if c then a += ~(b & (b >>> 2)) << 3 else a -= ~(b & (b >>> 2)) << 3 fi",
    ],
)
def test_a_bitwise_addend_goes_in_pieces(text, measure):
    source = f"procedure p(a, b: u24, c: bit) {text} end"
    for spare in (3, 7, 12):
        circuit = revc.compile(source, qubits=49 + spare, measure=measure)
        assert circuit.verify().method == "sampled"
    assert circuit.cost.toffoli < 14 * 24
