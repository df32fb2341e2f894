"""Everyday expressions cost what is known for them, however they are spelled."""

import random

import pytest

import revc

TABLES = "const T = [(i * i * 37 + 11) % 16 for i in range(64)]\n"
TABLES += "const U = [(i * i * i + i / 3) % 16 for i in range(64)]\n"
BITS = " + ".join(f"x[{i}]" for i in range(8))
ORDER = [5, 0, 7, 2, 1, 6, 3, 4]
ELSE_CHAIN = "".join(f"if x[:4] == {i} then y ^= {i + 1} else " for i in ORDER[:7])

# The body of a procedure on `x`, `y` and `z`, and the most Toffolis that it takes with measurement.
IDIOMS = [
    ("y += sum([x[i] for i in range(8)])", 7),
    (f"y -= {BITS}", 7),
    ("for i in range(8) do y += x[i] end", 7),
    ("for i in range(8) do if x[i] then y += 1 fi end", 7),
    ("var s: u4 = 0; for i in range(8) do s += x[i] end; y ^= s", 7),
    ("var s: u4 = 0; for i in range(8) do s = s + x[i] end; y ^= s", 7),
    ("y ^= min(x[:4], x[4:]); z ^= max(x[:4], x[4:])", 8),
    ("let a = x[:4]; let b = x[4:]; y ^= a < b ? a : b; z ^= b > a ? b : a", 8),
    ("let a = i4(x); let b = i4(x[4:]); y ^= a <= b ? a : b; z ^= a < b ? b : a", 8),
    ("y ^= x[:4] * x[4:] >> 4", 27),
    ("y ^= u8(x[:4] * x[4:])[4:]", 27),
    (f"for i in {ORDER} do if i == x[:3] then y ^= i + 1 fi end", 5),
    (ELSE_CHAIN + "y ^= 9" + " fi" * 7, 7),
    ("y ^= T[x[:6]]; z ^= U[x[:6]]", 44),
    ("y ^= z[0] ? x[:4] + x[4:] : x[:4] - x[4:]", 3),
    ("y ^= z[0] ? u4(x[:4] - x[4:]) : u4(x[4:] + x[:4])", 3),
    ("y ^= z[0] ? x[:4] + 3 : x[:4] - 2", 3),
    ("let a = i4(x); y ^= a < 0 ? -a : a", 3),
    ("y = z[0] ? y + x[:4] : y - x[:4]", 3),
    ("var v = x[:4]; if z[0] then v = v + x[4:] else v = v - x[4:] fi; y ^= v", 3),
    ("let a = x[:4]; let b = x[4:]; y ^= a > b ? a - b : b - a", 7),
    ("let a = i4(x); let b = i4(x[4:]); y ^= a <= b ? b - a : a - b", 7),
    ("let a = x[:4]; let b = x[4:]; y ^= a < b ? a - b : b - a", 13),
    ("phase x[0] && x[1] && x[2]", 1),
    ("phase x != 0", 6),
]


def program(body, use="call p(x, y, z)"):
    return f"""{TABLES}procedure p(x: u8, y, z: u4) {body} end
    procedure main(k: bit, x: u8, out y: u4, out z: u4) y ^= x >> 2; z ^= x; {use} end"""


@pytest.mark.parametrize(("body", "toffolis"), IDIOMS)
def test_known_cost(body, toffolis):
    circuit = revc.compile(program(body), measure=True)
    circuit.verify()
    assert circuit.cost.toffoli <= toffolis


@pytest.mark.parametrize("body", [body for body, _ in IDIOMS])
@pytest.mark.parametrize("measure", [False, True])
def test_under_a_condition_and_backwards(body, measure):
    use = "if k then call p(x, y, z) else uncall p(x, z, y) fi"
    revc.compile(program(body, use), measure=measure).verify()


@pytest.mark.parametrize("body", [body for body, _ in IDIOMS[::2]])
def test_on_the_fewest_qubits(body):
    revc.compile(program(body), qubits="min", planner="eager").verify()


@pytest.mark.parametrize("n", [5, 31, 100])
def test_a_weight_takes_the_fewest_ands_possible(n):
    source = f"function f(x: u{n}) -> u{n.bit_length()} return sum([x[i] for i in range({n})]) end"
    circuit = revc.compile(source, measure=True)
    circuit.verify()
    assert circuit.cost.toffoli == n - n.bit_count()


@pytest.mark.parametrize("condition", ["v == 7", "v != 2", "v[0] || v[1] || !v[2]"])
def test_a_phase_on_three_bits_needs_no_ancilla(condition):
    circuit = revc.compile(f"procedure p(v: u3) phase {condition} end")
    circuit.verify()
    assert (circuit.cost.qubits, circuit.cost.toffoli) == (3, 1)


def test_many_clauses_are_counted():
    generator, solution = random.Random(1), 0b01101001
    clauses = []
    for _ in range(60):
        true, *others = generator.sample(range(8), 3)
        literals = [f"{'!' * (~solution >> true & 1)}x[{true}]"]
        literals += [f"{generator.choice(['', '!'])}x[{i}]" for i in others]
        clauses.append(f"({' || '.join(literals)})")
    circuit = revc.compile(
        f"procedure p(x: u8) phase {' && '.join(clauses)} end", qubits=16, planner="eager"
    )
    circuit.verify()
    assert circuit.cost.qubits <= 16


def test_a_count_whose_low_bit_is_not_read_leaves_nothing_dead():
    source = """procedure main(a, b: u2)
      if a[0] then
        a += 1; b -= (u1(a >> 1) + a[1] + u1(a >> 2) - a[1] + u1(a >> 1)) >> 1
      else a -= 3 fi !a[0]
    end"""
    assert revc.compile(source, measure=True).verify().method == "exhaustive"


def test_a_table_of_two_constants_takes_no_wire():
    circuit = revc.compile("procedure main(c: bit, x: u32) x ^= [12345, 987654321][c] >> 1 end")
    assert (circuit.cost.qubits, circuit.cost.toffoli) == (33, 0)
    assert circuit.verify().method == "sampled"


def test_a_long_equality_fits_beside_its_operands():
    source = "procedure main(x, y, z: u40) if x == y then z ^= 5 fi end"
    circuit = revc.compile(source, qubits=122, planner="eager")
    assert circuit.cost.toffoli <= 4 * 40
    assert circuit.run(x=3**25, y=3**25)["z"] == 5
    assert circuit.verify().method == "sampled"
