import random

import numpy as np
import pytest
from graphs import MEULI, fewest_moves_by_brute_force, line, random_graph, solved
from hypothesis import given, settings
from hypothesis import strategies as st

from revc.planning.game.referee import IllegalPlan, replay
from revc.planning.game.rules import Game, Step
from revc.planning.planners import line_splits
from revc.planning.planners.bennett import bennett
from revc.planning.planners.lines import Line, all_but_last, halves
from revc.planning.planners.optimisers import OPTIMISERS, optimise
from revc.planning.planners.sat import fewest_moves
from revc.planning.planners.windows import windows
from revc.planning.resources import Resources
from revc.planning.search import Search


@pytest.mark.parametrize("planner", ["sat", "auto"])
@pytest.mark.parametrize(
    ("game", "pebbles", "ghosts", "moves"),
    [(MEULI, 4, 0, 12), (MEULI, 3, 6, 16), (line(10), 5, 0, 29)],
)
def test_known_values(planner, game, pebbles, ghosts, moves):
    search = solved(game, planner, pebbles, ghosts)
    assert (search.peak, search.score.moves) == (pebbles, moves)


@pytest.mark.parametrize("planner", ["sat", "auto"])
def test_three_pebbles_are_proved_too_few_without_ghosts(planner):
    assert solved(MEULI, planner, 3).is_impossible


@pytest.mark.parametrize("seed", range(14))
@pytest.mark.parametrize("ghosts", [0, 1, 7])
def test_sat_agrees_with_brute_force(seed, ghosts):
    game = random_graph(random.Random(seed), 7)
    pebbles = next(p for p in range(1, 8) if fewest_moves_by_brute_force(game, p, ghosts))
    moves = fewest_moves_by_brute_force(game, pebbles, ghosts)
    for planner in ("spooky" if ghosts else "sat", "auto"):
        search = solved(game, planner, ghosts=ghosts)
        assert (search.peak, search.score.moves) == (pebbles, moves)
    plan, is_proved = fewest_moves(Search(game, pebbles, ghosts, Resources()), pebbles, 100)
    assert (len(plan), is_proved) == (moves, True)


@pytest.mark.parametrize(
    "plan",
    [
        [(Step.PLACE, 1)],
        [(Step.PLACE, 0), (Step.PLACE, 1)],
        [(Step.PLACE, 0), (Step.PLACE, 1), (Step.GHOST, 0)],
        [(Step.PLACE, 0), (Step.PLACE, 1), (Step.UNGHOST, 0)],
    ],
)
def test_the_referee_rejects(plan):
    with pytest.raises(IllegalPlan):
        replay(line(2), plan)


@pytest.mark.parametrize(("length", "pebbles"), [(8, 4), (9, 5), (11, 6), (12, 5)])
def test_knill_is_optimal(length, pebbles):
    table = line_splits.knill(length, pebbles)
    game = line(length)
    plan = Line(game, list(range(length + 1)), 10**6).reversible(
        lambda n, s, _: table.split[s, n], pebbles
    )
    score = replay(game, plan)
    assert (score.peak, score.moves) == (pebbles, fewest_moves_by_brute_force(game, pebbles))


def test_gidneys_four_strategies():
    game = line(64)
    strategies = Line(game, list(range(65)), 10**6)
    dividing = replay(game, strategies.reversible(halves))
    constant = replay(game, strategies.spooky(all_but_last))
    ghosting = replay(game, strategies.spooky(halves, sweeping=False))
    sweeping = replay(game, strategies.spooky(halves))
    assert (dividing.peak, dividing.moves, dividing.ghosts) == (7, 3**6, 0)
    assert constant.peak == 3
    assert max(ghosting.peak, sweeping.peak) <= 8
    assert sweeping.moves < ghosting.moves < constant.moves


def test_theorem_3_2_needs_only_the_irreversible_pebbles_and_the_roots():
    needs = []

    def tree(height):
        operands = [tree(height - 1), tree(height - 1)] if height else []
        needs.append(operands)
        return len(needs) - 1

    root = tree(4)
    game = Game.on_graph(needs, {root})
    plan = Line(game, list(range(len(game) + 1)), 10**6).spooky(all_but_last)
    assert replay(game, plan).peak <= (4 + 2) + 1


def wasteful_plan(generator, game):
    """A legal plan with needless moves and ghosts: Bennett's, with detours."""
    plan, done = [], set()
    for step, node in bennett(game):
        plan.append((step, node))
        done ^= {node}
        ready = [n for n in range(len(game)) if done.issuperset(game.needs[n])]
        other = generator.choice(ready)
        detours = (
            [(Step.GHOST, Step.UNGHOST), (Step.REMOVE, Step.PLACE)]
            if other in done
            else [(Step.PLACE, Step.REMOVE)]
        )
        plan += [(step, other) for step in generator.choice(detours)]
    return plan


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.integers(2, 25), st.integers(0, 2))
def test_each_optimiser_keeps_a_plan_legal_and_within_its_limits(seed, size, slack):
    generator = random.Random(seed)
    game = random_graph(generator, size)
    ghostly = Line(game, list(range(size + 1)), 10**6).spooky(
        generator.choice([halves, all_but_last])
    )
    for plan in (wasteful_plan(generator, game), ghostly):
        for optimiser in generator.sample(OPTIMISERS * 2, 12):
            before = replay(game, plan)
            plan = optimiser(game, plan, before.peak + slack)
            after = replay(game, plan)
            assert after.peak <= before.peak + slack
            assert after.ghosts <= before.ghosts
            assert after.moves <= before.moves


