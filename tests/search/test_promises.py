"""A looser request is never dearer. These run on generated programs, with the real tuning."""

import random
from itertools import count
from math import inf

import pytest
from generator import generate

import revc
from revc.limits import Limits
from revc.loading.load import load_program
from revc.mdd.rewrites.logic.conjunctions import widen_tests
from revc.pipeline.build import search_for
from revc.planning import meter
from revc.planning.game.referee import replay
from revc.planning.game.rules import Step
from revc.planning.resources import Resources
from revc.search.forms import Form
from revc.search.front import Candidate
from revc.search.job import Job
from revc.search.request import Request

pytestmark = pytest.mark.filterwarnings("ignore")
NAMED = ("eager", "bennett", "incremental", "anneal", "sat")
NEARER = "function nearer(x, y: u4) -> bit return x * x <= y * y end"


def seeds(quick, slow):
    return pytest.mark.parametrize(
        "seed",
        [*range(quick), *(pytest.param(s, marks=pytest.mark.slow) for s in range(quick, slow))],
    )


def program(seed):
    """The first from this seed on that has something to trade, and is not large."""
    generator, measure = random.Random(seed), bool(seed % 2)
    while True:
        source = generate(generator).source
        circuit = revc.compile(source, measure=measure)
        if 10 < circuit.cost.toffoli < 150 and len(circuit.ancillas) > 5:
            return source, measure


def cost(source, **options):
    """Each is a compilation of its own, though the plans of a game may come from the cache."""
    try:
        return revc.compile(source, **options).cost
    except revc.RevcError as error:
        assert "the smallest budget" in error.message or "the least reached" in error.message
        return None


def toffolis(source, **options):
    return found.toffoli if (found := cost(source, **options)) else inf


def assert_falling(figures):
    assert figures == sorted(figures, reverse=True)


