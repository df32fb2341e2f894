"""Every construction, with phase: exhaustively at small widths, and on samples up to 257 bits."""

import itertools
import random

import pytest

import revc

UPDATES = [
    "c += a",
    "c -= a + b + k",
    "c += 0x5a5a5a5b5a5a5a5a5b",
    "c += 1",
    "if k then c += a fi",
    "if k then c += a else c -= a fi",
    "if k && b[0] then c -= 11 fi",
    "c += a * b",
    "if k then c -= a * b fi",
    "c ^= a < b",
    "if k then c ^= a >= 3 fi",
    "c ^= a == b",
    "c <<<= u3(a)",
]
VALUES = [
    "a + b",
    "a - b",
    "a * b",
    "a * a",
    "a * 0x1b7",
    "a * -3",
    "a / b",
    "a % b",
    "a / 5",
    "a % a",
    "(a << u2(b)) + (a >> abs(b))",
    "a & b | ~a & 9",
    "k ? a * b : -a",
]


def program(text, a, b, c):
    if text in VALUES:
        return f"function f(a: {a}, b: {b}, k: bit) -> {c} return {text} end"
    return f"procedure p(a: {a}, b: {b}, k: bit, c: {c}) {text} end"


@pytest.mark.parametrize("text", UPDATES + VALUES)
@pytest.mark.parametrize("measure", [False, True])
def test_exhaustively_at_small_widths(text, measure):
    widths = [(n, n) for n in range(1, 6)] + [(1, 4), (5, 2), (2, 3)]
    for (n, m), (s, t) in itertools.product(widths, ["uu", "ii", "ui", "iu"]):
        target = max(n, m) if text in UPDATES else n + m
        circuit = revc.compile(program(text, f"{s}{n}", f"{t}{m}", f"u{target}"), measure=measure)
        assert circuit.verify().method == "exhaustive"


@pytest.mark.parametrize("text", UPDATES + VALUES)
def test_on_samples_at_large_widths(text):
    generator = random.Random(text)
    for n, measure in ((257, True), (generator.randint(14, 70), False)):
        types = [
            f"{generator.choice('ui')}{w}"
            for w in (n, generator.randint(7, 70), generator.randint(n - 5, 2 * n))
        ]
        assert revc.compile(program(text, *types), measure=measure).verify().method == "sampled"


@pytest.mark.parametrize("size", [1, 2, 5, 16, 100])
@pytest.mark.parametrize("measure", [False, True])
@pytest.mark.parametrize("spare", [None, 3])
def test_lookups(size, measure, spare):
    table = [random.Random(i).randint(-9, 20) for i in range(size)]
    source = f"procedure p(i: u7, k: bit, t: u5) if k then t += {table}[i] fi end"
    circuit = revc.compile(source, measure=measure, qubits=spare and 13 + 5 + spare)
    assert circuit.verify().method == "exhaustive"
    assert circuit.run(i=size - 1, k=1)["t"] == table[-1] % 32


# Qubits and Toffolis at 32 bits, without and with measurement.
COSTS = {
    "procedure p(a, b: u32) a += b end": [(64, 61), (94, 31)],
    "procedure p(a, b: u32, c: bit) a += b + c end": [(65, 61), (95, 31)],
    "procedure p(a, b: u32, c: bit) if c then a += b fi end": [(65, 94), (96, 63)],
    "procedure p(a, b: u32, c: bit) if c then a += b else a -= b fi end": [(65, 61), (95, 31)],
    "procedure p(a: u32) a += 0x9e3779b9 end": [(61, 59), (61, 30)],
    "function f(a, b: u32) -> u33 return a + b end": [(97, 32), (97, 32)],
    "function f(a, b: u32) -> bit return a < b end": [(65, 63), (96, 32)],
    "function f(a, b: u32) -> bit return a == b end": [(127, 61), (127, 31)],
    "function f(a, b: u32) -> u64 return a * b end": [(129, 2171), (160, 1118)],
    "function f(a, b: u32) -> u32 return a * b end": [(125, 1053), (126, 558)],
    "function f(a: u32) -> u64 return a * a end": [(128, 1205), (158, 625)],
    "function f(a, b: u32) -> (u32, u32) return a / b, a % b end": [(128, 2110), (159, 1087)],
    "function f(a, b, c: u32) -> u32 return a & b | a & c | b & c end": [(128, 32), (128, 32)],
    "function f(a, b, c: u32) -> u32 return a & b | ~a & c end": [(128, 32), (128, 32)],
}


