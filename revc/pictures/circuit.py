"""The circuit: gate by gate while it is small, and otherwise move by move on whole registers."""

from __future__ import annotations

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from revc.angles import Angle
from revc.backends.names import all_registers, ancilla_register, wire_names
from revc.circuit.block import Use
from revc.circuit.flat import Layout
from revc.circuit.gates import Gate
from revc.mdd.operations import Claim
from revc.mdd.paths import kept_nodes
from revc.mdd.view import brief, captions, origin_of
from revc.pictures.canvas import GHOST, INK, KEPT, TEMPORARY, label, new_figure, own_style, tint
from revc.pictures.folding import folded
from revc.planning.game.rules import Step
from revc.reports.breakdown import sizes
from revc.synthesis.emitted import Emitted

MOST_WIRES, MOST_GATES = 32, 150
MOST_MOVES = 24
BOXES = {Gate.H: "H", Gate.S: "S", Gate.SDG: "S†", Gate.T: "T", Gate.TDG: "T†", Gate.Z: "Z"}
VERBS = {Step.PLACE: "", Step.REMOVE: "undo ", Step.GHOST: "ghost ", Step.UNGHOST: "unghost "}


def is_small(layout: Layout) -> bool:
    return layout.qubits <= MOST_WIRES and layout.top.block.size <= MOST_GATES


@own_style()
def draw_circuit(emitted: Emitted, layout: Layout) -> Figure:
    return _gate_by_gate(layout) if is_small(layout) else _move_by_move(emitted)


def _wires(
    names: list[str], columns: int, column_width: float, row_height: float
) -> tuple[Figure, Axes]:
    figure = new_figure(column_width * (columns + 0.4), row_height * (len(names) + 0.2))
    axes = figure.add_axes((0, 0, 1, 1))
    axes.set(xlim=(-0.7, columns - 0.3), ylim=(len(names) - 0.4, -0.6))
    axes.axis("off")
    axes.hlines(range(len(names)), -0.7, columns - 0.3, color=GHOST, linewidth=1)
    for row, name in enumerate(names):
        axes.annotate(
            label(name, 24),
            (-0.7, row),
            (-4, 0),
            textcoords="offset points",
            ha="right",
            va="center",
            fontsize=8,
            annotation_clip=False,
        )
    return figure, axes


def _box(axes: Axes, x: float, y: float, text: str, colour: str, size: int = 7) -> None:
    style = {
        "boxstyle": "square,pad=0.25",
        "facecolor": tint(colour),
        "edgecolor": colour,
        "linewidth": 0.8,
    }
    axes.text(x, y, text, ha="center", va="center", fontsize=size, bbox=style, zorder=4)


def _gate_by_gate(layout: Layout) -> Figure:
    placed: list[tuple[int, Gate, list[int], int]] = []
    free, on = [0] * layout.qubits, []
    measured_at: dict[int, int] = {}
    for kind, a, b, c, bit in layout.rows():
        on += [wire for wire in (a, b, c) if wire >= 0]
        if kind not in (Gate.CONTROL, Gate.GLOBAL_PHASE):
            column = max(*free[min(on) : max(on) + 1], measured_at.get(bit, -1) + 1)
            free[min(on) : max(on) + 1] = [column + 1] * (max(on) - min(on) + 1)
            measured_at.update({bit: column} if kind == Gate.MEASURE else {})
            placed.append((column, Gate(kind), on, bit))
            on = []
    registers = all_registers(layout)
    figure, axes = _wires(wire_names(registers, "{}[{}]"), max([1, *free]), 0.3, 0.3)
    for column, gate, wires, bit in placed:
        text = _in_symbols(layout.angles[bit]) if gate is Gate.P else BOXES.get(gate, f"m{bit}")
        _gate(axes, column, gate, wires, bit, text)
    return figure


def _in_symbols(angle: Angle) -> str:
    text = str(angle).replace("*", "").replace("pi", "π")
    return text if "π" in text and len(text) < 8 else f"{angle.radians:.2g}"


