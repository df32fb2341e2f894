"""The trade-off between qubits and Toffolis, and Toffoli depth too."""

from __future__ import annotations

from itertools import accumulate
from math import isqrt
from typing import NamedTuple

from revc.planning.game.rules import Step
from revc.planning.meter import Stop
from revc.search.entry import EntrySearch
from revc.search.front import Candidate, Front, Question


class Point(NamedTuple):
    qubits: int
    toffoli: int
    ghosts: int
    """The most values that are measured out and still owe a phase, at any one time."""
    budget: int
    """The `--qubits` that was asked for."""


class DepthPoint(NamedTuple):
    qubits: int
    toffoli: int
    toffoli_depth: int

    @property
    def volume(self) -> int:
        return self.qubits * self.toffoli_depth


def least_volume(points: list[DepthPoint]) -> DepthPoint:
    return min(points, key=lambda point: (point.volume, point.toffoli))


def front(search: EntrySearch, points: int) -> list[Point]:
    """Budgets in even ratios, from the smallest that works to the one asked for or all that helps."""
    job, most = search.job, search.request.most_qubits
    chosen: list[Candidate] = []
    with search.meter.searching():
        # Under a time limit a rough front comes first.
        for level in [0] * search.meter.is_limited + [job.usual_level]:
            narrowest = (
                search.find_narrowest() if level == job.usual_level else job.fewest_qubits(0)
            )
            widest = _best(
                search, Question(narrowest if search.request.qubits == "min" else most), level
            )
            if not widest:
                continue
            # The ratios are of the ancillas, which is where the difference is made.
            base = narrowest - max(1, narrowest - job.least)
            ancillas = _in_even_ratios(
                narrowest - base, max(narrowest, widest.qubits) - base, points
            )
            found = [_best(search, Question(base + count), level) for count in ancillas[:-1]]
            chosen = [*filter(None, found), widest]
    return [_point(c) for c in _unbeaten(search, chosen, minds_depth=False)]


def depth_front(search: EntrySearch, points: int) -> list[DepthPoint]:
    """About so many pairs of a budget and a bound on the depth, each in even ratios."""
    request, chosen = search.request, list[Candidate]()
    bounds = 1 if request.depth is not None else max(2, isqrt(points))

    def add_points(qubits: int | None) -> None:
        fastest, cheapest = (_best(search, Question(qubits, depth)) for depth in (0, None))
        if fastest and cheapest:
            depths = _in_even_ratios(fastest.depth, cheapest.depth, bounds)
            for depth in depths if request.depth is None else [request.depth]:
                chosen.extend(filter(None, [_best(search, Question(qubits, depth))]))

    with search.meter.searching():
        if request.qubits != "min":
            add_points(request.most_qubits)
        if chosen or request.qubits == "min":
            narrowest = search.find_narrowest()
            widest = max([narrowest, *(candidate.qubits for candidate in chosen)])
            budgets = _in_even_ratios(narrowest, widest, max(2, -(-points // bounds)))
            for qubits in budgets[:-1] or budgets:
                add_points(qubits)
    found = _unbeaten(search, chosen, minds_depth=True)
    if not (fitting := [c for c in found if request.depth is None or c.depth <= request.depth]):
        raise search.too_deep(min(candidate.depth for candidate in found))
    return [DepthPoint(c.qubits, c.toffoli, c.depth) for c in fitting]


def _best(search: EntrySearch, question: Question, level: int | None = None) -> Candidate | None:
    first = len(search.front.candidates)
    search.collect(search.answers.candidates(question, level))
    return Front(search.front.candidates[first:]).best(question)


def _unbeaten(search: EntrySearch, chosen: list[Candidate], minds_depth: bool) -> list[Candidate]:
    """A search that is cut short shows the best that it has found for each budget."""
    most = search.request.most_qubits
    if search.meter.stop is not Stop.FINISHED:
        search.add_fallback()
        by_price = sorted(search.front.candidates, key=lambda candidate: -candidate.toffoli)
        chosen = [*chosen, *{candidate.room: candidate for candidate in by_price}.values()]
    if not (fitting := [candidate for candidate in chosen if candidate.fits(most)]):
        assert most
        raise search.too_narrow(most)
    return Front(fitting).unbeaten(minds_depth)


def _point(candidate: Candidate) -> Point:
    changes = [(step is Step.GHOST) - (step is Step.UNGHOST) for step, _ in candidate.plan]
    ghosts, budget = max(accumulate([0, *changes])), candidate.room or candidate.qubits
    return Point(candidate.qubits, candidate.toffoli, ghosts, budget)


def _in_even_ratios(low: int, high: int, count: int) -> list[int]:
    between = (
        round(max(low, 1) * (high / max(low, 1)) ** (i / (count - 1))) for i in range(1, count - 1)
    )
    return sorted({low, *between, high})
