"""The plan: which node is pebbled or a ghost at each move, under the qubits in use."""

from __future__ import annotations

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from revc.mdd.paths import kept_nodes
from revc.mdd.view import captions, origin_of
from revc.pictures.canvas import (
    FAINT,
    GHOST,
    INK,
    KEPT,
    TEMPORARY,
    label,
    new_figure,
    own_style,
    tint,
)
from revc.pictures.folding import folded
from revc.planning.game.rules import Step
from revc.reports.breakdown import sizes
from revc.synthesis.emitted import Emitted

MOST_LABELS = 40
MOST_SHAPES = 1500
"""Beyond this the chart goes into an SVG as an image, to keep the file small."""


def _stays(emitted: Emitted) -> list[tuple[int, int, int, str]]:
    """Each run of moves that a node spends in one state, and its colour."""
    diagram, kept = emitted.diagram, kept_nodes(emitted.diagram)
    current: dict[int, tuple[int, str]] = {}
    stays = []
    for time, (step, node, *_) in enumerate(emitted.events):
        # A pebble that slides on leaves the node that it came from, and returns if it slides back.
        whole = [
            n
            for n in diagram.mutations[node]
            if diagram.nodes[n].produces <= diagram.nodes[node].consumes
        ]
        is_placed = step in (Step.PLACE, Step.UNGHOST)
        for other in [node, *whole]:
            if other in current:
                start, colour = current.pop(other)
                stays.append((other, start, time + (not is_placed), colour))
            if (other == node) == is_placed:
                current[other] = time + (not is_placed), KEPT if kept[other] else TEMPORARY
        if step is Step.GHOST:
            current[node] = time + 1, GHOST
    return stays + [(node, start, len(emitted.events), c) for node, (start, c) in current.items()]


@own_style()
def draw_plan(emitted: Emitted) -> Figure:
    diagram, events = emitted.diagram, emitted.events
    order = list(dict.fromkeys(event.node for event in events))
    row = {node: position for position, node in enumerate(order)}
    height = min(6.0, 0.8 + 0.22 * len(order))
    figure = new_figure(9, height + 1.6)
    profile, chart = figure.subplots(
        2, sharex=True, height_ratios=[1.4, height], gridspec_kw={"hspace": 0.06}
    )

    size = -(-len(events) // MOST_SHAPES) or 1
    qubits = [
        max(event.qubits for event in events[i : i + size]) for i in range(0, len(events), size)
    ]
    edges = np.minimum(np.arange(len(qubits) + 1) * size, len(events))
    profile.stairs(
        qubits or [emitted.layout.qubits],
        edges if qubits else [0, 1],
        fill=True,
        facecolor=tint(KEPT),
        edgecolor=KEPT,
        linewidth=1,
    )
    profile.axhline(emitted.layout.qubits, color=INK, linewidth=0.6, linestyle=":")
    lowest = min(qubits, default=0)
    margin = max(1, (emitted.layout.qubits - lowest) / 5)
    profile.set(ylabel="qubits", ylim=(max(0, lowest - margin), emitted.layout.qubits + margin))
    profile.set_title(
        f"{emitted.layout.qubits:,} qubits at the peak, {len(events):,} moves",
        fontsize=10,
        loc="left",
    )
    profile.yaxis.set_major_locator(MaxNLocator(4, integer=True))

    stays, half = (
        _stays(emitted),
        0.4 if len(order) <= 3 * MOST_LABELS else max(0.5, len(order) / 1000),
    )
    shapes = [
        [(a, row[n] - half), (b, row[n] - half), (b, row[n] + half), (a, row[n] + half)]
        for n, a, b, _ in stays
    ]
    colours = [colour for *_, colour in stays]
    chart.add_collection(
        PolyCollection(
            shapes, facecolors=colours, linewidths=0, rasterized=len(stays) > MOST_SHAPES
        )
    )
    chart.set(xlim=(0, max(1, len(events))), ylim=(len(order) - 0.4, -0.7), xlabel="moves")
    chart.xaxis.set_major_locator(MaxNLocator(integer=True))
    if len(order) <= MOST_LABELS:
        titles = captions(diagram, sizes(emitted))
        ticks = {row[node]: titles[node] for node in order}
    else:
        groups = folded(
            [origin_of(diagram.nodes[node]) for node in order],
            MOST_LABELS // 2,
            "node",
            in_order=True,
        )
        ticks = {
            members[0]: title
            for title, members in groups
            if len(members) * MOST_LABELS >= len(order)
        }
    chart.set_yticks(list(ticks), [label(text, 24) for text in ticks.values()], fontsize=8)
    chart.grid(axis="y", color=FAINT)
    chart.set_axisbelow(True)
    key = [
        Patch(color=c, label=n)
        for c, n in ((KEPT, "kept"), (TEMPORARY, "temporary"), (GHOST, "ghost"))
        if c in colours
    ]
    profile.legend(
        handles=key,
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=3,
        fontsize=8,
        frameon=False,
        borderaxespad=0,
    )
    return figure
