"""Fewer ANDs, and the same functions."""

import random
from functools import reduce

import pytest

import revc
from revc.clock import polishing_within
from revc.mdd.xag import Xag
from revc.minimising import search, sweeps
from revc.minimising.merging import merged
from revc.minimising.regrowing import regrown, with_cones_regrown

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
    for seed in range(8 if gates < 100 else 2):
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
        monkeypatch.setattr(sweeps, "GATES_WORTH_NUMBA", gates)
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


def test_a_comparison_spelled_out_in_bits_is_minimised():
    source = """function f(a, b: u6) -> bit
      var less: bit = 0
      for i in range(6) do less = ~a[i] & b[i] | ~(a[i] ^ b[i]) & less end
      return less
    end"""
    circuit = revc.compile(source, measure=True)
    assert circuit.cost.toffoli == 6  # of 16 as written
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


@pytest.mark.parametrize("seed", range(30))
def test_merging_keeps_every_function(seed):
    generator = random.Random(seed)
    graph = random_graph(generator, generator.randint(3, 12), generator.randint(10, 400))
    fewer = merged(*graph, allowed=generator.choice([1e6, 1e10]))[:2]
    assert truth_tables(*fewer) == truth_tables(*graph)
    assert Xag.ands(*fewer) <= Xag.ands(*graph)


def test_merging_tells_apart_what_random_inputs_do_not():
    xag, inputs = Xag(60), list(range(2, 122, 2))
    forwards, backwards = reduce(xag.both, inputs), reduce(xag.both, reversed(inputs))
    nearly = reduce(xag.both, [x ^ (x % 4 == 0) for x in inputs])
    fewer, outputs, _ = merged(xag, [forwards, backwards, nearly], allowed=1e10)
    assert outputs[0] == outputs[1] != outputs[2]
    assert fewer.evaluate(outputs, [1, 0] * 30, 1) == [0, 0, 1]


def round_robin(n):
    """Each grant has a chain of its own, though where it is requested one chain would do for all."""
    xag, grants = Xag(2 * n), []
    requests, priorities = range(2, 2 * n + 2, 2), range(2 * n + 2, 4 * n + 2, 2)
    for i in range(n):
        token = 0
        for k in range(i + 1, i + n + 1):
            passed = xag.both(token, requests[(k - 1) % n] ^ 1)
            token = xag.both(passed ^ 1, priorities[k % n] ^ 1) ^ 1
        grants.append(xag.both(token, requests[i]))
    return xag, grants


def test_gates_are_merged_that_differ_only_where_it_cannot_be_seen():
    small, large = round_robin(6), round_robin(40)
    assert truth_tables(*merged(*small, allowed=1e10)[:2]) == truth_tables(*small)
    assert Xag.ands(*large) > 3000
    assert Xag.ands(*merged(*large, allowed=1e10)[:2]) <= 5 * 40


def test_a_time_limit_cuts_the_search_short():
    graph = round_robin(40)
    with polishing_within(0):
        assert Xag.ands(*search.minimised(*graph)) > 1000


@pytest.mark.parametrize("seed", range(12))
def test_regrowing_keeps_every_function(seed):
    generator = random.Random(seed)
    xag, outputs = random_graph(generator, generator.randint(2, 8), 300)
    graph = xag, [*outputs[: generator.randint(1, 4)], 1, 3]
    assert truth_tables(*with_cones_regrown(*graph)) == truth_tables(*graph)
    assert truth_tables(*regrown(*graph)) == truth_tables(*graph)


def either(xag, terms):
    return reduce(xag.both, [term ^ 1 for term in terms]) ^ 1


def test_a_rotation_by_decoded_amounts_becomes_stages_of_multiplexers():
    xag, amount, data = Xag(4 + 16), [2, 4, 6, 8], list(range(10, 42, 2))
    decoded = [reduce(xag.both, [x ^ ~k >> i & 1 for i, x in enumerate(amount)]) for k in range(16)]
    outputs = [
        either(xag, [xag.both(decoded[k], data[i - k]) for k in range(16)]) for i in range(16)
    ]
    assert Xag.ands(*regrown(xag, outputs)) <= 4 * 16


def test_a_comparison_by_a_tree_becomes_a_chain():
    def less_and_not_greater(pairs):
        if len(pairs) == 1:
            [(a, b)] = pairs
            return xag.both(a ^ 1, b), xag.both(a, b ^ 1) ^ 1
        (low, low_fits), (high, high_fits) = map(
            less_and_not_greater, (pairs[: len(pairs) // 2], pairs[len(pairs) // 2 :])
        )
        return either(xag, [high, xag.both(high_fits, low)]), xag.both(low_fits, high_fits)

    xag = Xag(32)
    less, _ = less_and_not_greater([(4 * i + 2, 4 * i + 4) for i in range(16)])
    assert Xag.ands(*with_cones_regrown(xag, [less])) == 16
