"""Trading qubits and Toffolis for Toffoli depth.

A circuit is a plan, written for a room at a pace. The rooms and the paces come from lists that no
request changes, and a looser request only goes further along them.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from math import inf

from revc.circuit.nesting import uses_in
from revc.circuit.timeline import Timeline, duration, wires_in
from revc.mdd.bits import TRUE
from revc.mdd.diagram import Node
from revc.mdd.operations import routines_in
from revc.objectives.depth import LeastDepth
from revc.planning.game.of_diagram import game_on
from revc.planning.game.referee import replay
from revc.planning.game.rules import Step
from revc.planning.planners.bennett import bennett
from revc.planning.planners.eager import eager
from revc.planning.soonest_first import soonest_first
from revc.search.front import SPREAD_OUT, Candidate, Pace, Question
from revc.search.job import Job
from revc.search.recipes import Use
from revc.search.tuning import (
    HOPELESS_DEPTH,
    MOST_SPREAD,
    PACE_STEPS,
    PLANS_SLOWED,
    ROOM_BITS,
    SMALL_CIRCUIT,
)
from revc.synthesis.builder import UNLIMITED, NoRoom
from revc.synthesis.deadlines import rounded_down
from revc.synthesis.emitter import block_for


class DepthSearch:
    def __init__(self, job: Job) -> None:
        self.job = job
        self._cheapest: dict[int | None, Candidate | None] = {}
        self._schedules: dict[object, Candidate] = {}
        self._peaks: dict[Candidate, int] = {}
        self._written: dict[tuple[Candidate, int | None, Pace], Candidate | None] = {}
        self._least_durations: dict[tuple[Node, Step], int] = {}

    def spread_out(self, cheapest: Candidate, qubits: int | None) -> Candidate:
        """The same plan, with the qubits that it leaves over keeping its gates from waiting."""
        room = self._room_within(qubits) if self._is_small else qubits
        if (room or inf) > cheapest.qubits and 1 < cheapest.toffoli <= MOST_SPREAD:
            with suppress(NoRoom):
                spread = replace(cheapest, room=room, pace=SPREAD_OUT, price=None)
                before, after = (duration(c.circuit.layout.top.block) for c in (cheapest, spread))
                if spread.toffoli == cheapest.toffoli and after < before:
                    return spread
        return cheapest

    def candidates(self, cheapest: Candidate, question: Question) -> Iterator[Candidate]:
        """`cheapest` is the answer with no bound on the depth."""
        qubits, depth = question.qubits, question.depth or 0
        if cheapest.depth <= depth:
            return
        yield (spread := self.spread_out(cheapest, qubits))
        if spread.depth <= depth:
            return
        if not self._is_small:
            yield from self._in_room(cheapest, qubits, depth)
            return
        found = [spread, *self._in_room(self._roomiest, None, depth)]
        yield from found[1:]
        widest = max(c.qubits for c in [*found[1:], self._roomiest])
        best = min((c for c in found if c.fits(qubits)), key=question.rank)
        for room in range(min(qubits or widest, widest), self.job.least - 1, -1):
            if cheapest.qubits > room:
                if not (narrower := self._cheapest_within(room)):
                    return
                cheapest = narrower
            if best.depth <= depth and best.toffoli <= cheapest.toffoli:
                return
            found = [cheapest]
            if is_listed := room == self._room_within(room):
                found += [self.spread_out(cheapest, room), *self._in_room(cheapest, room, depth)]
            yield from found
            best = min([best, *found], key=question.rank)
            if is_listed and min(c.depth for c in found) > HOPELESS_DEPTH * max(best.depth, depth):
                return

    @cached_property
    def _roomiest(self) -> Candidate:
        found = self._cheapest_within(None)
        assert found
        return found

    @cached_property
    def _is_small(self) -> bool:
        return next(self.job.forms()).game.least_cost <= SMALL_CIRCUIT

    def _cheapest_within(self, room: int | None) -> Candidate | None:
        if room not in self._cheapest:
            self._cheapest[room] = [None, *self.job.ever_cheaper(room)][-1]
        return self._cheapest[room]

    def _room_within(self, qubits: int | None) -> int | None:
        least = self.job.least
        return qubits and least + rounded_down(qubits - least, ROOM_BITS)

    def _in_room(self, cheapest: Candidate, room: int | None, depth: int) -> Iterator[Candidate]:
        fastest = {}
        for schedule in dict.fromkeys([*self._schedules_of(cheapest), *self._shallow_schedules]):
            if found := self._write(schedule, room, 0):
                fastest[schedule] = found
                yield found
        for schedule in sorted(fastest, key=lambda s: Question(depth=0).rank(fastest[s]))[
            :PLANS_SLOWED
        ]:
            least = min(found.depth for found in fastest.values())
            if fastest[schedule].depth <= max(least, depth):
                yield from self._ever_slower(schedule, fastest[schedule], room, depth)

    def _ever_slower(
        self, schedule: Candidate, fastest: Candidate, room: int | None, depth: int
    ) -> Iterator[Candidate]:
        """Slower moves take fewer Toffolis, and fewer qubits, so that more can run at once."""
        even: Candidate | None = fastest
        pace, least = min(_durations(fastest), default=0), fastest.depth
        slowest, latest = max(_durations(self._roomiest), default=0), None
        while even and even.depth <= max(least, depth):
            if latest != (latest := (even.depth, even.toffoli, even.qubits)):
                yield even
                yield from self._off_the_critical_path(schedule, even, room)
                # Slow parts may overlap better than fast ones, and then do so with less time too.
                is_ahead = even.depth < least and even.depth <= pace
                if is_ahead and (tighter := self._write(schedule, room, even.depth - 1)):
                    yield tighter
            if pace >= slowest:
                return
            pace, least = pace + int(pace * PACE_STEPS[self._is_small]) + 1, min(least, even.depth)
            even = self._write(schedule, room, pace)

    def _off_the_critical_path(
        self, schedule: Candidate, timely: Candidate, room: int | None
    ) -> Iterator[Candidate]:
        """Each move may end as late as those after it allow. Their durations are upper bounds."""
        circuit = timely.circuit
        items, backwards, tails = list(circuit.layout.top.block.items()), Timeline(), []
        for event in reversed(circuit.events):
            own = items[event.items.start : event.items.stop]
            tails.append(backwards.start_for(wires_in(own)))
            backwards.advance(reversed(own))
        for end in sorted({backwards.end, timely.depth}, reverse=True):
            if slower := self._write(schedule, room, tuple(end - t for t in reversed(tails))):
                yield slower
                if slower.depth <= timely.depth:
                    return

    def _write(self, schedule: Candidate, room: int | None, pace: Pace) -> Candidate | None:
        if (room or inf) < self._peaks[schedule]:
            return None
        if room and self._is_small and isinstance(pace, int):
            roomy = self._write(schedule, None, pace)
            if roomy and roomy.fits(room):
                return roomy
        if (key := (schedule, room, pace)) not in self._written:
            try:
                written = replace(schedule, room=room, pace=pace)
                self._written[key] = written if written.circuit else None
            except NoRoom:
                self._written[key] = None
        return self._written[key]

    @cached_property
    def _shallow_schedules(self) -> list[Candidate]:
        """A planner that is asked for by name keeps its plan."""
        found = []
        for form in self.job.forms(Use.DEPTH) if self.job.planner == "auto" else ():
            game = game_on(form.diagram)
            for planner in eager, bennett:
                found += self._schedules_of(Candidate(form, planner.__name__, planner(game)), True)
        return found

    def _schedules_of(self, given: Candidate, is_shallow: bool = False) -> list[Candidate]:
        """Its plan, and the same moves in the order in which they could start."""
        form, found = given.form, []
        has_twin = len(self.job.diagrams) > 1 and self.job.planner == "auto"
        if not is_shallow and has_twin and routines_in([form.diagram]):
            return []  # nothing overlaps a call, so its inlined twin is the better
        for plan in given.plan, soonest_first(form.diagram, given.plan, self._least_duration):
            if (key := (form, *plan)) not in self._schedules:
                schedule = self._schedules[key] = Candidate(form, given.planner, plan)
                held = sum(x > TRUE for x in form.diagram.inputs)
                self._peaks[schedule] = held + replay(form.game, plan).peak
            found.append(self._schedules[key])
        return found

    def _least_duration(self, node: Node, step: Step) -> int:
        if (node, step) not in self._least_durations:
            library = self.job.library
            with library.pursuing(LeastDepth()):
                block = block_for(library, node, step is Step.REMOVE, UNLIMITED, 2 * UNLIMITED)
            self._least_durations[node, step] = duration(block)
        return self._least_durations[node, step]


def _durations(candidate: Candidate) -> list[int]:
    """Of the moves that take more than one Toffoli's time."""
    uses = uses_in(candidate.circuit.layout.top.block)
    return [time for use in uses if (time := duration(use.block)) > 1]
