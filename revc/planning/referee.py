"""Replaying a plan under the rules."""

from collections.abc import Sequence

from revc.planning.game import CHANGES, Game, Kind, Move, Score, State, Step


class IllegalPlan(Exception):
    """A planner's mistake, never a user's."""


def replay(game: Game, plan: Sequence[Move]) -> Score:
    state = [State.EMPTY] * len(game)
    pebbled = State.PEBBLED
    cost = load = peak = ghosts = most_ghosts = 0
    for number, (step, node) in enumerate(plan):
        before, after = CHANGES[step]
        if state[node] is not before:
            raise IllegalPlan(f"move {number}: node {node} is not {before.name.lower()}")
        if step is Step.GHOST:
            if game.kind[node] is not Kind.VALUE:
                raise IllegalPlan(f"move {number}: node {node} cannot be measured out")
        elif any(state[other] is not pebbled for other in game.needs[node]):
            raise IllegalPlan(f"move {number}: an operand of node {node} is missing")
        elif any(state[other] is pebbled for other in game.blockers[node]):
            raise IllegalPlan(f"move {number}: an operand of node {node} has been changed")
        elif step is Step.REMOVE and game.kind[node] is Kind.BARRIER:
            raise IllegalPlan(f"move {number}: node {node} cannot be undone")
        state[node] = after

        if before is pebbled:
            load -= game.weight[node]
        if step is not Step.GHOST:
            peak = max(peak, load + game.room[node])
            cost += (game.place_cost if after is pebbled else game.remove_cost)[node]
        if after is pebbled:
            load += game.weight[node]
        ghosts += (step is Step.GHOST) - (step is Step.UNGHOST)
        most_ghosts = max(most_ghosts, ghosts)
    if state != [pebbled if kept else State.EMPTY for kept in game.kept]:
        raise IllegalPlan("the game does not end with exactly the results in place")
    return Score(cost, peak, len(plan), most_ghosts)
