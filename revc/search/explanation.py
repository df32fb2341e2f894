"""Why a program got its circuit."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from revc.circuit.nesting import counted, inside_out
from revc.search.entry import EntrySearch
from revc.search.front import SPREAD_OUT, Candidate, Front, Question
from revc.synthesis.builder import UNLIMITED

RUNNERS_UP = 3


def explanation(search: EntrySearch, best: Candidate) -> dict[str, Any]:
    library, meter = best.form.job.library, search.meter
    seconds = sorted(meter.spent.items(), key=lambda entry: -entry[1])
    blocks = inside_out(counted(best.circuit.layout.top.block))
    used = {id(block.callee) for block in blocks if block.callee}
    routines = [_of_routine(best, search.front, search.question)]
    for answers in list(library.callees.values()):
        for question, winner in list(answers.best.items()):
            if winner and id(vars(winner).get("circuit")) in used:
                routines.append(
                    _of_routine(winner, answers.fronts.get(question, Front()), question)
                )
    return {
        "routines": routines,
        "seconds": {stage: round(spent, 2) for stage, spent in seconds if spent >= 0.005},
        "cache_hits": library.resources.cache.hits,
        "stopped": str(meter.stop),
    }


def _of_routine(winner: Candidate, front: Front, question: Question) -> dict[str, Any]:
    rivals = [c for c in front.candidates if c.fits(question.qubits)]
    if rivals and question.depth is None and winner.form.job.library.request.is_searched:
        rivals += _passed_over(winner, question)
    best_of_form: dict[object, Candidate] = {winner.form: winner}
    for rival in sorted(rivals, key=question.rank):
        best_of_form.setdefault(rival.form, rival)
    rows = [_row(c, question) for c in list(best_of_form.values())[: 1 + RUNNERS_UP]]
    return {"routine": winner.form.job.name, **rows[0], "runners_up": rows[1:]}


def _passed_over(winner: Candidate, question: Question) -> Iterator[Candidate]:
    """The search leaves a form once it cannot win. The likeliest of those are priced here."""
    job, room = winner.form.job, question.qubits or UNLIMITED
    forms = [form for form in job.priced_forms if form is not winner.form]
    bounds = {form: form.least_within(room) for form in forms}
    for form in sorted(forms, key=bounds.__getitem__)[:RUNNERS_UP]:
        if fit := form.fit(room, None):
            yield Candidate(form, fit.planner, fit.plan, question.qubits, price=fit.toffoli)


def _row(candidate: Candidate, question: Question) -> dict[str, Any]:
    row = {"recipe": candidate.form.recipe, "planner": candidate.planner}
    figures = {"qubits": candidate.qubits, "toffoli": candidate.toffoli}
    if question.depth is None:
        return row | figures
    pace = {None: "usual", SPREAD_OUT: "usual", 0: "fastest"}.get(candidate.pace, "slowed")  # type: ignore[arg-type]
    return row | figures | {"toffoli_depth": candidate.depth, "pace": pace}
