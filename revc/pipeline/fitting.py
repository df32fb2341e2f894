"""Fitting one diagram into a qubit budget, phase by phase."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from math import inf
from typing import NamedTuple

from revc.mdd.bits import TRUE
from revc.mdd.diagram import Diagram
from revc.pipeline.effort import MeteredLibrary
from revc.pipeline.prices import Prices
from revc.planning.game.of_diagram import game_on
from revc.planning.game.order import phases
from revc.planning.game.referee import replay
from revc.planning.game.rules import Game, Plan, Score
from revc.planning.ladder import Ladder
from revc.planning.planners.bennett import bennett
from revc.planning.planners.eager import eager, earliest


class Priced(NamedTuple):
    toffoli: int
    plan: Plan


class Phase:
    """A stretch that no temporary outlives."""

    def __init__(self, fitter: Fitter, nodes: list[int], game: Game, held: int) -> None:
        self.fitter, self.nodes, self.game = fitter, nodes, game
        self.held = held
        """The qubits in use as it starts."""
        self.share = len(nodes) / len(fitter.diagram.nodes)
        self._ladder: Ladder | None = None
        self._priced: dict[int, tuple[set[int], Priced | None]] = {}

    @cached_property
    def unsearched(self) -> list[tuple[Score, Plan]]:
        planners = {"auto": [earliest, eager, bennett], "bennett": [bennett]}
        chosen = planners.get(self.fitter.planner, [earliest, eager])
        plans = [planner(self.game) for planner in chosen]
        return [(replay(self.game, plan), plan) for plan in plans]

    @property
    def ladder(self) -> Ladder:
        self._ladder = self._ladder or self.fitter.ladder_for(self)
        return self._ladder

    def cheapest(self, qubits: int) -> Priced | None:
        """Of the plans so far. Qubits that one leaves free make its adders cheaper."""
        seen, best = self._priced.get(qubits, (set(), None))
        plans = self.unsearched + (self._ladder.plans if self._ladder else [])
        for score, plan in sorted(plans, key=lambda entry: (entry[0].cost, entry[0].moves)):
            if self.held + score.peak <= qubits and id(plan) not in seen:
                bar = best.toffoli + (len(plan) < len(best.plan)) if best else inf
                price = self.fitter.prices.of_plan(self.game, plan, score, self.held, qubits, bar)
                best = best if price is None else Priced(price, plan)
                seen.add(id(plan))
                self._priced[qubits] = seen, best
        return best

    def is_impossible(self, qubits: int) -> bool:
        too_few = self._ladder.too_few if self._ladder else self.game.fewest_pebbles - 1
        return qubits - self.held <= too_few


class Fitter:
    def __init__(
        self, diagram: Diagram, library: MeteredLibrary, planner: str, share: float
    ) -> None:
        self.diagram, self.library, self.planner, self.share = diagram, library, planner, share
        self.prices = Prices(library)
        self.is_given_up = False
        self._ladders: dict[object, Ladder] = {}

    @cached_property
    def game(self) -> Game:
        return game_on(self.diagram)

    @cached_property
    def phases(self) -> list[Phase]:
        place, remove = (
            [self.prices.of_move(node, undoing) for node in self.diagram.nodes]
            for undoing in (False, True)
        )
        game = replace(self.game, place_cost=place, remove_cost=remove)
        found, held = [], sum(literal > TRUE for literal in self.diagram.inputs)
        for nodes in phases(game):
            found.append(Phase(self, nodes, game.restricted(nodes), held))
            held += sum(game.weight[node] for node in nodes if game.kept[node])
        return found

    @cached_property
    def _repeats(self) -> Counter[object]:
        return Counter(phase.game.shape for phase in self.phases)

    def ladder_for(self, phase: Phase) -> Ladder:
        """Phases that are alike, such as the passes of a loop, share one."""
        nodes = [self.diagram.nodes[node] for node in phase.nodes]
        game = replace(phase.game, room=[n.new_wires + self.prices.workspace(n) for n in nodes])
        if game.shape not in self._ladders:
            ghosts = len(game) * (self.library.measuring and self.planner != "sat")
            share = self.share * phase.share * self._repeats[phase.game.shape]
            self._ladders[game.shape] = Ladder(game, phase.unsearched[0][1], ghosts, share)
        return self._ladders[game.shape]

    def fewest_qubits(self, search: Callable[[Phase, None], None], enough: int, bar: int) -> int:
        """Or any number from `bar` up. Phases go from the fullest, so that others need only fit."""
        if self.is_given_up or self.is_impossible(bar - 1):
            return bar

        def fewest(phase: Phase) -> int:
            return phase.held + min(score.peak for score, _ in phase.ladder.plans)

        for phase in sorted(self.phases, key=lambda p: -p.held - p.game.fewest_pebbles):
            if enough < bar and fewest(phase) > enough:
                search(phase, None)
                enough = max(enough, fewest(phase))
        return enough

    def is_impossible(self, qubits: int) -> bool:
        return not self.is_given_up and any(phase.is_impossible(qubits) for phase in self.phases)

    def fit(
        self, qubits: int, search: Callable[[Phase, int], None] | None, bar: float
    ) -> Priced | None:
        """The cheapest plan after one more search, if it takes fewer Toffolis than `bar`."""
        if self.is_given_up or self.is_impossible(qubits):
            return None
        total, plan = sum(phase.game.least_cost for phase in self.phases), []
        for phase in self.phases:
            if total >= bar:
                return None
            self.library.check()
            found = phase.cheapest(qubits)
            if search and not (found and found.toffoli <= phase.game.least_cost):
                search(phase, qubits)
                found = phase.cheapest(qubits)
            if found is None:
                return None
            total += found.toffoli - phase.game.least_cost
            plan += [(step, phase.nodes[node]) for step, node in found.plan]
        return Priced(total, plan) if total < bar else None