@pytest.mark.parametrize("optimiser", OPTIMISERS)
def test_each_optimiser_does_something(optimiser):
    def changes(seed):
        game = random_graph(random.Random(seed), 12)
        plan = wasteful_plan(random.Random(seed), game)
        return optimiser(game, plan, 12) != plan

    assert any(map(changes, range(5)))


def test_the_optimisers_together_remove_the_detours():
    game = random_graph(random.Random(3), 30)
    score = replay(game, optimise(game, wasteful_plan(random.Random(3), game), None))
    assert score.moves < 1.2 * game.least_moves
    assert score.ghosts == 0


@pytest.mark.parametrize("ghosts", [0, 4, 80])
def test_annealing_halves_bennetts_pebbles_and_repeats_itself(ghosts):
    game = random_graph(random.Random(1), 80)
    first, second = (solved(game, "anneal", ghosts=ghosts, effort=0.01) for _ in range(2))
    assert first.peak <= replay(game, bennett(game)).peak / 2
    assert first.score.ghosts <= ghosts
    assert first.plan == second.plan


def test_annealing_does_not_depend_on_the_last_bit_of_an_exponential(monkeypatch):
    """Processors differ in it."""
    game, exact = random_graph(random.Random(1), 80), np.exp
    first = solved(game, "anneal", effort=0.01)
    monkeypatch.setattr(np, "exp", lambda x: np.nextafter(exact(x), np.where(x % 1 < 0.5, 0, 1e99)))
    assert solved(game, "anneal", effort=0.01).plan == first.plan


@pytest.mark.parametrize("ghosts", [0, 40])
def test_the_annealer_stays_inside_its_arrays(monkeypatch, ghosts):
    """Compiled, it reads them through pointers."""
    from revc.planning.annealer import kernel

    class Fenced(list):
        def __getitem__(self, index):
            assert index >= 0
            return super().__getitem__(index)

    def in_python(tape, count, seed):
        rows = {name: Fenced(a.tolist()) for name, a in tape._asdict().items() if a.ndim == 1}
        kernel._sweeps(tape._replace(**rows), min(count, 2), seed)
        for name, row in rows.items():
            getattr(tape, name)[:] = row

    monkeypatch.setattr(kernel, "as_pointers", lambda tape: tape)
    monkeypatch.setattr(kernel, "sweeps", in_python)
    game = random_graph(random.Random(1), 40)
    search = solved(game, "anneal", ghosts=ghosts, effort=0.002)
    assert search.peak < replay(game, bennett(game)).peak


def test_a_sat_call_stops_at_the_time_limit(monkeypatch):
    """With no limit on its steps, only the clock can end this search."""
    monkeypatch.setattr("revc.planning.planners.sat.PROPAGATIONS", 10**15)
    monkeypatch.setattr("revc.planning.planners.sat_encoding.PROPAGATIONS_AT_ONCE", 10**15)
    search = solved(line(70), "sat", 7, seconds=0.5)
    assert not search.fits
    assert not search.is_impossible


def test_ctrl_c_leaves_the_best_plan_so_far(monkeypatch):
    from revc.planning.annealer import kernel

    sweep, calls = kernel.sweeps, []

    def interrupted(*arguments):
        calls.append(sweep(*arguments))
        if len(calls) == 40:
            raise KeyboardInterrupt

    monkeypatch.setattr(kernel, "sweeps", interrupted)
    game = random_graph(random.Random(1), 80)
    search = solved(game, "anneal")
    assert search.resources.meter.stop == "interrupted"
    assert len(calls) == 40
    assert search.peak < solved(game, "eager").peak


@pytest.mark.parametrize("ghosts", [0, 3, 60])
def test_windows_lower_the_peak_of_a_plan(ghosts):
    game = random_graph(random.Random(2), 60)
    search = Search(game, None, ghosts, Resources())
    before = search.offer(optimise(game, bennett(game), None)).peak
    windows(search)
    assert search.peak < before
    assert search.score.ghosts <= ghosts


@pytest.mark.parametrize("ghosts", [0, 300])
def test_a_plan_is_annealed_a_segment_at_a_time(monkeypatch, ghosts):
    monkeypatch.setattr("revc.planning.annealer.revision.SEGMENT", 150)
    game = random_graph(random.Random(3), 300)
    search = solved(game, "anneal", ghosts=ghosts, effort=0.02)
    assert len(search.plan) > 450
    assert search.peak <= replay(game, bennett(game)).peak / 2


def test_an_operand_is_computed_again_for_the_last_results():
    """Eight results read one value with a deep cone, which must not stay beside all of them."""
    needs = [[i - 1] if i else [] for i in range(6)] + [[5]] * 8 + [[]] * 4
    search = solved(Game.on_graph(needs, set(range(6, 18))), "anneal", effort=0.02)
    assert search.peak == 12
