"""The circuit that takes no search, as there is no budget."""

import operator
from collections.abc import Iterator
from contextlib import suppress
from functools import cache

from revc.circuit.registers import Register
from revc.limits import collector_paused
from revc.mdd.diagram import Diagram
from revc.mdd.rewrites.order import rival_forms, usual_form
from revc.mdd.rewrites.xors.rewrite import xors_without_wires
from revc.minimising.diagrams import with_fewer_ands
from revc.pipeline.effort import UNTIL_TIME_IS_UP, MeteredLibrary, Spent
from revc.planning.game.of_diagram import game_on
from revc.planning.game.order import last_uses
from revc.planning.game.referee import replay
from revc.planning.planners.bennett import bennett
from revc.planning.planners.eager import eager
from revc.planning.results import is_erasable
from revc.synthesis.emitter import Emitted, emit
from revc.synthesis.library import Library

HUGE = 50_000
"""Nodes. A second form of such a diagram would take too much memory."""
RIVALS_SHARE = 0.25
"""Of a time limit, which alone cuts them short."""


def plain_circuit(
    diagrams: list[Diagram], registers: list[Register], planner: str, library: MeteredLibrary
) -> Emitted:
    first, *others = (_of_one(diagram, registers, planner, library) for diagram in diagrams)
    usual = next((other for other in others if _is_cheaper_in_some_way(other, first)), first)
    if planner != "auto":
        return usual
    modest = [diagram for diagram in diagrams if len(diagram.nodes) <= HUGE]
    forms = (form for diagram in modest for form in _rivals(diagram, library.measuring))
    leaner = []
    with library.attempt(UNTIL_TIME_IS_UP, RIVALS_SHARE), suppress(Spent):
        for form in forms:
            leaner.append(_of_one(form, registers, planner, library))
            library.check()
    return min([usual, first, *leaner], key=lambda emitted: library.objective.rank(emitted.cost))


def _rivals(diagram: Diagram, measures: bool) -> Iterator[Diagram]:
    yield from rival_forms(diagram, measures, is_erasable)
    yield from minimised_forms(diagram)


def minimised_forms(diagram: Diagram) -> Iterator[Diagram]:
    if (fewer := with_fewer_ands(diagram)) is not diagram:
        yield from filter(is_erasable, dict.fromkeys([fewer, xors_without_wires(fewer)]))


def erasure_times(diagram: Diagram) -> list[int]:
    return last_uses(game_on(diagram))


@collector_paused()
def _of_one(diagram: Diagram, registers: list[Register], planner: str, library: Library) -> Emitted:
    game_of = cache(game_on)
    given = diagram
    diagram = usual_form(given, library.measuring, lambda form: last_uses(game_of(form)))
    is_huge = len(diagram.nodes) > HUGE
    if is_huge and diagram is not given:
        game_of.cache_clear()
        given.forget()
    game = game_of(diagram)
    if is_huge:
        diagram.forget()
    plan = (bennett if planner == "bennett" else eager)(game)
    replay(game, plan)
    return emit(diagram, registers, plan, library)


def _is_cheaper_in_some_way(one: Emitted, other: Emitted) -> bool:
    ours, theirs = (
        (e.layout.top.block.toffoli, e.layout.qubits, e.layout.top.block.size) for e in (one, other)
    )
    return any(map(operator.lt, ours, theirs))
