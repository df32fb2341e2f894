"""The answers of one job, each worked out once and kept on disk."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from itertools import chain

from revc.planning.game.of_diagram import game_on
from revc.planning.game.referee import replay
from revc.search import default
from revc.search.depth import DepthSearch
from revc.search.front import Candidate, Front, Question
from revc.search.job import Job
from revc.search.plans import MALFORMED, as_plan
from revc.search.recipes import Use
from revc.synthesis.builder import NoRoom


class Answers:
    def __init__(self, job: Job) -> None:
        self.job, self.depths = job, DepthSearch(job)
        self.fronts: dict[Question, Front] = {}
        """What each question was answered from."""
        self.best: dict[Question, Candidate | None] = {}

    def to(self, question: Question) -> Candidate | None:
        """From the usual search, which a time limit can only end by raising."""
        if question not in self.best:
            self.best[question] = self._answer(question)
        return self.best[question]

    def candidates(self, question: Question, level: int | None = None) -> Iterator[Candidate]:
        cheapest = None
        for cheapest in self.job.ever_cheaper(question.qubits, level):
            if question.depth is None:
                yield cheapest
        if cheapest and question.depth is not None:
            yield cheapest
            yield from self.depths.candidates(cheapest, question)

    @cached_property
    def fewest_qubits(self) -> int:
        cache, key = self.job.library.resources.cache, self._key("fewest qubits")
        if not isinstance(fewest := cache.get(key), int):
            cache.put(key, fewest := self.job.fewest_qubits())
        return fewest

    def recalled(self, asked: object) -> Candidate | None:
        """A plan from the cache goes through the referee, as any other does."""
        if self.job.library.explains:
            return None
        recipes = chain(self.job.recipes(Use.DEPTH), self.job.recipes(Use.BUDGET))
        with suppress(*MALFORMED, NoRoom, StopIteration):
            name, planner, moves, room, pace = self.job.library.resources.cache.get(
                self._key(asked)
            )
            form = self.job.form(*next(entry for entry in recipes if entry[0] == name))
            if form:
                replay(game_on(form.diagram), plan := as_plan(moves))
                pace = tuple(pace) if isinstance(pace, list) else pace
                candidate = Candidate(form, str(planner), plan, room, pace)
                return candidate if candidate.circuit else None
        return None

    def remember(self, asked: object, best: Candidate) -> None:
        entry = best.form.recipe, best.planner, best.plan, best.room, best.pace
        self.job.library.resources.cache.put(self._key(asked), entry)

    def _answer(self, question: Question) -> Candidate | None:
        job = self.job
        if not job.library.request.is_searched:
            front = Front(default.unsearched(job))
            best: Candidate | None = min(front.candidates, key=default.rank)
            job.forget()
        elif (kept := self.recalled(question)) and kept.fits(question.qubits):
            return kept
        elif best := (front := Front(self.candidates(question))).best(question):
            self.remember(question, best)
        if job.library.explains:
            self.fronts[question] = front
        return best

    def _key(self, asked: object) -> object:
        return self.job.library.resources.cache.folder and (self._settings, asked)

    @cached_property
    def _settings(self) -> object:
        job, library = self.job, self.job.library
        digest = library.digests.of([*job.diagrams, *job.in_place()])
        mode = library.measuring, library.is_clifford_t, job.meter.is_limited
        return digest, mode, job.planner, job.effort, library.resources.seed
