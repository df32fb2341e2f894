"""Trying every position of a small game, which finds the best plan or proves that there is none."""

from __future__ import annotations

import heapq
from collections.abc import Iterator

from revc.planning.game.rules import Game, Kind, Move, Plan, Step
from revc.planning.search import Search

MOST_NODES = 24
MOST_POSITIONS = 60_000
STEPS_PER_POSITION = 4
Position = tuple[int, int]
"""The pebbled nodes and the ghosts, as bit masks."""


class _TooMany(Exception):
    pass


def exhaustive(search: Search, only_to_refute: bool = False) -> None:
    """With `only_to_refute`, a plan that it finds is left for another planner to find."""
    if len(search.game) > MOST_NODES or search.is_over:
        return
    pebbles = search.pebbles
    if pebbles is None:
        pebbles = search.score.peak if search.score else sum(search.game.room)
    try:
        while (plan := _cheapest(search, pebbles)) is not None:
            if only_to_refute:
                return
            pebbles = search.offer(plan).peak - 1
            if search.pebbles is not None or not plan:
                break
    except _TooMany:
        return
    search.is_settled = True


def _cheapest(search: Search, pebbles: int) -> Plan | None:
    game = search.game
    needs, blockers = (
        [sum(1 << n for n in row) for row in edges] for edges in (game.needs, game.blockers)
    )
    goal = (sum(kept << node for node, kept in enumerate(game.kept)), 0)
    best = {(0, 0): (0, 0)}
    came_from: dict[Position, tuple[Position, Move]] = {}
    queue = [(0, 0, 0, (0, 0))]
    while queue:
        cost, moves, load, position = heapq.heappop(queue)
        if position == goal:
            plan = []
            while position in came_from:
                position, move = came_from[position]
                plan.append(move)
            return plan[::-1]
        search.steps_left -= STEPS_PER_POSITION
        if len(best) > MOST_POSITIONS * search.effort or search.is_spent:
            raise _TooMany
        if best[position] < (cost, moves):
            continue
        for (step, node), following in _moves(game, needs, blockers, position, search.ghosts):
            leaving = step in (Step.REMOVE, Step.GHOST)
            without = load - game.weight[node] * leaving
            price = (
                game.remove_cost[node] * (step is Step.REMOVE) if leaving else game.place_cost[node]
            )
            reached = (cost + price, moves + 1)
            has_room = step is Step.GHOST or without + game.room[node] <= pebbles
            if has_room and (following not in best or reached < best[following]):
                best[following], came_from[following] = reached, (position, (step, node))
                heapq.heappush(
                    queue, (*reached, without + game.weight[node] * (not leaving), following)
                )
    return None


def _moves(
    game: Game, needs: list[int], blockers: list[int], position: Position, most_ghosts: int
) -> Iterator[tuple[Move, Position]]:
    done, ghosts = position
    can_ghost = ghosts.bit_count() < most_ghosts
    for node in game.essential:
        bit = 1 << node
        if done & needs[node] == needs[node] and not done & blockers[node]:
            if not done & bit:
                yield (
                    (Step.UNGHOST if ghosts & bit else Step.PLACE, node),
                    (done | bit, ghosts & ~bit),
                )
            elif game.kind[node] is not Kind.BARRIER:
                yield (Step.REMOVE, node), (done ^ bit, ghosts)
        if can_ghost and done & bit and game.kind[node] is Kind.VALUE:
            yield (Step.GHOST, node), (done ^ bit, ghosts | bit)
