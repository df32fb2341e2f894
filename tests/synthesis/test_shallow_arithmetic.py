"""Each construction that pays Toffolis for time, whether or not an objective would pick it."""

import random
from dataclasses import dataclass

import pytest

import revc
from revc.limits import Limits
from revc.loading.load import load_program
from revc.mdd.rewrites.arithmetic.gather_sums import gather_sums
from revc.objectives.depth import LeastDepth
from revc.objectives.objective import Objective
from revc.planning.game.of_diagram import game_on
from revc.planning.planners.eager import eager
from revc.synthesis.adding import adders, comparators
from revc.synthesis.adding.carries import Lookahead
from revc.synthesis.builder import Builder
from revc.synthesis.emitter import emit
from revc.synthesis.library import Library
from revc.synthesis.multiplying import carry_save

WAYS = [*map(Lookahead, (1, 2, 3, 4)), Lookahead(1, True), Lookahead(2, True)]
ADDERS = [
    "x += y",
    "x -= y",
    "if c then x += y fi",
    "if c then x += y else x -= y fi",
    "x += y + c",
    "x += 173",
    "x -= c",
    "x += y[0] + (y[n - 1] << 4)",
    "c ^= x > y[0] << 3",
    "x += int(n / 2 + 1)(y)",
    "c ^= x < y",
    "c ^= x >= 91 % 2 ** n",
    "local f: bit = 0; f <=> c; x[0] ^= f; f ^= x <= y; x[0] ^= f; f <=> c; delocal f = 0",
    "let t = x + y; c ^= t[n] & t[n / 2]",
]
SUMS = [
    "x += y + z + (y >>> 1)",
    "x -= y - z + 5",
    "x += y * z",
    "x += y * y",
    "x += int(n)(y) * int(n)(z)",
    "x += y * 11 - z",
    "if c then x += y * z + y fi",
    "if c then x += y * z else x -= y * z fi",
    "let t = y * z + x; c ^= t[n] & t[n - 1]",
]


@dataclass(frozen=True)
class Favouring(Objective):
    """Ranks nothing: the tests put the constructions that they want first."""

    minds_time = minimises_depth = True

    def rank(self, figures):
        return ()


@pytest.fixture(params=[15, pytest.param(20, marks=pytest.mark.slow)], ids="{} bits".format)
def exhaustive_bits(request, monkeypatch):
    """Up to so many, every input is tried."""
    monkeypatch.setattr("revc.checks.inputs.EXHAUSTIVE_BITS", request.param)


@pytest.fixture
def favour(monkeypatch):
    def only(way, replacing=None, top=0):
        cheapest_of = Builder.cheapest_of

        def last_first(b, calls):
            calls = list(calls)[::-1]
            cheapest_of(b, sorted(calls, key=lambda call: call[0] is not replacing))

        for module in (adders, comparators):
            monkeypatch.setattr(
                module, "lookaheads", lambda width, dense: [way] * (way.span < width)
            )
        monkeypatch.setattr(
            adders, "long_tops", lambda width, _: [(way, top)] * (0 < top < width - 2)
        )
        monkeypatch.setattr(Builder, "cheapest_of", last_first)

    return only


def compiled(statement, n, measure, spare=None):
    others = "y, z" if "z" in statement else "y"
    source = f"procedure main(c: bit, x, {others}: uint(n)) {statement} end"
    program = load_program(source, None, {"n": n}, None, Limits())
    diagram, library = gather_sums(program.diagrams[0], wide_too=True), Library(measure)
    budget = spare and len(diagram.inputs) + spare
    with library.pursuing(Favouring()):
        emitted = emit(diagram, program.registers, eager(game_on(diagram)), library, budget)
    return revc.Circuit(program, emitted, 0)


@pytest.mark.parametrize("measure", [False, True])
@pytest.mark.parametrize("way", WAYS, ids=str)
@pytest.mark.usefixtures("exhaustive_bits")
def test_adders_are_right_at_small_widths(favour, way, measure):
    favour(way)
    for n in range(1, 10):
        for statement in ADDERS if n == 5 else random.Random(n).sample(ADDERS, 2):
            assert compiled(statement, n, measure).verify().method in ("exhaustive", "sampled")