def _gate(axes: Axes, x: int, gate: Gate, on: list[int], bit: int, text: str) -> None:
    colour = TEMPORARY if bit >= 0 else KEPT if len(on) > 2 else INK
    targets = 2 if gate in (Gate.SWAP, Gate.CSWAP) else 0 if gate in (Gate.CZ, Gate.CCZ) else 1
    controls, marks = on[: len(on) - targets], on[len(on) - targets :]
    style: dict[str, Any] = {"color": colour, "linestyle": "", "markeredgewidth": 1}
    axes.plot([x, x], [min(on), max(on)], color=colour, linewidth=1)
    axes.plot([x] * len(controls), controls, marker="o", markersize=4.5, **style)
    if gate in (Gate.MEASURE, Gate.P, *BOXES):
        _box(axes, x, on[-1], text, colour, 5 if gate is Gate.P else 7)
    elif targets == 2:
        axes.plot([x, x], marks, marker="x", markersize=7, **style)
    elif targets:
        axes.plot(x, on[-1], marker="o", markersize=9, markerfacecolor="white", **style)
        axes.plot(x, on[-1], marker="+", markersize=9, **style)
    if bit >= 0 and gate is not Gate.MEASURE:
        axes.text(x, min(on) - 0.3, f"m{bit}", ha="center", fontsize=6, color=colour)


def _touched(emitted: Emitted) -> list[tuple[set[int], set[int]]]:
    """For each move, the circuit's wires that it changes, and all that it names."""
    block, places = emitted.layout.top
    items = list(block.items())
    found = []
    for event in emitted.events:
        changed: set[int] = set()
        named: set[int] = set()
        for item in items[event.items.start : event.items.stop]:
            if isinstance(item, Use) and isinstance(claim := item.block.claim, Claim):
                changed.update(item.wires[literal >> 1] for literal in claim.target)
                named.update(
                    item.wires[
                        1 : len(item.wires) - len(item.block.clean) - len(item.block.borrowed)
                    ]
                )
            elif not isinstance(item, Use):
                (changed if item[0] == Gate.MEASURE else named).update(filter(None, item[1:4]))
        found.append(({places[w] - 1 for w in changed}, {places[w] - 1 for w in named | changed}))
    return found


def _move_by_move(emitted: Emitted) -> Figure:
    diagram, events, layout = emitted.diagram, emitted.events, emitted.layout
    registers = sizes(emitted)
    if len(registers) > MOST_WIRES:
        given = sum(register.size for register in layout.registers if not register.out)
        registers = [("inputs", given), ("outputs", len(diagram.inputs) - given)]
    registers += ancilla_register(layout)
    row_of = [row for row, (_, size) in enumerate(registers) for _ in range(size)]
    titles, kept = captions(diagram, sizes(emitted)), kept_nodes(diagram)

    if len(events) > MOST_MOVES:
        groups = folded(
            [origin_of(diagram.nodes[e.node]) for e in events],
            MOST_MOVES * 2 // 3,
            "move",
            in_order=True,
        )
    else:
        groups = [
            (VERBS[event.step] + titles[event.node], [time]) for time, event in enumerate(events)
        ]
    figure, axes = _wires(
        [f"{name} ({size:,})" for name, size in registers], max(1, len(groups)), 0.92, 0.44
    )
    touched = _touched(emitted)
    for x, (text, times) in enumerate(groups):
        changed, named = ({row_of[w] for time in times for w in touched[time][i]} for i in (0, 1))
        colour = KEPT if any(kept[events[time].node] for time in times) else TEMPORARY
        axes.plot(
            [x] * len(named), sorted(named), color=colour, linewidth=1, marker="o", markersize=4.5
        )
        lines = [
            label(text.rpartition(" › ")[2], 15),
            f"{brief(sum(events[time].toffoli for time in times))} Toffolis",
        ]
        for number, row in enumerate(sorted(changed or named)):
            _box(axes, x, row, "    " if number else "\n".join(lines), colour)
            if not changed:
                break
    return figure
