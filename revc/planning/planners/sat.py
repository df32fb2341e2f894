"""The SAT planners: Meuli et al.'s, and with ghosts allowed Quist and Laarman's."""

from __future__ import annotations

from revc.planning.game.rules import Plan
from revc.planning.game.timelines import slots_of
from revc.planning.planners.exhaustive import exhaustive
from revc.planning.planners.optimisers import optimise
from revc.planning.planners.sat_encoding import Unrolling
from revc.planning.planners.windows import windows
from revc.planning.search import Search

PROPAGATIONS = 30_000_000
"""For one number of pebbles."""
SHARE_PER_CALL = 8
SKIP = 5
LARGEST_FORMULA = 400_000
"""Nodes times steps."""
ORDERS = (None, 1, 2)
LOOSE_STEP = 0.9
PROVE_MOVES_UP_TO, SMALL_GAME = 16, 40
"""Nodes."""


def sat(search: Search) -> None:
    """Tighten the bound from the best plan so far down to the one asked for (Quist, algorithm 8)."""
    game = search.game
    _offer_optimised(search, search.plan)
    if search.pebbles is not None and not search.fits:
        exhaustive(search, only_to_refute=True)
    if len(game) > SMALL_GAME:
        _from_loose_bounds(search)
        before = None
        while before != (before := search.peak):
            windows(search)
    floor = search.goal
    stride = max(1, (search.peak - floor) // 4)
    while search.peak > floor and not search.is_over and not search.is_impossible:
        before = search.peak
        if plan := parallel_plan(search, max(floor, before - stride), search.ghosts):
            _offer_optimised(search, plan)
        if search.peak == before and stride == 1:
            break
        stride = stride if search.peak < before else stride // 2
    if (
        len(game) <= PROVE_MOVES_UP_TO
        and not search.is_over
        and (search.fits or search.pebbles is None)
    ):
        plan, _ = fewest_moves(search, search.pebbles or search.peak, len(search.plan))
        search.offer(plan or search.plan)


def _from_loose_bounds(search: Search) -> None:
    """The solver gives out far above the fewest pebbles, and the optimisers go the rest of the way.
    They get further without ghosts, which they keep on the board for as long as there is room.
    """
    pebbles = search.peak
    while search.peak > search.goal and not search.is_over:
        pebbles = int(pebbles * LOOSE_STEP)
        if pebbles < search.goal or not (plan := parallel_plan(search, pebbles, 0)):
            return
        _offer_optimised(search, plan)


def _offer_optimised(search: Search, plan: Plan) -> None:
    search.offer(plan)
    for seed in ORDERS:
        search.offer(optimise(search.game, plan, search.pebbles, seed))


def _allowance(search: Search) -> int:
    return int(PROPAGATIONS * search.effort)


def parallel_plan(search: Search, pebbles: int, ghosts: int) -> Plan | None:
    """Quist, algorithm 1: one more step after "no", and several more after no answer."""
    game, allowance = search.game, _allowance(search)
    depth = max(slots_of(game, search.plan), default=0)
    steps, most = max(1, _longest_path(search)), min(8 * depth + 40, LARGEST_FORMULA // len(game))
    with Unrolling(game, pebbles, ghosts) as formula:
        while steps <= most and formula.spent < allowance:
            search.resources.meter.check()
            if formula.steps < steps:
                formula.extend()
                continue
            answer = formula.solve(allowance // SHARE_PER_CALL, search.resources.meter)
            if answer:
                return formula.plan()
            steps += SKIP if answer is None else 1
    return None


def _longest_path(search: Search) -> int:
    depths = [0] * len(search.game)
    for node in search.game.essential:
        depths[node] = 1 + max((depths[n] for n in search.game.needs[node]), default=0)
    return max(depths, default=0)


def fewest_moves(search: Search, pebbles: int, most: int) -> tuple[Plan | None, bool]:
    """One move a step, for ever more steps. Also returns whether no shorter plan exists."""
    allowance, is_proved = _allowance(search), True
    with Unrolling(search.game, pebbles, search.ghosts, one_at_a_time=True) as formula:
        while formula.steps < most and formula.spent < allowance:
            formula.extend()
            if formula.steps >= search.game.least_moves:
                answer = formula.solve(allowance // 2, search.resources.meter)
                if answer:
                    return formula.plan(), is_proved
                is_proved &= answer is False
    return None, False
