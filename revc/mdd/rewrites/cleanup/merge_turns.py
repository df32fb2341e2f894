"""One rotation for all that turn the same bits."""

from collections.abc import Container
from dataclasses import replace

from revc.angles import Angle
from revc.mdd.bits import FALSE, TRUE, Bits
from revc.mdd.diagram import Diagram, Node
from revc.mdd.operations import ParityTurn, Turn

Shape = tuple[type[Turn | ParityTurn], Bits]


def merge_turns(diagram: Diagram) -> Diagram:
    """A bit never changes, so each phase can move up to the first on the same bits.

    Turning a bit's negation is turning everything, and the bit back. That pays if both are turned.
    """
    operations = enumerate(node.operation for node in diagram.nodes)
    turns = {i: turn for i, turn in operations if isinstance(turn, Turn | ParityTurn)}
    if len(turns) < 2:
        return diagram
    first: dict[Shape, int] = {}
    totals: dict[Shape, Angle] = {}
    for position, turn in turns.items():
        for shape, part in _parts(turn, totals):
            first.setdefault(shape, position)
            totals[shape] = totals.get(shape, Angle()) + part
    if len(totals) == len(turns):
        return diagram
    merged: dict[int, list[Node]] = {position: [] for position in turns}
    for (kind, bits), position in first.items():
        if total := totals[kind, bits]:
            merged[position].append(replace(diagram.nodes[position], operation=kind(bits, total)))
    return diagram.spliced(merged)


def _parts(turn: Turn | ParityTurn, earlier: Container[Shape]) -> list[tuple[Shape, Angle]]:
    if isinstance(turn, ParityTurn):
        return [((ParityTurn, tuple(sorted(turn.parity))), turn.angle)]
    controls = tuple(sorted(set(turn.controls) - {TRUE}))
    if FALSE in controls:
        return []
    if len(controls) == 1 and (opposite := (Turn, (controls[0] ^ 1,))) in earlier:
        return [(opposite, -turn.angle), ((Turn, ()), turn.angle)]
    return [((Turn, controls), turn.angle)]
