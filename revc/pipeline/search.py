"""From a diagram to the cheapest circuit that was asked for."""

from __future__ import annotations

from dataclasses import dataclass

from revc.pipeline.subject import Subject
from revc.planning.bennett import bennett
from revc.planning.eager import eager
from revc.planning.referee import replay
from revc.planning.rules import game_on
from revc.synthesis.builder import Library
from revc.synthesis.emitter import Emitted, emit

PLANNERS = ("auto", "bennett", "eager")


@dataclass(frozen=True)
class Request:
    planner: str = "auto"
    measure: bool = False
    seed: int = 0


def build(subject: Subject, request: Request) -> Emitted:
    game = game_on(subject.diagram)
    plan = (bennett if request.planner == "bennett" else eager)(game)
    replay(game, plan)
    return emit(subject.diagram, subject.registers, plan, Library(request.measure))
