"""One rotation for all that turn the same bits."""

from dataclasses import replace

from revc.angles import Angle
from revc.mdd.bits import FALSE, TRUE, Bits
from revc.mdd.diagram import Diagram, Node
from revc.mdd.operations import Turn


def merge_turns(diagram: Diagram) -> Diagram:
    """A bit never changes, so each phase can move up to the first on the same bits.

    Turning a bit's negation is turning everything, and the bit back. That pays if both are turned.
    """
    turns = {i: n.operation for i, n in enumerate(diagram.nodes) if isinstance(n.operation, Turn)}
    if len(turns) < 2:
        return diagram
    first: dict[Bits, int] = {}
    totals: dict[Bits, Angle] = {}
    for position, turn in turns.items():
        controls, angle = tuple(sorted(set(turn.controls) - {TRUE})), turn.angle
        if FALSE in controls:
            continue
        parts = [(controls, angle)]
        if len(controls) == 1 and (opposite := (controls[0] ^ 1,)) in totals:
            parts = [(opposite, -angle), ((), angle)]
        for bits, part in parts:
            first.setdefault(bits, position)
            totals[bits] = totals.get(bits, Angle()) + part
    if len(totals) == len(turns):
        return diagram
    merged: dict[int, list[Node]] = {position: [] for position in turns}
    for bits, position in first.items():
        if totals[bits]:
            merged[position].append(
                replace(diagram.nodes[position], operation=Turn(bits, totals[bits]))
            )
    return diagram.having(x for i, node in enumerate(diagram.nodes) for x in merged.get(i, [node]))