@seeds(4, 24)
def test_a_larger_budget_is_never_dearer(seed):
    source, measure = program(seed)
    planner = "auto" if seed % 4 < 3 else NAMED[seed // 4 % len(NAMED)]
    options = {"measure": measure, "planner": planner}
    least = cost(source, qubits="min", **options).qubits
    budgets = [least + more for more in (-1, 0, 1, 2, 3, 5, 8, 13, 999)]
    counts = [toffolis(source, qubits=qubits, **options) for qubits in budgets]
    assert_falling(counts)
    assert [count == inf for count in counts] == [qubits < least for qubits in budgets]


@seeds(4, 24)
def test_the_circuit_without_a_budget_is_a_candidate(seed):
    source, measure = program(seed)
    plain = cost(source, measure=measure)
    assert toffolis(source, measure=measure, qubits=plain.qubits) <= plain.toffoli


@seeds(2, 12)
def test_auto_is_never_worse_than_a_named_planner(seed):
    source, measure = program(100 + seed)
    least = cost(source, qubits="min", measure=measure).qubits
    for planner in NAMED:
        named = cost(source, qubits="min", measure=measure, planner=planner)
        assert least <= named.qubits
        assert toffolis(source, qubits=named.qubits, measure=measure) <= named.toffoli


@seeds(2, 16)
def test_a_looser_depth_is_never_dearer(seed):
    source, measure = program(200 + seed)
    options = {"measure": measure, "qubits": cost(source, measure=measure).qubits + seed % 3 * 8}
    least, most = cost(source, objective="depth", **options), cost(source, **options)
    step = 1 + (most.toffoli_depth - least.toffoli_depth) // 5
    depths = range(least.toffoli_depth, most.toffoli_depth, step)
    counts = [toffolis(source, depth=depth, **options) for depth in depths]
    assert_falling(
        [least.toffoli, *counts, most.toffoli, toffolis(source, measure=measure, depth=9999)]
    )


@seeds(2, 16)
def test_a_larger_budget_is_never_deeper(seed):
    source, measure = program(300 + seed)
    plain = cost(source, measure=measure).qubits
    budgets = [plain + more for more in (0, 1, 2, 5, 12, 30)] + [None]
    found = [cost(source, measure=measure, objective="depth", qubits=q) for q in budgets]
    assert_falling([(each.toffoli_depth, each.toffoli) for each in found])


def test_a_construction_made_for_speed_serves_a_budget_where_it_is_cheaper():
    counts = [toffolis(NEARER, **o) for o in ({"depth": 60}, {"depth": 1000}, {"qubits": 1000})]
    assert_falling(counts)
    assert counts[-1] < toffolis(NEARER)


@seeds(2, 12)
def test_a_longer_time_limit_is_never_dearer(seed, monkeypatch):
    """The clock ticks whenever it is read, so that every limit ends the search somewhere else."""
    source, measure = program(400 + seed)
    least = cost(source, qubits="min", measure=measure).qubits
    options = {"measure": measure, "qubits": least + 2}
    usual, ticks = toffolis(source, **options), count()
    monkeypatch.setattr(meter, "monotonic", lambda: next(ticks))
    counts = [
        toffolis(source, time_limit=4**k, cache=False, **options) for k in (0, 3, 4, 5, 6, 7, 14)
    ]
    assert_falling(counts)
    assert counts[-1] <= usual


@seeds(6, 60)
def test_a_price_is_the_count_of_the_circuit(seed):
    """The promises are kept on prices, so they are only as good as this."""
    source, measure = program(500 + seed)
    loaded = load_program(
        source, None, {}, None, Limits(), inlining=("auto", "none")[seed % 3 == 0]
    )
    request = Request("incremental", "min", measure)
    search = search_for(loaded, request, Resources())
    least = search.answer().qubits
    for more in (1, 3, 9):
        search.collect(search.job.ever_cheaper(least + more))
    for candidate in search.front.candidates:
        assert candidate.price == candidate.circuit.cost.toffoli
        assert candidate.qubits <= candidate.room


@pytest.mark.parametrize("factors", [3, 5, 7])
def test_a_ghost_that_is_settled_has_the_price_of_its_gates(factors):
    test = " & ".join(f"x[{i}]" for i in range(factors))
    source = f"procedure main(x: u{factors}, y: u3) let t = {test}; y += t end"
    loaded = load_program(source, None, {}, None, Limits())
    job = search_for(loaded, Request(qubits=99, measure=True), Resources()).job
    diagram = widen_tests(loaded.diagrams[0], fewest=2)
    form = Form(job, "wide", diagram)
    plan = [(Step.PLACE, 0), (Step.PLACE, 1), (Step.GHOST, 0), (Step.UNGHOST, 0), (Step.REMOVE, 0)]
    for qubits in range(job.least + 1, job.least + 7):
        price = job.prices.of_plan(form.game, plan, replay(form.game, plan), job.least, qubits, inf)
        assert price == Candidate(form, "", plan, qubits).toffoli


@pytest.mark.parametrize("options", [{"qubits": "min"}, {"planner": "sat", "objective": "depth"}])
def test_the_fewest_qubits_may_be_one(options):
    assert cost("procedure main(x: bit) x ^= 1 end", **options).qubits == 1


@pytest.mark.parametrize("options", [{}, {"objective": "depth"}], ids=str)
def test_a_limit_that_outlasts_the_usual_search_keeps_its_narrowest_circuit(options, monkeypatch):
    def until_late(job, level=None):
        if (level or 0) > job.usual_level:
            raise meter.OutOfTime
        return fewest_qubits(job, level)

    source = "function main(x, y: u3) -> bit return x * x <= y * y end"
    usual, fewest_qubits = cost(source, qubits="min", **options), Job.fewest_qubits
    monkeypatch.setattr(Job, "fewest_qubits", until_late)
    limited = cost(source, qubits="min", time_limit=1e6, **options)
    assert limited.as_dict() == usual.as_dict()
