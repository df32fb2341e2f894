"""Serving qubit budgets from the variants of a diagram."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from math import inf

from revc.circuit.registers import Register
from revc.mdd.diagram import Diagram
from revc.mdd.operations import Logic
from revc.mdd.rewrites.compare_by_subtracting import compare_by_subtracting
from revc.mdd.rewrites.order import (
    idiomatic_variants,
    in_place_variants,
    lean_variants,
    roomy_variants,
    usual_form,
)
from revc.pipeline.effort import MeteredLibrary, Spent
from revc.pipeline.fitting import Fitter, Phase, Priced
from revc.pipeline.plain import erasure_times, minimised_forms, plain_circuit
from revc.planning.game.referee import replay
from revc.planning.ladder import QUICK_STAGES, SLOW_STAGES, Stage
from revc.planning.planners.catalogue import PLANNERS, QUICK, Planner, does_not_fit
from revc.planning.results import is_erasable
from revc.synthesis.builder import NoRoom
from revc.synthesis.emitter import Emitted, emit

PRICING_STEPS = 30_000_000
"""For the constructions of one variant at one budget."""
SEARCHING_SHARE = 0.85
"""Of a time limit. The rest is for writing the plan out."""
EVERYTHING = 1 << 30
SECONDS_WORTH_ANNEALING = 15
"""With less, a plan from the quick planners is taken, which is the same from run to run."""
SMALL_ROUTINE = 12
SMALL_GAME = 60
"""Nodes. Where the plain circuit fits, no larger phase is searched."""

Search = Callable[[Phase, int | None], None]
"""Adds to a phase's plans. It is told the budget, or None for the smallest."""