@pytest.mark.parametrize("measure", [False, True])
@pytest.mark.usefixtures("exhaustive_bits")
def test_adders_with_a_long_top_ripple_are_right(favour, measure):
    for n in range(4, 10):
        favour(Lookahead(2), top=n // 2 + 1)
        assert compiled("x += y", n, measure).verify().method in ("exhaustive", "sampled")
    favour(Lookahead(2), top=24)
    circuit = compiled("x -= y", 64, measure)
    assert 24 < circuit.cost.toffoli_depth < (63 if measure else 125)
    assert circuit.verify(prove=True, time_limit=10).method == "proved"


@pytest.mark.parametrize("measure", [False, True])
@pytest.mark.parametrize("ending", ["_through_their_sum", "_by_replacing"])
@pytest.mark.usefixtures("exhaustive_bits")
def test_trees_are_right_at_small_widths(favour, ending, measure):
    favour(Lookahead(1, True), getattr(carry_save, ending))
    for n in range(1, 10):
        for statement in SUMS if n == 4 else random.Random(n).sample(SUMS, 2):
            assert compiled(statement, n, measure).verify().method in ("exhaustive", "sampled")


@pytest.mark.parametrize("spare", [12, 20, 35])
@pytest.mark.parametrize("statement", SUMS[:-1])
def test_a_tree_that_does_not_fit_is_split(favour, statement, spare):
    favour(Lookahead(2))
    circuit = compiled(statement, 4, True, spare)
    assert circuit.cost.qubits <= 13 + spare
    assert circuit.verify().method == "exhaustive"


@pytest.mark.parametrize("measure", [False, True])
@pytest.mark.parametrize("way", [Lookahead(1), Lookahead(4), Lookahead(1, True)], ids=str)
@pytest.mark.parametrize(
    "statement", ["x += y", "if c then x -= y fi", "c ^= x < y", "c ^= (x + y)[n]"]
)
def test_adders_are_proved_at_64_bits(favour, statement, way, measure):
    favour(way)
    circuit = compiled(statement, 64, measure)
    assert circuit.cost.toffoli_depth < 50
    assert circuit.verify(prove=True, time_limit=10).method == "proved"


@pytest.mark.parametrize("ending", ["_through_their_sum", "_by_replacing"])
def test_trees_are_proved_at_64_bits(favour, ending):
    favour(Lookahead(1, True), getattr(carry_save, ending))
    assert compiled("x += y + z", 64, True).verify(prove=True, time_limit=20).method == "proved"


BITWISE = [
    "x ^= c ? y : ~y >> 1",
    "x ^= y & (y >>> 1) ^ y & (y >>> 2) & (c ? -1 : 0)",
    "if c then x <=> y fi",
    "if c && y[0] then x ^= x >> 1 fi",
    "x <<<= y % 4",
    "x ^= [i * i + 1 for i in range(7)][y]",
    "if c then x ^= [y, 3, ~y][concat(y[0], y[n - 1])] fi",
    "c ^= x[:(n + 1) / 2] == y[n / 2:]",
]


@pytest.mark.parametrize("measure", [False, True])
@pytest.mark.parametrize("statement", BITWISE)
@pytest.mark.usefixtures("exhaustive_bits")
def test_bitwise_layers_are_right(favour, statement, measure):
    favour(Lookahead(1))
    for n in range(1, 10):
        spare = [None, 2 * n + 6][n % 2]
        assert compiled(statement, n, measure, spare).verify().method in ("exhaustive", "sampled")
    assert compiled(statement, 64, measure).verify(prove=True, time_limit=10).method == "proved"


@pytest.mark.parametrize("measure", [False, True])
@pytest.mark.parametrize(
    "statement",
    [
        "x += y * z",
        "x -= y * z + 5",
        "x += y[:7] * y[:7] + z",
        "x += int(7)(y) * int(6)(z)",
        "x -= int(7)(y) * z[:7]",
        "x += y[:7] * int(8)(z)",
        "x += (y[:7] << 2 | 1) * (z[:7] << 1 | 1)",
        "x += y[:7] * concat(y[3], z[:6]) - z[:6] * ~y[:6]",
    ],
)
def test_trees_of_rows_that_add_or_subtract_are_right(favour, monkeypatch, statement, measure):
    favour(Lookahead(2))
    monkeypatch.setattr(carry_save, "_work", lambda rows, _: sum(len(r.controls) for r in rows))
    assert compiled(statement, 14, measure).verify().method == "sampled"


@pytest.mark.parametrize("measure", [False, True])
@pytest.mark.parametrize("statement", ["x += y", "x += y * z", "if c then x -= y + z fi"])
def test_a_block_is_reused_only_where_it_would_be_built_again(statement, measure):
    source = f"procedure main(c: bit, x, y, z: u14) {statement} end"
    program = load_program(source, None, {}, None, Limits())
    diagram, shared = gather_sums(program.diagrams[0], wide_too=True), Library(measure)

    def gates(library, time):
        with library.pursuing(LeastDepth(time)):
            emitted = emit(diagram, program.registers, eager(game_on(diagram)), library, None)
        return list(emitted.layout.rows())

    for time in random.Random(0).sample(range(40), 8):
        assert gates(shared, time) == gates(Library(measure), time)