@pytest.mark.parametrize("source", COSTS)
def test_costs_do_not_rise(source):
    for measure, (qubits, toffoli) in enumerate(COSTS[source]):
        cost = revc.compile(source, measure=bool(measure)).cost
        assert cost.qubits <= qubits
        assert cost.toffoli <= toffoli


def test_each_spare_qubit_saves_an_adder_a_toffoli():
    source = "procedure p(a, b: u16) a += b end"
    costs = [revc.compile(source, measure=True, qubits=32 + k).cost.toffoli for k in range(15)]
    assert costs == list(range(29, 14, -1))


def test_exclusive_terms_are_joined_without_ands():
    source = "function f(a: u4, b, c, d: bit) -> bit return {} end"
    either = revc.compile(source.format("a == 3 && b || a == 5 && c || a == 8 && d"))
    exclusive = revc.compile(source.format("(a == 3 && b) ^ (a == 5 && c) ^ (a == 8 && d)"))
    assert either.cost.toffoli == exclusive.cost.toffoli
    assert either.verify().inputs == 128


def test_only_the_core_of_a_conjugation_is_controlled():
    source = "procedure p(k: bit, a, b, c: u16) {} end"
    inside = revc.compile(source.format("if k then a += b; c ^= a; a -= b fi"))
    outside = revc.compile(source.format("a += b; if k then c ^= a fi; a -= b"))
    assert inside.cost.toffoli == outside.cost.toffoli


@pytest.mark.parametrize("measure", [False, True])
def test_a_from_loop_leaves_no_counter(measure):
    source = """
        procedure align(x: u5, out places: u3)
          assert x != 0
          from places == 0 loop x >>>= 1; places += 1 until x[0] max 4
        end
    """
    circuit = revc.compile(source, measure=measure)
    assert circuit.verify().inputs == 31
    assert circuit.run(x=0b11000) == {"x": 3, "places": 3}
    with pytest.raises(revc.VerificationError, match="needs more passes"):
        revc.compile(source.replace("max 4", "max 3")).verify()


def test_an_update_waits_for_the_uses_of_its_old_value():
    source = "procedure p(a, b, c: u8) {} end"
    unlucky = revc.compile(source.format("let old = a; let both = a & b; a += b; c += old + both"))
    lucky = revc.compile(source.format("c += a + (a & b); a += b"))
    assert (unlucky.cost.qubits, unlucky.cost.toffoli) == (lucky.cost.qubits, lucky.cost.toffoli)
    assert unlucky.run(a=6, b=3, c=1) == {"a": 9, "b": 3, "c": 9}


@pytest.mark.parametrize("measure", [False, True])
@pytest.mark.parametrize(
    "statement",
    [
        "x ^= concat(u10(a / d), u10(a % d))",
        "x += a % ~d + 0x2F5 / d",
        "if d[0] then x -= a % d fi",
        "x ^= a % concat(d[0], d)",
        "x += i10(a) / i3(d)",
    ],
)
def test_a_narrow_divisor_is_right_even_at_zero(statement, measure):
    source = f"procedure main(a: u10, d: u3, out x: u20) {statement} end"
    assert revc.compile(source, measure=measure).verify().method == "exhaustive"


@pytest.mark.parametrize("measure", [False, True])
def test_a_divisor_that_may_be_zero_is_not_widened(measure):
    wide = "function main(a: u64, d: u8) -> u64 return a % d end"
    assert revc.compile(wide, measure=measure).cost.toffoli < (1400 if measure else 2600)
