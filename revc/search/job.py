"""The search for one routine's circuits, in one direction."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from math import inf
from typing import TYPE_CHECKING

from revc.circuit.registers import Register
from revc.mdd.diagram import Diagram
from revc.mdd.operations import Call, LazyLookup
from revc.objectives.depth import LeastDepth
from revc.objectives.toffoli import FEWEST_TOFFOLIS, FewestToffolisSoonest
from revc.planning.game.rules import Game
from revc.search.forms import Form, plan_side_by_side
from revc.search.front import SPREAD_OUT, Candidate, Pace
from revc.search.plans import Found, Plans
from revc.search.prices import Prices
from revc.search.recipes import RECIPES, Recipe, Use
from revc.search.rewriting import Rewriter
from revc.search.strategies import strategies_of
from revc.synthesis.builder import UNLIMITED
from revc.synthesis.emitted import Emitted
from revc.synthesis.emitter import emit

if TYPE_CHECKING:
    from revc.search.library import RoutineLibrary


class Job:
    """Its answers depend on its diagrams, the library's request and the seed, and on nothing else.

    Every budget chooses among the same forms and plans. Work is skipped only where a lower bound
    shows that it cannot win, so a larger budget is never dearer.
    """

    def __init__(
        self,
        name: str,
        diagrams: list[Diagram],
        library: RoutineLibrary,
        effort: float,
        registers: list[Register] | None = None,
        in_place: Callable[[], list[Diagram]] = list,
    ) -> None:
        self.name, self.diagrams, self.registers = name, diagrams, registers or []
        self.library, self.effort, self.in_place = library, effort, in_place
        self.planner, self.meter = library.request.planner, library.resources.meter
        self.least = len(diagrams[0].inputs)
        """The qubits of the registers alone."""
        self.usual_level = len(strategies_of(self.planner))
        self.prices = Prices(library)
        self._rewriter = Rewriter(library.measuring)
        self._forms: dict[Diagram, Form] = {}
        self._plans: dict[object, Plans] = {}

    def recipes(self, use: Use) -> Iterator[tuple[str, Recipe, Diagram]]:
        """Each on each diagram that it is for, under a name of its own."""
        sources = list(zip(self._suffixes, self.diagrams, strict=True))
        for recipe in RECIPES:
            for suffix, diagram in sources[-1:] if Use.DEPTH in recipe.use else sources:
                if use in recipe.use and recipe.applies(diagram, use):
                    yield recipe.name + suffix, recipe, diagram
        for diagram in self.in_place() if use is Use.BUDGET else []:
            for recipe in RECIPES:
                if Use.IN_PLACE in recipe.use and recipe.applies(diagram, use):
                    yield f"{recipe.name}, variables in place", recipe, diagram

    def form(self, name: str, recipe: Recipe, source: Diagram) -> Form | None:
        with self.meter.timing("rewriting"):
            diagram = self._rewriter.follow(recipe, source)
        return self._forms.setdefault(diagram, Form(self, name, diagram)) if diagram else None

    def forms(self, use: Use = Use.BUDGET, slow_too: bool = True) -> Iterator[Form]:
        """The different ones, each made when it is asked for."""
        seen = set()
        for name, recipe, source in self.recipes(use):
            form = (slow_too or not recipe.is_slow) and self.form(name, recipe, source)
            if form and form not in seen:
                seen.add(form)
                yield form

    @cached_property
    def all_forms(self) -> list[Form]:
        return list(self.forms())

    @property
    def priced_forms(self) -> list[Form]:
        return [form for form in self._forms.values() if "segments" in vars(form)]

    @property
    def leanest_so_far(self) -> int:
        return sum(min(x.score.peak for x in plans.so_far) for plans in self._plans.values())

    @cached_property
    def effort_per_form(self) -> float:
        return self.effort / len(list(self.forms(slow_too=False)))

    def plans_for(self, game: Game, first: Found, effort: float) -> Plans:
        if (key := (game.shape, effort)) not in self._plans:
            ghosts, resources = len(game) * self.library.measuring, self.library.resources
            self._plans[key] = Plans(game, first, self.planner, ghosts, effort, resources)
        return self._plans[key]

    def ever_cheaper(
        self, qubits: int | None, last_level: int | None = None
    ) -> Iterator[Candidate]:
        """Within so many qubits, level by level."""
        room, bar = qubits or UNLIMITED, inf
        last = self.usual_level if last_level is None else last_level
        for level, slow_too in self._sequence(last) if room >= self.least else ():
            if level and slow_too:
                self._prepare(level, room, bar)
            for form in self.all_forms if level and slow_too else self.forms(slow_too=slow_too):
                with self.meter.timing("pricing"):
                    fit = form.fit(room, level, bar)
                if fit:
                    bar = fit.toffoli
                    yield Candidate(form, fit.planner, fit.plan, qubits, price=fit.toffoli)
                if not bar:
                    return

    def fewest_qubits(self, level: int | None = None) -> int:
        """Of any plan, if every construction makes do with what is left."""
        last, qubits = self.usual_level if level is None else level, UNLIMITED
        for earlier in range(last + 1):
            if earlier:
                self._prepare(earlier, qubits - 1, inf, aim=False)
            for form in self.forms():
                with self.meter.timing("pricing"):
                    qubits = min(qubits, form.fewest_qubits(earlier, self.least, qubits))
                if qubits <= self.least:
                    return self.least
        return qubits

    def is_impossible(self, qubits: int) -> bool:
        """For a budget that nothing was found to fit."""
        return all(
            not form.may_fit(qubits)
            or any(qubits <= s.held + s.plans.too_few for s in form.segments)
            for form in self.all_forms
        )

    def write(self, candidate: Candidate) -> Emitted:
        pace, library = candidate.pace, self.library
        slow = FEWEST_TOFFOLIS if pace is None else FewestToffolisSoonest()
        is_paced = pace is not None and pace != SPREAD_OUT
        timing = partial(_time_allowed, pace or 0) if is_paced else None
        with library.pursuing(LeastDepth() if is_paced else slow), self.meter.timing("writing"):
            diagram, plan = candidate.form.diagram, candidate.plan
            return emit(diagram, self.registers, plan, library, candidate.room, timing)

    def forget(self) -> None:
        """Free the forms, and what the diagrams have worked out, which is most of the memory."""
        for diagram in (*self.diagrams, *self._forms):
            diagram.forget()
        self._rewriter, self._forms = Rewriter(self.library.measuring), {}

    @cached_property
    def _suffixes(self) -> list[str]:
        """A diagram with calls may have an inlined twin, and Verilog's gates have its words."""
        suffixes = [""]
        for earlier in self.diagrams[:-1]:
            has_calls = any(isinstance(n.operation, Call | LazyLookup) for n in earlier.nodes)
            suffixes.append(suffixes[-1] + (", inlined" if has_calls else ", on words"))
        return suffixes

    def _sequence(self, last: int) -> list[tuple[int, bool]]:
        """Levels, and whether the forms that are slow to make take part."""
        start = [(0, False)] + [(1, False)] * (
            self.meter.is_limited and last > 0 and self.usual_level > 0
        )
        return start + [(level, True) for level in range(last + 1)]

    def _prepare(self, level: int, qubits: int, bar: float, aim: bool = True) -> None:
        """Give workers the level's games at once, or past the usual levels press the likeliest."""
        if level <= self.usual_level and not self.library.resources.workers:
            return
        forms = [form for form in self.all_forms if form.may_fit(qubits, bar)]
        if level <= self.usual_level:
            self.library.plan_routines_side_by_side(self.diagrams)
            plan_side_by_side(forms, level)
            return
        forms.sort(key=partial(_standing, qubits=qubits, level=level - 1))
        for place, form in enumerate(forms[: level - self.usual_level], 1):
            for segment in form.segments:
                share = len(segment.nodes) * form.repeats[segment.game.shape] / len(form.game)
                pebbles = qubits - segment.held if aim else None
                segment.plans.press(level, pebbles, share / place**2)


def _standing(form: Form, qubits: int, level: int) -> tuple[int, int]:
    """How far its best plans are from fitting, and what they cost."""
    ranks = [
        min(
            (max(0, s.held + score.peak - qubits), score.cost)
            for score, _ in s.plans.front(level).plans
        )
        for s in form.segments
    ]
    return max((excess for excess, _ in ranks), default=0), sum(cost for _, cost in ranks)


def _time_allowed(pace: Pace, move: int, now: int) -> int:
    return pace if isinstance(pace, int) else max(0, pace[move] - now)
