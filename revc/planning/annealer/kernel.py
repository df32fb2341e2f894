"""The annealer's inner loop, compiled by Numba.

Time is laid out in slots, and a node's timeline gives its state in each. A sweep draws each node's
whole timeline anew from its exact distribution given all the others: a forward pass sums the
weights of all timelines, and a backward pass picks one.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from revc.jit import compiled

EMPTY, PEBBLED, GHOSTED = 0, 1, 2
TINY = 1e-100
UNLIKELY = 3e-3
"""A new stay on the board with less than this share of its first weight is not followed."""


class Graph(NamedTuple):
    """Edges as offsets and entries. An entry is twice a node, plus one for a blocker."""

    condition_starts: Any
    conditions: Any
    dependent_starts: Any
    dependents: Any
    weight: Any
    weight_class: Any
    place_cost: Any
    remove_cost: Any
    ghost_cost: Any
    """0 for a node that cannot become a ghost."""
    can_remove: Any


class Occupancy(NamedTuple):
    state: Any
    """By node and slot."""
    unmet: Any
    """How many of the node's conditions fail in the slot."""
    wanted: Any
    """By node and slot: others' moves that need it pebbled, plus `UNWANTED` for each that must not."""
    load: Any
    ghosts: Any


UNWANTED = 1 << 16


@compiled
def is_move(before: int, after: int) -> bool:
    """Whether a change needs its conditions met."""
    return before != after and after != GHOSTED


@compiled
def _demand(graph: Graph, board: Occupancy, node: int, slot: int, sign: int) -> None:
    for edge in range(graph.condition_starts[node], graph.condition_starts[node + 1]):
        entry = graph.conditions[edge]
        amount = sign * (UNWANTED if entry & 1 else 1)
        board.wanted[entry >> 1, slot] += amount
        board.wanted[entry >> 1, slot + 1] += amount


@compiled
def rewrite(graph: Graph, board: Occupancy, node: int, new: Any, first: int, last: int) -> None:
    """Give a node another timeline, which differs only from slot `first` to `last`."""
    old = board.state[node]
    for slot in range(max(first - 1, 0), min(last + 1, len(old) - 1)):
        before = new[slot] if slot >= first else old[slot]
        after = new[slot + 1] if slot < last else old[slot + 1]
        sign = int(is_move(before, after)) - int(is_move(old[slot], old[slot + 1]))
        if sign:
            _demand(graph, board, node, slot, sign)
    for slot in range(first, last + 1):
        if old[slot] == new[slot]:
            continue
        gained = int(new[slot] == PEBBLED) - int(old[slot] == PEBBLED)
        board.ghosts[slot] += int(new[slot] == GHOSTED) - int(old[slot] == GHOSTED)
        old[slot] = new[slot]
        if gained:
            board.load[slot] += gained * graph.weight[node]
            for edge in range(graph.dependent_starts[node], graph.dependent_starts[node + 1]):
                entry = graph.dependents[edge]
                board.unmet[entry >> 1, slot] += gained if entry & 1 else -gained


@compiled
def lay_out(graph: Graph, board: Occupancy, states: Any) -> None:
    for node in range(len(states)):
        for edge in range(graph.condition_starts[node], graph.condition_starts[node + 1]):
            board.unmet[node] += 1 - (graph.conditions[edge] & 1)
    for node in range(len(states)):
        rewrite(graph, board, node, states[node], 0, states.shape[1] - 1)


