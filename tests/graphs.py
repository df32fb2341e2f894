"""Graphs to play on, and a breadth-first solver that shares nothing with the planners."""

from collections import deque

from revc.planning.game.rules import Game
from revc.planning.meter import Meter
from revc.planning.planners.catalogue import first_plan, play
from revc.planning.resources import Resources
from revc.planning.search import Search
from revc.planning.workers import Workers

# Figure 2 of Meuli et al.: A, B, C, D, E, F.
MEULI = Game.on_graph([[], [], [0], [1], [2, 3], [0]], {4, 5})


def line(length):
    return Game.on_graph([[i - 1] if i else [] for i in range(length)], {length - 1})


def random_graph(random, size):
    needs = [
        random.sample(range(max(0, i - 6), i), min(i, random.randint(0, 2) or random.randint(0, 1)))
        for i in range(size)
    ]
    sinks = set(range(size)).difference(*needs)
    return Game.on_graph(needs, sinks | {random.randrange(size)})


def solved(game, planner, pebbles=None, ghosts=0, effort=1, seconds=None, executor=None, seed=0):
    search = Search(
        game, pebbles, ghosts, Resources(seed, Meter(seconds), Workers(executor)), effort
    )
    first_plan(search, planner)
    play(search, planner)
    return search


def fewest_moves_by_brute_force(game, pebbles, ghosts=0):
    start, goal = "." * len(game), "".join("P" if kept else "." for kept in game.kept)
    distance, queue = {start: 0}, deque([start])
    while queue and goal not in distance:
        board = queue.popleft()
        for node, state in enumerate(board):
            ready = all(board[other] == "P" for other in game.needs[node])
            for new in ("." * ready + "G") if state == "P" else "P" * ready:
                following = board[:node] + new + board[node + 1 :]
                if (
                    following.count("P") <= pebbles
                    and following.count("G") <= ghosts
                    and following not in distance
                ):
                    distance[following] = distance[board] + 1
                    queue.append(following)
    return distance.get(goal)
