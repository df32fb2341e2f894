"""The circuit that takes no search, as there is no budget."""

from collections.abc import Iterator

from revc.limits import collector_paused
from revc.planning.game.of_diagram import game_on
from revc.planning.game.referee import replay
from revc.planning.planners.bennett import bennett
from revc.planning.planners.eager import eager
from revc.search.forms import Form
from revc.search.front import Candidate
from revc.search.job import Job
from revc.search.recipes import RECIPES, Use
from revc.search.tuning import HUGE_DIAGRAM


def unsearched(job: Job) -> Iterator[Candidate]:
    """The usual form first. Only `auto` tries others."""
    seen = set()
    for name, recipe, source in job.recipes(Use.DEFAULT):
        is_rival = job.planner == "auto" and len(source.nodes) <= HUGE_DIAGRAM
        if recipe is RECIPES[0] or is_rival:
            with collector_paused():
                form = job.form(name, recipe, source)
                if not form or form in seen:
                    continue
                seen.add(form)
                if len(source.nodes) > HUGE_DIAGRAM and form.diagram is not source:
                    source.forget()
                candidate = _written(form, "bennett" if job.planner == "bennett" else "eager")
            yield candidate


def rank(candidate: Candidate) -> tuple[float, ...]:
    block = candidate.circuit.layout.top.block
    return block.toffoli, candidate.qubits, block.toffoli_mean, block.size


def _written(form: Form, planner: str) -> Candidate:
    game = game_on(form.diagram)
    if len(game) > HUGE_DIAGRAM:
        form.diagram.forget()
    plan = (bennett if planner == "bennett" else eager)(game)
    replay(game, plan)
    candidate = Candidate(form, planner, plan)
    assert candidate.circuit
    return candidate
