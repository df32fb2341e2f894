"""Replaying a plan under the rules."""

from collections.abc import Sequence

from revc.planning.game.rules import Game, Kind, Move, Score, Step


class IllegalPlan(Exception):
    """A planner's mistake, never a user's."""


def replay(game: Game, plan: Sequence[Move]) -> Score:
    pebbled: set[int] = set()
    ghosted: set[int] = set()
    cost = load = peak = most_ghosts = 0
    remove, ghost, unghost = Step.REMOVE, Step.GHOST, Step.UNGHOST
    for number, (step, node) in enumerate(plan):
        leaves = step is remove or step is ghost
        if (node in pebbled) != leaves or (node in ghosted) != (step is unghost):
            raise IllegalPlan(f"move {number}: node {node} is not in the state for it")
        if step is ghost:
            if game.kind[node] is not Kind.VALUE:
                raise IllegalPlan(f"move {number}: node {node} cannot be measured out")
            ghosted.add(node)
            most_ghosts = max(most_ghosts, len(ghosted))
        elif not pebbled.issuperset(game.needs[node]):
            raise IllegalPlan(f"move {number}: an operand of node {node} is missing")
        elif not pebbled.isdisjoint(game.blockers[node]):
            raise IllegalPlan(f"move {number}: an operand of node {node} has been changed")
        elif step is remove and game.kind[node] is Kind.BARRIER:
            raise IllegalPlan(f"move {number}: node {node} cannot be undone")

        if leaves:
            pebbled.remove(node)
            load -= game.weight[node]
            cost += game.remove_cost[node] * (step is remove)
        if step is not ghost:
            peak = max(peak, load + game.room[node])
        if not leaves:
            pebbled.add(node)
            ghosted.discard(node)
            load += game.weight[node]
            cost += game.place_cost[node]
    if ghosted or pebbled != {node for node, kept in enumerate(game.kept) if kept}:
        raise IllegalPlan("the game does not end with exactly the results in place")
    return Score(cost, peak, len(plan), most_ghosts)
