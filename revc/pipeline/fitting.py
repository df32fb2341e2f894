"""Fitting one diagram into a qubit budget, phase by phase."""

from __future__ import annotations

import contextlib
from bisect import bisect_left
from dataclasses import replace
from functools import cached_property

from revc.mdd.bits import TRUE
from revc.mdd.diagram import Diagram, Node
from revc.mdd.operations import Call, LazyLookup, Permute, WithTemporary
from revc.planning.game.of_diagram import game_on
from revc.planning.game.order import phases
from revc.planning.game.rules import Game, Plan, Step
from revc.planning.planners.catalogue import Planner, first_plan, improve
from revc.planning.resources import Resources
from revc.planning.search import Search
from revc.synthesis.builder import UNLIMITED, Library, NoRoom
from revc.synthesis.emitter import block_for

Priced = tuple[int, Plan]
EFFORT = 0.12
"""Against one game on its own: a program is searched in several variants and settings."""


class Fitter:
    def __init__(
        self, diagram: Diagram, library: Library, resources: Resources, planner: str
    ) -> None:
        self.diagram, self.library, self.resources, self.planner = (
            diagram,
            library,
            resources,
            planner,
        )
        self.inputs = sum(literal > TRUE for literal in diagram.inputs)
        self._prices: dict[tuple[Node, bool, int, int], int] = {}
        self._searches: dict[object, Search] = {}
        self._tried: set[tuple[Search, Planner]] = set()

    @cached_property
    def phases(self) -> list[tuple[list[int], Game, int]]:
        """Each phase's nodes, its game with true costs, and the qubits held as it starts."""
        game = game_on(self.diagram)
        place, remove = (
            [self._price(node, undoing, UNLIMITED, UNLIMITED) for node in self.diagram.nodes]
            for undoing in (False, True)
        )
        room = [
            r + self._workspace(node) for r, node in zip(game.room, self.diagram.nodes, strict=True)
        ]
        game = replace(game, place_cost=place, remove_cost=remove, room=room)
        found, held = [], self.inputs
        for nodes in phases(game):
            found.append((nodes, game.restricted(nodes), held))
            held += sum(game.weight[node] for node in nodes if game.kept[node])
        return found

    def _workspace(self, node: Node) -> int:
        """The clean qubits that a node cannot do without. All but `WithTemporary` can borrow."""

        def fits(spare: int) -> bool:
            try:
                block_for(self.library, node, False, spare, UNLIMITED)
            except NoRoom:
                return False
            return True

        if not isinstance(node.operation, WithTemporary | Call | LazyLookup | Permute) or fits(0):
            return 0
        most = len(block_for(self.library, node, False, UNLIMITED, UNLIMITED).clean)
        return bisect_left(range(most), True, key=fits)

    def _price(self, node: Node, undoing: bool, spare: int, qubits: int) -> int:
        key = node, undoing, spare, qubits
        if key not in self._prices:
            self._prices[key] = block_for(self.library, node, undoing, spare, qubits).toffoli
        return self._prices[key]

    def _search(self, game: Game, pebbles: int | None, planners: list[Planner]) -> Search:
        """Phases that are alike, such as the passes of a loop, share one search."""
        key = pebbles, game.shape
        if key not in self._searches:
            ghosts = len(game) * (self.library.measuring and self.planner != "sat")
            effort = max(0.02, len(game) / len(self.diagram.nodes)) * EFFORT
            self._searches[key] = Search(game, pebbles, ghosts, self.resources, effort)
            first_plan(self._searches[key], self.planner)
        search = self._searches[key]
        with self.resources.part(
            max(0.1, len(game) / len(self.diagram.nodes) / 2)
        ) as search.resources:
            improve(
                search, [planner for planner in planners if (search, planner) not in self._tried]
            )
        self._tried.update((search, planner) for planner in planners)
        return search

    def fewest_qubits(self, planners: list[Planner]) -> int:
        """Phases go from the fullest, so that the others need only fit beside it."""
        qubits = len(self.diagram.inputs)
        for _, game, held in sorted(self.phases, key=lambda p: -p[2] - p[1].fewest_pebbles):
            if not self._search(game, qubits - held, []).fits:
                qubits = max(qubits, held + self._search(game, None, planners).peak)
        return qubits

    def is_impossible(self, qubits: int) -> bool:
        return any(
            self._search(game, qubits - held, []).is_impossible for _, game, held in self.phases
        )

    def fit(self, qubits: int, planners: list[Planner], slow: list[Planner]) -> Priced | None:
        """The cheapest plan found and its Toffolis. `slow` planners only get the best setting."""
        total, plan = 0, []
        for nodes, game, held in self.phases:
            found = self._fit_phase(game, held, qubits, planners, slow)
            if found is None:
                return None
            total += found[0]
            plan += [(step, nodes[node]) for step, node in found[1]]
        return total, plan

    def _fit_phase(
        self, game: Game, held: int, qubits: int, planners: list[Planner], slow: list[Planner]
    ) -> Priced | None:
        """Qubits that the plan leaves free make its adders cheaper, so try leaving some."""
        found: dict[int | None, Priced] = {}

        def consider(pebbles: int | None, planners: list[Planner]) -> None:
            search = self._search(game, pebbles, planners)
            if held + search.peak <= qubits:
                with contextlib.suppress(NoRoom):
                    priced = self._plan_price(game, search.plan, held, qubits), search.plan
                    found[pebbles] = min(priced, found.get(pebbles, priced), key=_order)

        room = qubits - held
        consider(room, planners)
        if room in found and found[room][0] <= game.least_cost:
            return found[room]
        nodes = [node for node in game.labels if isinstance(node, Node)]
        workspace = max(
            len(block_for(self.library, n, False, UNLIMITED, UNLIMITED).clean) for n in nodes
        )
        for reserve in sorted({1, workspace // 2, workspace} - {0} if workspace else ()):
            if room - reserve >= game.fewest_pebbles:
                consider(room - reserve, planners)
        if slow:
            consider(min(found, key=lambda pebbles: _order(found[pebbles]), default=room), slow)
        if not found:
            consider(None, [])  # what the search for the fewest qubits came to
        return min(found.values(), key=_order, default=None)

    def _plan_price(self, game: Game, plan: Plan, load: int, qubits: int) -> int:
        total = 0
        for step, position in plan:
            node, leaving = game.labels[position], step in (Step.REMOVE, Step.GHOST)
            assert isinstance(node, Node)
            load -= game.weight[position] * leaving
            if step is not Step.GHOST:
                total += self._price(node, leaving, qubits - load - node.new_wires, qubits)
            load += game.weight[position] * (not leaving)
        return total


def _order(priced: Priced) -> tuple[int, int]:
    return priced[0], len(priced[1])
