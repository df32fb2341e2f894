"""The search for the circuit that a user asked for, as far as the clock and Ctrl-C let it go."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import islice

from revc.circuit.registers import Register
from revc.errors import RevcError
from revc.mdd.diagram import Diagram
from revc.planning.meter import Stop
from revc.planning.planners.catalogue import FURTHER, PATIENCE, does_not_fit
from revc.planning.resources import Resources
from revc.search import default
from revc.search.answers import Answers
from revc.search.front import Candidate, Front, Question
from revc.search.job import Job
from revc.search.library import RoutineLibrary
from revc.search.request import Request
from revc.synthesis.builder import UNLIMITED


class EntrySearch:
    def __init__(
        self,
        name: str,
        diagrams: list[Diagram],
        registers: list[Register],
        in_place: Callable[[], list[Diagram]],
        request: Request,
        resources: Resources,
    ) -> None:
        self.request, self.meter = request, resources.meter
        self.job = Job(name, diagrams, RoutineLibrary(request, resources), 1, registers, in_place)
        self.answers, self.front = Answers(self.job), Front()
        self.question = Question(request.most_qubits, request.most_depth)

    def answer(self, explains: bool = False) -> Candidate:
        """To explain it, the search is run even where the cache has its answer."""
        self.job.library.explains = explains
        if not self.request.is_searched:
            return self._unsearched()
        is_usual = not self.meter.is_limited
        if is_usual and (kept := self.answers.recalled(self.request)):
            return kept
        best = self._searched()
        if is_usual and self.meter.stop is Stop.FINISHED:
            self.answers.remember(self.request, best)
        return best

    def collect(self, candidates: Iterable[Candidate]) -> None:
        for candidate in candidates:
            self.front.candidates.append(candidate)
            within = f" within {candidate.room:,} qubits" if candidate.room else ""
            self.meter.report(f"{candidate.toffoli:,} Toffolis{within}")

    def find_narrowest(self) -> int:
        fewest = UNLIMITED
        for level in range(self.job.usual_level + 1):
            fewest = self._narrowed(fewest, level)
        while fewest > 1 and self._fits(fewest - 1, level):
            fewest -= 1
        return fewest

    def too_deep(self, least: int) -> RevcError:
        request = self.request
        ways = [
            "raise `--depth`",
            *["raise `--qubits`"] * (request.most_qubits is not None or request.wants_narrowest),
        ]
        verdict, hint = self.meter.not_found(
            ", or ".join(ways + ["allow `--measure`"] * (not request.measures))
        )
        message = f"a Toffoli depth of {request.depth:,} was {verdict}"
        return RevcError(f"{message}; the least reached is {least:,}", hint=hint)

    def too_narrow(self, qubits: int) -> RevcError:
        least, hint = self.job.least, "raise `--qubits`"
        way_out = hint + ", or allow `--measure`" * (not self.request.measures)
        why = self.meter.not_found(way_out)
        if qubits < least:
            why = f"proved impossible, as the registers alone take {least:,}", hint
        if self.meter.stop is Stop.FINISHED:
            if qubits >= least and self.job.is_impossible(qubits):
                why = "proved impossible with revc's constructions", way_out
            with self.meter.searching():
                self.find_narrowest()
            self.add_fallback()
        return does_not_fit(f"{qubits:,} qubits", self.front.narrowest().qubits, *why)

    def add_fallback(self) -> None:
        """A search that is cut short still has the circuit that takes none."""
        if self.meter.stop is not Stop.FINISHED:
            self.front.candidates.append(self._fallback)

    @cached_property
    def _fallback(self) -> Candidate:
        job, planner = self.job, "bennett" if self.request.planner == "bennett" else "eager"
        library = RoutineLibrary(
            Request(planner, measure=job.library.measuring, gates=self.request.gates),
            job.library.resources,
        )
        return next(default.unsearched(Job(job.name, job.diagrams, library, 1, job.registers)))

    def _unsearched(self) -> Candidate:
        with self.meter.limiting():
            self.collect(default.unsearched(self.job))
        self.add_fallback()
        return min(self.front.candidates, key=default.rank)

    def _searched(self) -> Candidate:
        with self.meter.searching():
            for level in self._levels():
                self._find(level)
        self.add_fallback()
        request, question = self.request, self.question
        # A cut may come just after a narrower plan, which has not been written for depth yet.
        is_cut = self.meter.stop is not Stop.FINISHED
        if is_cut and request.wants_narrowest and None in (question.qubits, question.depth):
            question = question._replace(qubits=self.front.narrowest().qubits)
        if (best := self.front.best(question)) is None:
            assert question.qubits
            raise self.too_narrow(question.qubits)
        if request.depth is not None and best.depth > request.depth:
            raise self.too_deep(best.depth)
        self.question = question
        if question.depth is None and best.form.job is self.job:
            return self.answers.depths.spread_out(best, question.qubits)
        return best

    def _narrowed(self, fewest: int, level: int) -> int:
        """A plan may fit where a construction does not: an odd permutation needs a wire to spare."""
        budgets = range(self.job.fewest_qubits(level), fewest)
        return next((qubits for qubits in budgets if self._fits(qubits, level)), fewest)

    def _fits(self, qubits: int, level: int) -> bool:
        self.collect(found := list(islice(self.job.ever_cheaper(qubits, level), 1)))
        return bool(found)

    def _find(self, level: int) -> None:
        question = self.question
        if self.request.wants_narrowest:
            known = question.qubits
            fewest = self.find_narrowest() if known is None else self._narrowed(known, level)
            question = question._replace(qubits=fewest)
        self.collect(self.answers.candidates(question, level))
        self.question = question

    def _levels(self) -> Iterator[int]:
        """After the usual one, a time limit leaves room for more, as long as they gain."""
        level, idle = self.job.usual_level, 0
        yield level
        while self.meter.is_limited and FURTHER[self.job.planner] and idle < PATIENCE:
            before, level = self._progress(), level + 1
            yield level
            idle = idle + 1 if self._progress() == before else 0

    def _progress(self) -> object:
        """With nothing that fits yet, any fall in the qubits counts."""
        best = self.front.best(self.question)
        return self.question, self.question.rank(best) if best else self.job.leanest_so_far
