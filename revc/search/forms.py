"""Fitting one form of a diagram into a number of qubits, segment by segment."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from math import inf, log2
from typing import TYPE_CHECKING, NamedTuple

from revc.clock import stop_if_late
from revc.mdd.bits import TRUE
from revc.mdd.diagram import Diagram
from revc.planning.game.of_diagram import game_on
from revc.planning.game.order import segments
from revc.planning.game.referee import replay
from revc.planning.game.rules import Game, Plan
from revc.planning.planners.bennett import bennett
from revc.planning.planners.eager import eager, earliest
from revc.search.plans import Found, Plans, advance

if TYPE_CHECKING:
    from revc.search.job import Job

UNSEARCHED = {"earliest": earliest, "eager": eager, "bennett": bennett}


class Fit(NamedTuple):
    toffoli: int
    planner: str
    plan: Plan


class Form:
    def __init__(self, job: Job, recipe: str, diagram: Diagram) -> None:
        self.job, self.recipe, self.diagram = job, recipe, diagram

    @cached_property
    def game(self) -> Game:
        """Each move has its price with all the room that it can use, which none is below."""
        place, remove = (
            [self.job.prices.of_move(node, undoing) for node in self.diagram.nodes]
            for undoing in (False, True)
        )
        return replace(game_on(self.diagram), place_cost=place, remove_cost=remove)

    @cached_property
    def segments(self) -> list[Segment]:
        found, held = [], sum(literal > TRUE for literal in self.diagram.inputs)
        for nodes in segments(self.game):
            found.append(Segment(self, nodes, held))
            held += sum(self.game.weight[node] for node in nodes if self.game.kept[node])
        return found

    @cached_property
    def repeats(self) -> Counter[object]:
        return Counter(segment.game.shape for segment in self.segments)

    def may_fit(self, qubits: int, bar: float = inf) -> bool:
        """False only if it is proved not to, or not below `bar` Toffolis."""
        return self.game.least_cost < bar and all(s.may_fit(qubits) for s in self.segments)

    def least_within(self, qubits: int) -> float:
        """About what the best of the plans so far would cost, with no construction cramped."""
        return sum(
            min((x.score.cost for x in s.so_far if s.held + x.score.peak <= qubits), default=inf)
            for s in self.segments
        )

    def fit(self, qubits: int, level: int | None, bar: float = inf) -> Fit | None:
        """The cheapest of the plans up to a level, or so far, if it is below `bar` Toffolis."""
        if not self.may_fit(qubits, bar):
            return None
        total, fits = self.game.least_cost, []
        for segment in self.segments:
            stop_if_late()
            others = total - segment.game.least_cost
            if (fit := segment.fit(qubits, level, bar - others)) is None:
                return None
            total = others + fit.toffoli
            fits.append(fit)
        plan = [
            (step, segment.nodes[node])
            for segment, fit in zip(self.segments, fits, strict=True)
            for step, node in fit.plan
        ]
        return Fit(total, max(fits, default=Fit(0, "eager", [])).planner, plan)

    def fewest_qubits(self, level: int, enough: int, bar: int) -> int:
        """Of any plan up to a level, or any number from `bar` up. The fullest segment goes first."""
        if any(segment.too_few >= bar - 1 for segment in self.segments):
            return bar
        for segment in sorted(self.segments, key=lambda s: -s.too_few):
            if enough < bar:
                enough = segment.fewest_qubits(level, enough)
        return enough


class Segment:
    """Nodes that no temporary outlives, and that are therefore planned on their own."""

    def __init__(self, form: Form, nodes: list[int], held: int) -> None:
        self.form, self.nodes, self.game = form, nodes, form.game.restricted(nodes)
        self.held = held
        """The qubits in use as it starts."""
        self._prices: dict[tuple[int, int], tuple[float, bool]] = {}
        """By plan and qubits: the price if it is exact, and otherwise a lower bound."""

    @cached_property
    def unsearched(self) -> list[Found]:
        chosen = {"auto": UNSEARCHED, "bennett": ["bennett"]}
        plans: dict[tuple[object, ...], Found] = {}
        for name in chosen.get(self.form.job.planner, ["earliest", "eager"]):
            if tuple(plan := UNSEARCHED[name](self.game)) not in plans:
                plans[tuple(plan)] = Found(
                    name.replace("earliest", "eager"), replay(self.game, plan), plan
                )
        return list(plans.values())

    @cached_property
    def plans(self) -> Plans:
        """Segments that are alike, such as the passes of a loop, share theirs."""
        job, nodes = self.form.job, [self.form.diagram.nodes[node] for node in self.nodes]
        game = replace(self.game, room=[n.new_wires + job.prices.workspace(n) for n in nodes])
        share = len(nodes) * self.form.repeats[self.game.shape] / len(self.form.game)
        effort = 2.0 ** round(log2(share * job.effort_per_form))
        plan = self.unsearched[0].plan
        return job.plans_for(game, Found("eager", replay(game, plan), plan), effort)

    @property
    def too_few(self) -> int:
        """Proved: no strategy finds a plan on so few qubits."""
        plans = vars(self).get("plans")
        return self.held + (plans.too_few if plans else self.game.fewest_pebbles - 1)

    @property
    def so_far(self) -> list[Found]:
        plans = vars(self).get("plans")
        return [*self.unsearched, *(plans.so_far if plans else [])]

    def may_fit(self, qubits: int) -> bool:
        if qubits < self.held + self.game.fewest_pebbles:
            return False
        return qubits > self.too_few or self.fit(qubits, 0, inf) is not None

    def fit(self, qubits: int, level: int | None, bar: float) -> Fit | None:
        """Qubits that a plan leaves free make its adders cheaper, so each is priced."""
        best = None
        for found in [self.so_far] if level is None else self._levels(level, qubits):
            for each in sorted(found, key=lambda each: (each.score.cost, each.score.moves)):
                limit = best.toffoli + (len(each.plan) < len(best.plan)) if best else bar
                if (price := self._price(each, qubits, limit)) < limit:
                    best = Fit(int(price), each.planner, each.plan)
            if best and best.toffoli <= self.game.least_cost:
                break
        return best

    def fewest_qubits(self, level: int, enough: int) -> int:
        fewest = inf
        for earlier in range(level + 1):
            fewest = min([fewest, *(self.held + x.score.peak for x in self.plans.at(earlier))])
            if fewest <= max(enough, self.too_few + 1):
                break
        return max(enough, int(fewest))

    def _levels(self, last: int, qubits: int) -> Iterator[list[Found]]:
        yield self.unsearched
        for level in range(1, last + 1) if len(self.nodes) > 1 else ():
            if qubits > self.too_few:
                yield self.plans.at(level)

    def _price(self, found: Found, qubits: int, bar: float) -> float:
        """Or any number from `bar` up."""
        if self.held + found.score.peak > qubits:
            return inf
        price, is_exact = self._prices.get(key := (id(found), qubits), (0, False))
        if not is_exact and price < bar:
            prices = self.form.job.prices
            price = prices.of_plan(self.game, found.plan, found.score, self.held, qubits, bar)
            self._prices[key] = price, price < bar
        return price


def plan_side_by_side(forms: list[Form], level: int) -> None:
    """Give workers many games at once. One by one, a search would ask for the same plans."""
    games = dict.fromkeys(segment.plans for form in forms for segment in form.segments)
    for earlier in range(level) if forms else ():
        advance([game for game in games if game.level == earlier], forms[0].job.library.resources)
