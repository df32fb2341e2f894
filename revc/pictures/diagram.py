"""The MDD: mutation edges solid, dependencies dashed."""

from __future__ import annotations

from typing import Any

import networkx
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, Patch

from revc.mdd.view import to_networkx
from revc.pictures.canvas import (
    FAINT,
    INK,
    KEPT,
    TEMPORARY,
    label,
    new_figure,
    own_style,
    shortened,
    tint,
)
from revc.pictures.folding import folded
from revc.reports.breakdown import sizes
from revc.synthesis.emitted import Emitted

MOST_NODES = 40
MOST_INPUTS = 16
COLUMN, ROW = 1.15, 0.56
"""Inches."""


def graph_of(emitted: Emitted) -> Any:
    """Folded if it is large. Nodes come in the order in which the plan first reaches them."""
    whole = to_networkx(emitted.diagram, sizes(emitted))
    order = list(dict.fromkeys(event.node for event in emitted.events))
    inputs = [node for node in whole if isinstance(node, str)]
    groups: list[tuple[str, list[Any]]] = [(name, [name]) for name in inputs]
    if len(inputs) > MOST_INPUTS:
        groups = [(f"{len(inputs)} inputs", inputs)]
    if len(order) > MOST_NODES:
        parts = folded([whole.nodes[node]["origin"] for node in order], MOST_NODES // 2, "node")
        groups += [(title, [order[i] for i in part]) for title, part in parts]
    else:
        groups += [(whole.nodes[node]["label"], [node]) for node in order]

    graph, group_of = networkx.DiGraph(), {}
    for number, (title, members) in enumerate(groups):
        group_of.update(dict.fromkeys(members, number))
        origin = whole.nodes[members[0]]["origin"]
        detail = f"line {origin.span.line}" if origin and origin.span else ""
        detail = f"{len(members):,} nodes" if origin and len(members) > 1 else detail
        if title == detail:  # it is alone on its line
            title = whole.nodes[members[0]]["label"]
        kept = any(whole.nodes[member]["kept"] for member in members)
        graph.add_node(
            number,
            title=title,
            detail=detail,
            colour=(KEPT if kept else TEMPORARY) if origin else INK,
        )
    for source, target, mutates in whole.edges(data="mutates"):
        edge = group_of[source], group_of[target]
        if edge[0] != edge[1]:
            graph.add_edge(*edge, mutates=mutates or graph.edges.get(edge, {}).get("mutates"))
    return graph


def as_dot(emitted: Emitted) -> str:
    def quoted(text: str) -> str:
        return shortened(text).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")

    graph = graph_of(emitted)
    lines = ["digraph mdd {", "  rankdir=LR;", '  node [shape=box, style="rounded,filled"];']
    for node, data in graph.nodes(data=True):
        text = "\\n".join(map(quoted, filter(None, (data["title"], data["detail"]))))
        lines.append(
            f'  n{node} [label="{text}", color="{data["colour"]}", fillcolor="{tint(data["colour"])}"];'
        )
    for source, target, mutates in graph.edges(data="mutates"):
        lines.append(f"  n{source} -> n{target} [style={'solid' if mutates else 'dashed'}];")
    return "\n".join([*lines, "}", ""])


def _positions(graph: Any) -> dict[int, tuple[int, int]]:
    """Time runs to the right. A mutation path keeps to one row, and the rest go near their users."""
    column: dict[int, int] = {}
    for node in graph:
        column[node] = 1 + max(
            (column.get(other, -1) for other in graph.predecessors(node)), default=-1
        )
    previous: dict[int, int] = {}
    for source, target, mutates in graph.edges(data="mutates"):
        if (
            mutates
            and source < target
            and target not in previous
            and source not in previous.values()
        ):
            previous[target] = source
    paths: dict[int, list[int]] = {}
    for node in graph:
        paths[node] = [*paths.pop(previous.get(node, -1), []), node]
    for node in reversed(list(graph)):
        if node not in previous and (
            later := [column[n] for n in graph.successors(node) if n > node]
        ):
            column[node] = max(column[node], min(later) - 1)

    row: dict[int, int] = {}
    taken: set[tuple[int, int]] = set()
    for path in sorted(paths.values(), key=lambda path: (-len(path), -path[-1])):
        # A node's edges leave to the right, so it keeps its row clear up to its last user.
        end = max(column[path[-1]], *(column[n] - 1 for n in graph.successors(path[-1])), 0)
        span = range(column[path[0]], end + 1)
        near = [
            row[n] for node in path for n in networkx.all_neighbors(graph, node) if n in row
        ] or [0]
        free = [r for r in range(-len(graph), len(graph)) if taken.isdisjoint((c, r) for c in span)]
        best = min(free, key=lambda r: (sum(abs(r - other) for other in near), -r))
        row.update(dict.fromkeys(path, best))
        taken.update((c, best) for c in span)
    return {node: (column[node], row[node]) for node in graph}


@own_style()
def draw_diagram(emitted: Emitted) -> Figure:
    graph = graph_of(emitted)
    places = _positions(graph)
    columns, rows = ([place[i] for place in places.values()] or [0] for i in (0, 1))
    figure = new_figure(COLUMN * (max(columns) + 1) + 0.4, ROW * (max(rows) - min(rows) + 1) + 0.3)
    axes = figure.add_axes((0, 0, 1, 1))
    axes.set(xlim=(-0.6, max(columns) + 0.6), ylim=(min(rows) - 0.7, max(rows) + 0.7))
    axes.axis("off")
    boxes = {}
    for node, data in graph.nodes(data=True):
        text = "\n".join(
            label(part, 15) for part in (data["title"].rpartition(" › ")[2], data["detail"]) if part
        )
        style = {
            "boxstyle": "round,pad=0.3",
            "facecolor": tint(data["colour"]),
            "edgecolor": data["colour"],
        }
        shown = axes.text(
            *places[node], text, ha="center", va="center", fontsize=8, bbox=style, zorder=3
        )
        boxes[node] = shown.get_bbox_patch()
    figure.draw_without_rendering()  # sizes the boxes, at which the arrows stop
    for source, target, mutates in graph.edges(data="mutates"):
        (x, y), (u, v) = places[source], places[target]
        is_blocked = any(row == y and x < column < u for column, row in places.values())
        if u <= x or (y == v and u > x + 1 and (is_blocked or not mutates)):
            bend = 0.25
        else:
            bend = 0.1 * ((y > v) - (y < v)) * -(u > x + 1)
        axes.add_patch(
            FancyArrowPatch(
                (x, y),
                (u, v),
                patchA=boxes[source],
                patchB=boxes[target],
                arrowstyle="-|>",
                mutation_scale=9,
                connectionstyle=f"arc3,rad={bend}",
                linestyle="-" if mutates else (0, (4, 3)),
                linewidth=1.5 if mutates else 0.7,
                color=INK,
                zorder=4 if mutates else 2,
            )
        )
    key: list[Any] = [
        Patch(facecolor=tint(c), edgecolor=c, label=n)
        for c, n in ((INK, "input"), (KEPT, "kept"), (TEMPORARY, "temporary"))
    ]
    key.append(Line2D([], [], color=INK, label="mutation"))
    key.append(Line2D([], [], color=INK, linestyle="--", linewidth=0.7, label="dependency"))
    axes.legend(
        handles=key,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncols=5,
        fontsize=8,
        edgecolor=FAINT,
    )
    return figure
