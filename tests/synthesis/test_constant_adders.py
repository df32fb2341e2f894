"""Adding a constant when there is no room for its carries."""

import pytest

import revc

STATEMENTS = [
    "x += k",
    "x -= k",
    "if c[0] then x += k fi",
    "if c[0] then x += k else x -= k fi",
    "x += c[0] ? k : k + 1",
    "let t = uint(n)(x + k); c[0] ^= t[n - 1] & t[3]",
]


def compiled(statement, n, k, others, clean, measure=True):
    source = f"procedure main(x: uint(n), c: uint({others}), const k) {statement} end"
    options = {"measure": measure, "qubits": n + others + clean, "planner": "eager"}
    return revc.compile(source, defines={"n": n, "k": k}, **options)


@pytest.mark.parametrize("statement", STATEMENTS)
@pytest.mark.parametrize(("others", "clean"), [(1, 3), (1, 6), (24, 2), (24, 5)])
def test_streamed_carries_leave_no_phase(statement, others, clean):
    room = clean + 24 * statement.startswith("let")
    circuit = compiled(statement, 24, 0xB5AD4F, others, room)
    assert circuit.verify().method == "sampled"


def test_streamed_carries_are_proved():
    assert compiled("x -= k", 14, 0x2D4F, 1, 3).verify(prove=True).method == "proved"


@pytest.mark.parametrize(("others", "per_bit"), [(1, 4), (64, 3)])
def test_three_clean_qubits_are_enough(others, per_bit):
    assert compiled("x += k", 64, 3**40, others, 3).cost.toffoli <= per_bit * 64


@pytest.mark.parametrize("statement", STATEMENTS[:5])
def test_a_run_of_ones_costs_what_its_negation_does(statement):
    ones, short = (compiled(statement, 48, k, 48, 1, False) for k in (2**48 - 77, 77))
    assert ones.cost.toffoli <= short.cost.toffoli + 8
    assert ones.verify().method == "sampled"


@pytest.mark.parametrize("measure", [False, True])
@pytest.mark.parametrize("statement", STATEMENTS[:5])
@pytest.mark.parametrize("k", [1, 2**70 - 5, 2**60 - 2**21 + 2**9 + 3])
def test_long_runs_take_three_toffolis_a_bit(statement, k, measure):
    circuit = compiled(statement, 72, k, 1, 26, measure)
    if not (statement == "if c[0] then x += k fi" and k > 2**50) and "?" not in statement:
        assert circuit.cost.toffoli <= 3 * 72
    assert circuit.verify().method == "sampled"


@pytest.mark.parametrize("n", range(2, 13))
def test_increments_on_few_qubits_are_right_for_every_input(n):
    for clean in range(1, 5):
        assert compiled("x += c[0]", n, 0, 1, clean, False).verify().method == "exhaustive"


def test_a_wide_increment_takes_a_logarithm_of_clean_qubits():
    circuit = compiled("x += c[0]", 256, 0, 1, 8, False)
    assert circuit.cost.toffoli <= 3 * 256
    assert circuit.verify().method == "sampled"


@pytest.mark.parametrize("statement", STATEMENTS[:5])
@pytest.mark.parametrize(("measure", "per_bit"), [(True, 2), (False, 4)])
def test_blocks_need_only_a_square_root_of_clean_qubits(statement, measure, per_bit):
    circuit = compiled(statement, 72, 3**45, 1, 13, measure)
    assert circuit.cost.toffoli <= per_bit * 72
    assert circuit.verify().method == "sampled"


COMPARISONS = [
    "c[0] ^= x < k",
    "c[0] ^= x >= k",
    "c[0] ^= int(n)(x) <= -k / 2",
    "if c[1] then c[0] ^= x > k fi",
    "if x[n - 1] then c[0] ^= concat(x[:n - 1], x[2], !x[5]) < k * 4 + 1 fi",
    "c[0] ^= concat(x[:4], u2(1), x[4:]) < 3 * k",
    "c[0] ^= x < (c[1] ? k : 0)",
    "phase x < k",
]


@pytest.mark.parametrize("measure", [False, True])
@pytest.mark.parametrize("statement", COMPARISONS)
def test_comparisons_on_few_qubits_are_right_for_every_input(statement, measure):
    for clean, k in enumerate([0x5A7, 0x400, 0x7FD, 0x0B3, 0x555, 0x6C0, 0x3FF]):
        assert compiled(statement, 11, k, 3, clean, measure).verify().method == "exhaustive"


@pytest.mark.parametrize("measure", [False, True])
@pytest.mark.parametrize(("clean", "per_bit"), [(0, 10), (1, 6), (7, 3)])
def test_a_comparison_with_a_constant_stays_linear(clean, per_bit, measure):
    circuit = compiled("c[0] ^= x < k", 96, 3**60, 2, clean, measure)
    assert circuit.cost.toffoli <= per_bit * 96
    assert circuit.verify(prove=True).method == "proved"
