"""Fewer ANDs, and the same functions."""

import random

import pytest

import revc
from revc.minimising import search
from revc.minimising.xag import Xag

MULTIPLEXER = "~s & ~t & a | s & ~t & b | ~s & t & c | s & t & d"
PRESENT = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2]


def random_graph(generator, inputs, gates):
    xag, literals = Xag(inputs), list(range(2, 2 * inputs + 2))
    for _ in range(gates):
        a, b = generator.choice(literals[-30:]), generator.choice(literals)
        made = (xag.both if generator.random() < 0.6 else xag.xor)(a, b)
        literals += [made, made ^ 1]
    return xag, generator.sample(literals[-gates:], 4)


def truth_tables(xag, outputs):
    rows = range(1 << xag.inputs)
    values = [0] + [sum((row >> i & 1) << row for row in rows) for i in range(xag.inputs)]

    def value(literal):
        return values[literal >> 1] ^ ((1 << len(rows)) - 1) * (literal & 1)

    for is_and, left, right in xag.gates.values():
        values.append(value(left) & value(right) if is_and else value(left) ^ value(right))
    return [value(output) for output in outputs]


@pytest.mark.parametrize(("inputs", "gates"), [(4, 14), (7, 60), (13, 300)])
def test_random_graphs_keep_their_functions(inputs, gates):
    before = after = 0
    for seed in range(8):
        graph = random_graph(random.Random(seed), inputs, gates)
        fewer = search.minimised(*graph, is_brief=gates < 100)
        assert truth_tables(*fewer) == truth_tables(*graph)
        assert Xag.ands(*fewer) <= Xag.ands(*graph)
        before, after = before + Xag.ands(*graph), after + Xag.ands(*fewer)
    assert after < before


@pytest.mark.parametrize("seed", range(4))
def test_the_result_does_not_depend_on_numba(monkeypatch, seed):
    graph, results = random_graph(random.Random(seed), 9, 30), []
    for gates in (-1, 10**9):
        monkeypatch.setattr(search, "GATES_WORTH_NUMBA", gates)
        xag, outputs = search.minimised(*graph, is_brief=True)
        results.append((xag.gates, outputs))
    assert results[0] == results[1]


def test_a_multiplexer_of_four_is_three_ands(saved):
    cubes = "001--- 1\n10-1-- 1\n01--1- 1\n11---1 1"
    text = f".model m\n.inputs s t a b c d\n.outputs y\n.names s t a b c d y\n{cubes}\n.end\n"
    circuit = revc.compile(saved(text, "m.blif"), measure=True)
    assert circuit.cost.toffoli == 3
    assert circuit.verify().inputs == 64


@pytest.mark.parametrize("width", [1, 8])
def test_bitwise_code_is_minimised_at_each_position(width):
    source = f"function f(s, t, a, b, c, d: u{width}) -> u{width} return {MULTIPLEXER} end"
    circuit = revc.compile(source, measure=True)
    assert circuit.cost.toffoli == 3 * width
    circuit.verify()


def test_an_adder_written_as_sums_of_products_takes_an_and_a_bit():
    source = """function f(a, b: u8) -> u8
      var c: bit = 0
      var s: u8 = 0
      for i in range(8) do
        s[i] = a[i] & ~b[i] & ~c | ~a[i] & b[i] & ~c | ~a[i] & ~b[i] & c | a[i] & b[i] & c
        c = a[i] & b[i] | a[i] & c | b[i] & c
      end
      return s
    end"""
    circuit = revc.compile(source, measure=True)
    assert circuit.cost.toffoli <= 8
    assert circuit.run(a=200, b=77)["result"] == 21
    circuit.verify()


@pytest.mark.parametrize("qubits", [None, 14])
@pytest.mark.parametrize(
    ("body", "most"),
    [("call step(x, y)", 6), ("uncall step(x, y)", 6), ("if c then call step(x, y) fi", 9)],
)
def test_a_small_table_costs_less_than_a_lookup(body, most, qubits):
    source = f"""procedure step(x, y: u4) y ^= {PRESENT}[x] end
                 procedure main(x, y: u4, c: bit) {body} end"""
    circuit = revc.compile(source, entry="main", measure=True, qubits=qubits)
    assert circuit.cost.toffoli <= most
    assert circuit.verify().inputs == 512
