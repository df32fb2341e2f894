"""Trading qubits and Toffolis for Toffoli depth."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property, partial
from math import inf
from typing import NamedTuple

from revc.circuit.nesting import uses_in
from revc.circuit.timeline import Timeline, duration, wires_in
from revc.mdd.diagram import Diagram, Node
from revc.mdd.rewrites.order import shallow_forms
from revc.mdd.routine import routines_in
from revc.objectives.depth import LeastDepth
from revc.objectives.objective import BlockFigures
from revc.objectives.toffoli import FewestToffolisSoonest
from revc.pipeline.effort import MeteredLibrary, Spent
from revc.planning.game.of_diagram import game_on
from revc.planning.game.referee import replay
from revc.planning.game.rules import Plan, Step
from revc.planning.planners.bennett import bennett
from revc.planning.planners.eager import eager
from revc.planning.results import is_erasable
from revc.planning.soonest_first import soonest_first
from revc.synthesis.builder import UNLIMITED, NoRoom
from revc.synthesis.emitter import Emitted, Pace, block_for, emit

SPREADING_STEPS = 3_000_000
MOST_SPREAD = 10**9
"""Toffolis. A larger circuit is a chain of wide calls, which nothing overlaps."""
HURRYING_STEPS = 30_000_000
"""For the constructions of one plan."""
PLANS_SLOWED = 2


def spread_out(usual: Emitted, library: MeteredLibrary, qubits: int) -> Emitted:
    """The same plan, with the qubits that it leaves over keeping its gates from waiting."""
    if usual.layout.qubits >= qubits or not 1 < usual.layout.top.block.toffoli <= MOST_SPREAD:
        return usual
    objective, circuits = FewestToffolisSoonest(), [usual]
    with (
        library.pursuing(objective),
        library.attempt(SPREADING_STEPS, 0.5),
        suppress(NoRoom, Spent),
    ):
        circuits.append(emit(usual.diagram, usual.layout.registers, usual.plan, library, qubits))
    return min(circuits, key=lambda e: objective.rank(BlockFigures(e.layout.top.block)))


class _Schedule(NamedTuple):
    diagram: Diagram
    plan: Plan


class Hurrying:
    """The circuits of one computation on at most so many qubits, from the usual one to the shallowest."""

    def __init__(
        self,
        usual: Emitted,
        diagrams: list[Diagram],
        library: MeteredLibrary,
        qubits: int | None,
    ) -> None:
        """Forms of the `diagrams` are planned anew. The usual circuit's own plan is tried in any case."""
        self.usual, self.diagrams, self.library, self.qubits = usual, diagrams, library, qubits
        self._answers: dict[int, Emitted] = {}
        self._least_durations: dict[tuple[Node, Step], int] = {}

    def within(self, depth: int) -> Emitted:
        """The fewest Toffolis at this depth, or else at the least that is reached."""
        if depth not in self._answers:
            self._answers[depth] = self._within(depth)
        return self._answers[depth]

    def _within(self, depth: int) -> Emitted:
        def rank(emitted: Emitted) -> tuple[float, ...]:
            return LeastDepth(depth).rank(emitted.cost)

        if self.usual.cost.toffoli_depth <= depth:
            return self.usual
        found = sorted([self._spread, *self._fastest], key=rank)
        least = found[0].cost.toffoli_depth
        depth = max(depth, least)
        for emitted in found[: PLANS_SLOWED if depth > least else 1]:
            if emitted.cost.toffoli_depth <= depth and emitted is not self._spread:
                found.append(even := self._evenly_slowed(emitted, depth))
                found += self._slowed_off_the_critical_path(even, depth)
        return min([self.usual, *found], key=rank)

    @cached_property
    def _spread(self) -> Emitted:
        return spread_out(self.usual, self.library, self.qubits or UNLIMITED)

    @cached_property
    def _fastest(self) -> list[Emitted]:
        found: list[Emitted] = []
        with self.library.attempt(inf, 0.6), suppress(Spent):
            for schedule in self._schedules():
                found += self._emitted(schedule, lambda *_: 0)
        if found and self.qubits:
            best = min(found, key=lambda emitted: LeastDepth().rank(emitted.cost))
            found += self._leaving_room(best)
        return found

    def _schedules(self) -> Iterator[_Schedule]:
        seen = set()
        for diagram, planned in self._plans():
            for plan in planned, soonest_first(diagram, planned, self._least_duration):
                if (key := (tuple(diagram.nodes), tuple(plan))) not in seen:
                    seen.add(key)
                    held = sum(x > 1 for x in diagram.inputs) + replay(game_on(diagram), plan).peak
                    if held <= (self.qubits or inf):
                        yield _Schedule(diagram, plan)

    def _plans(self) -> Iterator[_Schedule]:
        """Nothing overlaps a call, so that its inlined twin, where there is one, is the better."""
        if len(self.diagrams) < 2 or not routines_in([self.usual.diagram]):
            yield _Schedule(self.usual.diagram, self.usual.plan)
        for diagram in self.diagrams[-1:]:
            for form in shallow_forms(diagram, is_erasable):
                game = game_on(form)
                yield from (_Schedule(form, planner(game)) for planner in (eager, bennett))

    def _least_duration(self, node: Node, step: Step) -> int:
        if (node, step) not in self._least_durations:
            with self.library.pursuing(LeastDepth()):
                block = block_for(self.library, node, step is Step.REMOVE, UNLIMITED, 2 * UNLIMITED)
            self._least_durations[node, step] = duration(block)
        return self._least_durations[node, step]

    def _emitted(self, schedule: _Schedule | Emitted, pace: Pace) -> list[Emitted]:
        """Nothing if it does not fit, or takes too long to write."""
        library, registers = self.library, self.usual.layout.registers
        with (
            library.pursuing(LeastDepth()),
            library.attempt(HURRYING_STEPS, 0.5),
            suppress(NoRoom, Spent),
        ):
            return [emit(schedule.diagram, registers, schedule.plan, library, self.qubits, pace)]
        return []

    def _evenly(self, fastest: Emitted, time: int) -> list[Emitted]:
        return self._emitted(fastest, lambda *_: time)

    def _leaving_room(self, fastest: Emitted) -> Iterator[Emitted]:
        """Slower moves take fewer qubits, so that more of them can run at once."""
        time, depth = min(_durations(fastest), default=0), fastest.cost.toffoli_depth
        while time < max(_durations(self.usual), default=0):
            time += time // 2 + 1
            slower = self._evenly(fastest, time)
            if not slower or slower[0].cost.toffoli_depth > depth:
                return
            yield slower[0]
            depth = slower[0].cost.toffoli_depth

    def _evenly_slowed(self, fastest: Emitted, depth: int) -> Emitted:
        """Speed costs ever more Toffolis, so that time is best shared among all moves."""
        best, low = fastest, min(_durations(fastest), default=0)
        high = min(depth, max(_durations(self.usual), default=0)) + 1
        while depth > fastest.cost.toffoli_depth and high - low > max(1, low // 8):
            time = min((low + high) // 2, 2 * low + 2)
            slower = self._evenly(fastest, time)
            if slower and slower[0].cost.toffoli_depth <= depth:
                best, low = slower[0], time
            else:
                high = time
        return best

    def _slowed_off_the_critical_path(self, timely: Emitted, depth: int) -> Iterator[Emitted]:
        """Each move may end as late as those after it allow. Their durations are upper bounds."""
        items, backwards, tails = list(timely.layout.top.block.items()), Timeline(), []
        for event in reversed(timely.events):
            own = items[event.items.start : event.items.stop]
            tails.append(backwards.start_for(wires_in(own)))
            backwards.advance(reversed(own))
        tails.reverse()
        for end in sorted({backwards.end + depth - timely.cost.toffoli_depth, depth}, reverse=True):
            for slower in self._emitted(
                timely, partial(_time_left, [end - tail for tail in tails])
            ):
                yield slower
                if slower.cost.toffoli_depth <= depth:
                    return


def _time_left(deadlines: list[int], move: int, now: int) -> int:
    return max(0, deadlines[move] - now)


def _durations(emitted: Emitted) -> list[int]:
    """Of the moves that take more than one Toffoli's time."""
    return [time for use in uses_in(emitted.layout.top.block) if (time := duration(use.block)) > 1]