@compiled
def _resample(
    graph: Graph,
    board: Occupancy,
    node: int,
    crowding: Any,
    target: int,
    grain: float,
    most_ghosts: int,
    chill: float,
    chosen: Any,
    sums: Any,
    new: Any,
) -> None:
    old, unmet, wanted = board.state[node], board.unmet[node], board.wanted[node]
    first, last = 0, len(old) - 1
    while first < last and (unmet[first] or unmet[first + 1]):
        first += 1
    while last > first and old[last] != PEBBLED and (unmet[last] or unmet[last - 1]):
        last -= 1
    place = np.exp(-chill * graph.place_cost[node])
    remove = np.exp(-chill * graph.remove_cost[node]) * graph.can_remove[node]
    ghost = (
        np.exp(-chill * graph.ghost_cost[node]) if graph.ghost_cost[node] and most_ghosts else 0.0
    )
    weight, table = graph.weight[node], crowding[graph.weight_class[node]]
    load, ghosts = board.load, board.ghosts

    empty, pebbled, ghosted = 1.0, 0.0, 0.0
    # Only slots where the node may change are noted, for the backward pass to choose in.
    choices = 0
    slot = first
    while slot < last:
        slot += 1
        is_open = not (unmet[slot] | unmet[slot - 1])
        if not is_open and pebbled == 0:
            while slot < last and unmet[slot + 1]:
                slot += 1
            continue
        if is_open or ghost:
            chosen[choices] = 2 * slot + is_open
            sums[choices, 0], sums[choices, 1], sums[choices, 2] = empty, pebbled, ghosted
            choices += 1
            haunted = ghosted + pebbled * ghost
            if is_open:
                empty, pebbled = empty + pebbled * remove, pebbled + (empty + ghosted) * place
            ghosted = haunted
        is_held = old[slot] == PEBBLED
        if wanted[slot] and wanted[slot] < UNWANTED:
            empty, pebbled, ghosted = 0.0, 1.0, 0.0
            continue
        if ghosts[slot] >= most_ghosts and old[slot] != GHOSTED:
            ghosted = 0.0
        slack = target - load[slot] + weight * is_held - max(weight, 0)
        pebbled *= table[min(1 + int(slack * grain), len(table) - 1) if slack >= 0 else 0]
        rest = empty + ghosted
        if is_held:
            pebbled = max(pebbled, TINY)
        elif wanted[slot] or pebbled < UNLIKELY * place * rest:
            pebbled = 0.0
        if not 1e-30 < rest + pebbled < 1e30:
            total = rest + pebbled
            empty, pebbled, ghosted = empty / total, pebbled / total, ghosted / total

    now, until = old[last], last + 1
    for choice in range(choices - 1, -1, -1):
        slot = chosen[choice] >> 1
        if not (chosen[choice] & 1 or now == GHOSTED):
            continue
        empty, pebbled, ghosted = sums[choice, 0], sums[choice, 1], sums[choice, 2]
        if now == EMPTY:
            pebbled, ghosted = pebbled * remove, 0.0
        elif now == PEBBLED:
            empty, ghosted = empty * place, ghosted * place
        else:
            empty, pebbled = 0.0, pebbled * ghost
        if not empty + pebbled + ghosted > 0:
            return  # the weights underflowed, so the old timeline stays
        before = PEBBLED
        if empty or ghosted:
            draw = np.random.random() * (empty + pebbled + ghosted)
            before = EMPTY if draw < empty else GHOSTED if draw < empty + ghosted else PEBBLED
        if before != now:
            new[slot:until] = now
            now, until = before, slot
    new[first:until] = now
    while first <= last and new[first] == old[first]:
        first += 1
    while last > first and new[last] == old[last]:
        last -= 1
    if first <= last:
        rewrite(graph, board, node, new, first, last)


@compiled
def sweep(
    graph: Graph,
    board: Occupancy,
    crowding: Any,
    target: int,
    grain: float,
    most_ghosts: int,
    chill: float,
    seed: int,
) -> None:
    """Resample every node, forwards and then backwards.

    `crowding` has, for each class of weight, the factor for a slot spent pebbled: first for a slot
    that is overfull, and then by the room left below the target, in steps of `1 / grain`.
    """
    np.random.seed(seed)  # Numba keeps one generator for each thread
    nodes, slots = board.state.shape
    chosen, sums, new = np.empty(slots, np.int64), np.empty((slots, 3)), np.empty(slots, np.int8)
    for turn in range(2 * nodes):
        node = turn if turn < nodes else 2 * nodes - 1 - turn
        _resample(
            graph, board, node, crowding, target, grain, most_ghosts, chill, chosen, sums, new
        )


@compiled
def total_cost(graph: Graph, state: Any) -> float:
    cost = 0.0
    for node in range(len(state)):
        row = state[node]
        for slot in range(len(row) - 1):
            if row[slot] != row[slot + 1]:
                costs = graph.remove_cost if row[slot + 1] == EMPTY else graph.place_cost
                cost += graph.ghost_cost[node] if row[slot + 1] == GHOSTED else costs[node]
    return cost
