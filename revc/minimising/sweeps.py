"""Sweeping over a graph until its ANDs stop falling, or the work allowed is done."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from revc.clock import may_polish, stop_if_late
from revc.mdd.bits import Literal
from revc.mdd.xag import Outcome, Pair, Xag, translated
from revc.minimising import resubstitution, table, window
from revc.minimising.table import (
    AND,
    KIND,
    LEFT,
    NODES,
    NOTE,
    RIGHT,
    USES,
    WORK,
    XOR,
    XORS_PER_AND,
    Table,
)

GATES_WORTH_NUMBA = 200
"""Over all brief searches. The result is the same with it."""
WIDEST = 11
"""Leaves of a window."""
FEWEST_SWEEPS = 3
ROOM_TO_SPARE = 600
_brief_gates = 0


def swept(xag: Xag, outputs: list[Literal], allowed: float, is_brief: bool = False) -> Outcome:
    graph = _as_table(xag, outputs)
    ands, gates = _ands(graph), max(1, int(np.count_nonzero(graph.nodes[xag.inputs + 1 :, USES])))
    is_compiled = not is_brief or _count_brief(gates) > GATES_WORTH_NUMBA
    sweep, copy_live = _compiled() if is_compiled else (_sweep, table.copy_live)
    patience, widest = (3, 6) if is_brief else (2 + min(150, 40_000 // gates), WIDEST)
    frame = window.empty(widest)
    algebra, work, fruitless, sweeps = resubstitution.empty(frame), 0, 0, 0
    while (work < allowed or sweeps < FEWEST_SWEEPS or is_brief) and fruitless < patience:
        stop_if_late()
        if sweeps and not may_polish():
            break
        # Lean rewrites go first where there is time to wait for them.
        pressure = 4 * is_brief + min(3, gates // 1000) + 6 * work / allowed
        graph.counts[XORS_PER_AND] = min(8, 1 + int(pressure) + fruitless // 2)
        with np.errstate(over="ignore"):
            sweep(graph, frame, algebra, min(widest, 4 + 2 * sweeps), sweeps)
        work, sweeps = work + int(graph.counts[WORK]), sweeps + 1
        old, graph = (
            graph,
            _empty(int(np.count_nonzero(graph.nodes[:, USES])), xag.inputs, outputs, sweeps + 1),
        )
        copy_live(old, graph)
        fruitless, ands = (fruitless + 1) * (_ands(graph) >= ands - ands // 2000), _ands(graph)
    return Outcome(*_as_xag(graph, xag.inputs, list(xag.notes.values())), work)


def _sweep(
    graph: Table, frame: window.Window, algebra: resubstitution.Algebra, widest: int, number: int
) -> None:
    """The first ones look just below each gate, which finds XORs and majorities cheaply."""
    for node in range(graph.counts[NODES]):
        if graph.counts[NODES] + ROOM_TO_SPARE // 2 > len(graph.nodes):
            return
        if graph.nodes[node, KIND] != table.INPUT and graph.nodes[node, USES]:
            leaves = widest - table.below(graph, 4) * (number > 3)
            climb = table.below(graph, 4) * (number > 1)
            window.grow(
                graph,
                frame,
                node,
                climb,
                leaves,
                min(window.MOST_GATES, 4 << leaves // 2 + 1 + leaves % 2),
            )
            window.find_care(graph, frame, node)
            resubstitution.rewrite(graph, frame, algebra, node, 6)


def _count_brief(gates: int) -> int:
    global _brief_gates
    _brief_gates += gates
    return _brief_gates


@cache
def _compiled() -> tuple[Callable[..., None], Callable[..., None]]:
    from revc.jit import compiled, functions_of

    helpers = functions_of(table, window, resubstitution)
    return compiled(_sweep, calling=helpers), compiled(table.copy_live)


def _empty(gates: int, inputs: int, outputs: list[Literal], seed: int) -> Table:
    return table.empty(
        inputs + 6 * gates + ROOM_TO_SPARE, inputs, np.array(outputs, np.int64), seed
    )


def _ands(graph: Table) -> int:
    return int(np.count_nonzero((graph.nodes[:, KIND] == AND) & (graph.nodes[:, USES] > 0)))


def _as_table(xag: Xag, outputs: list[Literal]) -> Table:
    graph, references = _empty(len(xag.gates), xag.inputs, outputs, 1), xag.references(outputs)
    for note, (is_and, left, right) in enumerate(xag.gates.values()):
        table.add(graph, AND if is_and else XOR, left, right, xag.inputs + 1 + note, note)
    graph.nodes[: len(references), USES] = references
    return graph


def _as_xag(graph: Table, inputs: int, notes: list[Any]) -> tuple[Xag, list[Literal]]:
    xag, moved = Xag(inputs), list(range(0, 2 * inputs + 2, 2))
    for kind, left, right, note in graph.nodes[
        inputs + 1 : graph.counts[NODES], [KIND, LEFT, RIGHT, NOTE]
    ].tolist():
        xag.note = notes[note]
        moved.append(xag.like(Pair(kind == AND, left, right), moved))
    return xag, translated(graph.outputs.tolist(), moved)
