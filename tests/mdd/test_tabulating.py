"""A small function is its table."""

import random
from functools import partial, reduce
from operator import and_, xor

import pytest
from forcing import forcing
from fuzzing import try_program
from judging import assert_right_in_cirq, compiled

import revc
from revc.mdd.esop import Expander, TooIrregular, variable_tables
from revc.mdd.rewrites.space.tabulate import tabulate
from revc.search.recipes import FOLDED

WAYS = [tabulate, partial(tabulate, lookups=True)]
STATEMENTS = [
    "y ^= u3(v * v / 7)",
    "y += v * v / 7",
    "phase v * v % 5 == 1",
    "phase v * v % 5 by 0.37",
    "if v * v % 7 < 2 then y += 1 else phase v * 3 == y fi",
    "if v * v % 7 < 2 then apply h(y[0]) fi",
    "local t: u3 = v * v / 7 % 8; y += t; delocal t = v * v / 7 % 8",
    "var t = v; t += u4(v * v); t ^= t >> 1; y ^= t[1:]; v += 1; phase t * t % 3",
    "phase v * v % 7 == 2; let t = v % 7; v += 3; y ^= u3(t * v / 3)",
    "if v != 0 then y ^= u3(13 / v) fi",
    "if v[0] then assert v != 0; y ^= u3(13 / v) fi",
]


@pytest.mark.parametrize("count", range(8))
def test_the_products_add_up_to_the_table(count):
    generator, ones = random.Random(count), (1 << (1 << count)) - 1
    values = [0, *variable_tables(count)]

    def parity(literals):
        return reduce(xor, [values[x >> 1] ^ ones * (x & 1) for x in literals])

    for table in 0, ones, *values, *[generator.randint(0, ones) for _ in range(30)]:
        expander = Expander(10_000)
        products = list(expander.products(table, tuple(range(2, 2 * count + 2, 2))))
        assert reduce(xor, [reduce(and_, map(parity, p)) for p in products], 0) == table
        assert len(products) == expander.count(table, count)


def test_a_long_random_table_is_given_up():
    with pytest.raises(TooIrregular):
        Expander(1000).count(random.Random(0).getrandbits(1 << 16), 16)


@pytest.mark.parametrize(
    ("source", "qubits", "toffoli"),
    [
        ("procedure main(v: u5) phase v * 3 == 57 end", 6, 5),
        ("procedure main(a, b: u7) phase a * b == 10403 end", 15, 46),
        ("function main(v: u6) -> u3 return v * v / 7 % 8 end", 10, 167),
        ("function main(v: u6) -> u3 return v * v / 7 % 8 end", 16, 100),
        ("procedure main(a, b: u20) a += b; b[:3] ^= u3(a[:5] * a[:5] / 7); a -= b end", 41, 200),
    ],
)
def test_a_small_function_fits_beside_its_registers(source, qubits, toffoli):
    circuit = revc.compile(source, qubits=qubits)
    assert circuit.cost.qubits <= qubits
    assert circuit.cost.toffoli <= toffoli
    circuit.verify()


@pytest.mark.parametrize("statement", STATEMENTS)
@pytest.mark.parametrize("way", WAYS, ids=["products", "lookups"])
@pytest.mark.parametrize("measure", [False, True])
@pytest.mark.parametrize("use", ["call f(v, y)", "if c then uncall f(v, y) fi"])
def test_tables_keep_the_meaning(statement, way, measure, use):
    source = f"""
        procedure f(v: u4, y: u3) {statement} end
        procedure main(v: u4, y: u3, c: bit) {use} end"""
    with forcing(way) as made:
        circuit = compiled(source, "all" if measure else "none", measure=measure)
    assert made
    circuit.verify()


@pytest.mark.parametrize("measure", [False, True])
def test_a_table_of_signs_is_right_in_cirq(measure):
    source = "procedure main(v: u5) phase v * v % 11 < 4 end"
    assert_right_in_cirq(revc.compile(source, qubits=6, measure=measure))


@pytest.mark.parametrize(
    "source",
    [
        "procedure main(a, b: u9) phase a * b == 10403 end",
        "procedure main(a, b: u8) phase a * b % 251 < 100 end",
        "procedure main(a, b, c: u32) c ^= u32(a * b / 3); phase a[:2] * b[:2] == 2 end",
    ],
    ids=["too many inputs", "irregular", "little to spare"],
)
def test_what_is_left_alone(source):
    with forcing(tabulate) as made:
        revc.compile(source)
    assert not made


def test_late_data_is_left_alone():
    source = """
        function f(i: u7, const k) -> u8 return [(j * j + k) % 256 for j in range(128)][i] end
        procedure main(i: u7) phase f(i, 1) == f(i, 2) / 3; phase i * i % 5 == 1 end"""
    with forcing(tabulate) as made:
        circuit = compiled(source, "none")
    assert sum(bool(node.operation.data) for node in made[-1].nodes) == 2
    circuit.verify()


@pytest.mark.parametrize("way", WAYS, ids=["products", "lookups"])
@pytest.mark.parametrize("afterwards", [[], [FOLDED]], ids=["alone", "folded"])
def test_generated_programs(way, afterwards):
    with forcing(way, *afterwards) as made:
        for seed in range(40):
            try_program(random.Random(seed), extras=0)
    assert len(made) >= 5
