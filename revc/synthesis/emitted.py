"""A circuit, with the moves that its gates come from."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from revc.circuit.block import Row, Use
from revc.circuit.cost import Cost
from revc.circuit.flat import Layout
from revc.mdd.diagram import Diagram, Origin
from revc.planning.game.rules import Plan, Step


class Event(NamedTuple):
    """What one move became."""

    step: Step
    node: int
    items: range
    """Its part of the outermost block."""
    toffoli: int
    qubits: int
    """In use during the move, its workspace included."""


@dataclass(frozen=True)
class Emitted:
    layout: Layout
    diagram: Diagram
    events: list[Event]

    @cached_property
    def cost(self) -> Cost:
        return Cost(self.layout)

    @property
    def plan(self) -> Plan:
        return [(event.step, event.node) for event in self.events]

    def moves(
        self, items: Iterable[Row | Use]
    ) -> Iterator[tuple[Event | None, Origin, list[Row | Use]]]:
        """The outermost block's items, move by move. What follows the last move has no event."""
        listed, end = list(items), 0
        for event in self.events:
            start, end = event.items.start, event.items.stop
            yield event, self.diagram.nodes[event.node].origin, listed[start:end]
        yield None, Origin(), listed[end:]
