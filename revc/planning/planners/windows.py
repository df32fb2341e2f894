"""SAT on a large game: the moves around each peak of a plan are found again, with fewer pebbles."""

from __future__ import annotations

from dataclasses import replace
from itertools import accumulate

from revc.planning.game.rules import CHANGES, Game, Plan, State, Step
from revc.planning.game.timelines import slots_of
from revc.planning.planners.optimisers import optimise
from revc.planning.planners.sat_encoding import Unrolling
from revc.planning.search import Search

REACHES = (8, 20, 45)
"""Moves on either side of a peak."""
PROPAGATIONS = 3_000_000
"""For one window."""
MOST_WINDOWS = 60
LONGEST_WINDOW = 200


def windows(search: Search) -> None:
    """One pebble fewer at a time, until the plan fits or a peak stays."""
    game = search.game
    tries = MOST_WINDOWS * search.effort
    while search.peak > search.goal and not search.is_over:
        plan, peak = search.plan, search.peak
        while (crowded := _first_above(_loads(game, plan), peak - 1)) is not None:
            for reach in REACHES:
                if (tries := tries - 1) < 0 or search.is_over:
                    return
                if eased := _solved_again(search, plan, crowded, reach, peak - 1):
                    plan = eased
                    break
            else:
                return
        search.offer(optimise(game, plan, search.pebbles))
        if search.peak == peak:  # it is in the workspace of a move
            return


def _loads(game: Game, plan: Plan) -> list[int]:
    """Before each move, and after the last."""
    signs = {Step.PLACE: 1, Step.UNGHOST: 1, Step.REMOVE: -1, Step.GHOST: -1}
    return [0, *accumulate(signs[step] * game.weight[node] for step, node in plan)]


def _first_above(loads: list[int], pebbles: int) -> int | None:
    return next((at for at, load in enumerate(loads) if load > pebbles), None)


def _solved_again(search: Search, plan: Plan, at: int, reach: int, pebbles: int) -> Plan | None:
    game, loads = search.game, _loads(search.game, plan)
    ends = range(min(at + reach, len(plan)), min(at + LONGEST_WINDOW, len(plan)) + 1)
    first, last = max(0, at - reach), next((end for end in ends if loads[end] <= pebbles), None)
    if last is None:
        return None
    before, after = (_states(game, plan[:end]) for end in (first, last))
    nodes, part = _part(game, {node for _, node in plan[first:last]}, before)
    start, end = ([states[node] for node in nodes] for states in (before, after))
    held = loads[first] - sum(game.weight[n] for n in nodes if before[n] is State.PEBBLED)
    ghosts = search.ghosts - before.count(State.GHOSTED) + start.count(State.GHOSTED)
    with Unrolling(part, pebbles - held, ghosts, ends=(start, end)) as formula:
        for _ in range(6 + 3 * max(slots_of(game, plan[first:last])) // 2):
            formula.extend()
        if not formula.solve(PROPAGATIONS, search.resources.meter):
            return None
        return plan[:first] + [(step, nodes[n]) for step, n in formula.plan()] + plan[last:]


def _states(game: Game, plan: Plan) -> list[State]:
    states = [State.EMPTY] * len(game)
    for step, node in plan:
        states[node] = CHANGES[step][1]
    return states


def _part(game: Game, moving: set[int], states: list[State]) -> tuple[list[int], Game]:
    """The game on a window's nodes, and on those nearby or on the board that the rest lets move."""
    operands = {other for node in moving for other in game.needs[node]}
    nearby = operands.union(*(game.needs[node] for node in operands))
    nearby |= {node for node, state in enumerate(states) if state is State.PEBBLED}
    free, stuck = set(moving), set[int]()
    for node in sorted(nearby | moving):
        can_move = all(n in free or states[n] is State.PEBBLED for n in game.needs[node])
        can_move &= all(n in free or states[n] is not State.PEBBLED for n in game.blockers[node])
        (free if can_move else stuck).add(node)
    nodes = sorted(free)
    part = game.restricted(nodes)
    # One that needs itself can do nothing but become a ghost.
    needs = [(i,) if node in stuck else part.needs[i] for i, node in enumerate(nodes)]
    return nodes, replace(part, needs=needs)