class Budget:
    def __init__(
        self,
        diagrams: list[Diagram],
        registers: list[Register],
        planner: str,
        library: MeteredLibrary,
        share: float,
        lean_diagrams: Callable[[], list[Diagram]],
    ) -> None:
        """`share` is the part of the program's effort that these diagrams get."""
        self.diagrams, self.registers, self.planner = diagrams, registers, planner
        self.library, self.share, self._lean_diagrams = library, share, lean_diagrams
        self.least = len(diagrams[0].inputs)
        self._circuits: list[Emitted] = []
        self._answers: dict[int, Emitted | None] = {}

    @cached_property
    def plain(self) -> Emitted:
        return plain_circuit(self.diagrams, self.registers, self.planner, self.library)

    def roomiest(self) -> Emitted:
        """With no bound on qubits, where all but small routines try only to keep their carries."""
        if len(self.diagrams[0].nodes) <= SMALL_ROUTINE and (found := self.cheapest(EVERYTHING)):
            return found
        forms = [] if self.library.measuring else map(compare_by_subtracting, self.diagrams)
        others = [
            plain_circuit([form], self.registers, self.planner, self.library)
            for form in forms
            if form not in self.diagrams
        ]
        return min([self.plain, *others], key=_toffolis)

    def within(self, qubits: int) -> Emitted:
        if emitted := self.cheapest(qubits):
            return emitted
        smallest = self.smallest()
        if smallest.layout.qubits <= qubits:
            return smallest
        verdict, hint = "not found", "raise `--qubits`"
        if qubits < self.least:
            verdict = f"proved impossible, as the registers alone take {self.least:,}"
        elif self.library.resources.seconds_left > 0 and all(
            fitter.is_impossible(qubits) for fitter in self._fitters
        ):
            verdict = "proved impossible with revc's constructions"
        if qubits >= self.least and not self.library.measuring:
            hint += ", or allow `--measure`"
        raise does_not_fit(f"{qubits:,} qubits", verdict, smallest.layout.qubits, hint)

    def cheapest(self, qubits: int) -> Emitted | None:
        if qubits not in self._answers:
            self._answers[qubits] = self._cheapest(qubits) if qubits >= self.least else None
        return self._answers[qubits]

    def smallest(self) -> Emitted:
        """A plan may fit where a construction does not: an odd permutation needs a wire to spare."""
        most = self.plain.layout.qubits
        with self.library.attempt(inf, 0.6):
            low = high = min(self.lowest_rung, most)
        while not self.cheapest(high):
            low, high = high + 1, min(most, high + max(1, 2 * (high - low)))
        qubits = low + bisect_left(range(low, high), True, key=lambda q: bool(self.cheapest(q)))
        while True:
            best = self.cheapest(qubits)
            assert best
            qubits = best.layout.qubits - 1
            if not self.cheapest(qubits):
                return self.cheapest(best.layout.qubits) or best

    @cached_property
    def lowest_rung(self) -> int:
        """The fewest qubits of any plan, if every construction makes do with what is left."""
        qubits = self.plain.layout.qubits
        for search in self._searches(is_thorough=True):
            for fitter in self._fitters:
                if qubits > self.least:
                    with self._attempt(fitter):
                        qubits = min(qubits, fitter.fewest_qubits(search, self.least, qubits))
        return max(qubits, self.least)

    @cached_property
    def _fitters(self) -> list[Fitter]:
        forms: dict[tuple[object, ...], Diagram] = {}
        with self.library.attempt(PRICING_STEPS, 0.3), suppress(Spent):
            for form in self._forms():
                forms.setdefault(tuple(form.nodes), form)
                self.library.check()
        return [
            Fitter(form, self.library, self.planner, self.share / len(forms))
            for form in forms.values()
        ]

    def _forms(self) -> Iterator[Diagram]:
        measures = self.library.measuring
        for variants in (roomy_variants, lean_variants):
            for diagram in self.diagrams:
                yield from variants(diagram, measures, erasure_times)
        for diagram in self.diagrams:
            yield from idiomatic_variants(diagram, measures, erasure_times, is_erasable)
            yield from in_place_variants(diagram, measures, erasure_times, is_erasable)
            yield from minimised_forms(diagram)
        for diagram in self._lean_diagrams():
            if all(isinstance(node.operation, Logic) for node in diagram.nodes):
                yield from roomy_variants(diagram, measures, erasure_times)
                yield from lean_variants(diagram, measures, erasure_times)
            yield usual_form(diagram, measures, erasure_times)
            yield from in_place_variants(diagram, measures, erasure_times, is_erasable)

    def _cheapest(self, qubits: int) -> Emitted | None:
        fitting = [e for e in (self.plain, *self._circuits) if e.layout.qubits <= qubits]
        known = min(fitting, key=_toffolis, default=None)
        is_loose = self.plain.layout.qubits <= qubits
        seconds = self.library.resources.seconds
        is_hurried = self.planner == "auto" and (seconds or inf) < SECONDS_WORTH_ANNEALING
        best: tuple[Priced, Fitter] | None = None
        bar = _toffolis(known) if known else inf
        with self.library.attempt(inf, SEARCHING_SHARE):
            for search in [None, *self._searches(is_thorough=not is_loose)]:
                if bar < inf and search is self._by_the_clock and is_hurried:
                    break
                for fitter in self._fitters if bar else ():
                    with self._attempt(fitter):
                        if priced := fitter.fit(qubits, search, bar):
                            best, bar = (priced, fitter), priced.toffoli
            if best is None:
                return known
        priced, fitter = best
        replay(fitter.game, priced.plan)
        with self.library.attempt(inf, 1), suppress(NoRoom):
            known = emit(fitter.diagram, self.registers, priced.plan, self.library, qubits)
            self._circuits.append(known)
        return known

    @contextmanager
    def _attempt(self, fitter: Fitter) -> Iterator[None]:
        """A variant that is too slow to price is left, and Ctrl-C leaves the best so far."""
        steps = self.library.steps
        try:
            with self.library.attempt(PRICING_STEPS, 1 if len(self._fitters) == 1 else 0.5):
                yield
        except Spent:
            fitter.is_given_up |= self.library.steps - steps > PRICING_STEPS
        except KeyboardInterrupt:
            self.library.resources.interrupted = True

    def _searches(self, is_thorough: bool) -> list[Search]:
        """Cheap ones first. A time limit goes to the budget that was asked for."""
        quick = QUICK_STAGES.get(self.planner, [])
        if not is_thorough:
            return [self._climbing(stage, SMALL_GAME) for stage in quick]
        if self.library.resources.seconds is None:
            return [self._climbing(stage) for stage in quick + SLOW_STAGES.get(self.planner, [])]
        first = [self._aiming(QUICK)] if self.planner == "auto" else []
        return [*first, *map(self._climbing, quick), self._by_the_clock]

    @cached_property
    def _by_the_clock(self) -> Search:
        return self._aiming(PLANNERS[self.planner])

    def _climbing(self, stage: Stage, most_nodes: float = inf) -> Search:
        def search(phase: Phase, qubits: int | None) -> None:
            if len(phase.game) <= most_nodes:
                phase.ladder.climb(stage, self.library.resources)

        return search

    def _aiming(self, planners: list[Planner]) -> Search:
        def search(phase: Phase, qubits: int | None) -> None:
            ladder, pebbles = phase.ladder, qubits and qubits - phase.held
            with self.library.resources.part(phase.share * SEARCHING_SHARE) as resources:
                ladder.aim(pebbles, planners, resources)

        return search


def _toffolis(emitted: Emitted) -> int:
    return emitted.layout.top.block.toffoli
