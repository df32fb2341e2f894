"""Marking the call tree in a circuit: each call becomes a named part, inlined or not."""

from __future__ import annotations

from collections.abc import Iterator, MutableMapping, Sequence
from dataclasses import replace
from itertools import groupby
from weakref import WeakKeyDictionary

from revc.circuit.block import Block, DeferredBlock, Row, Use
from revc.circuit.flat import Layout
from revc.circuit.nesting import uses_in
from revc.circuit.parts import CircuitPart
from revc.mdd.operations import claimed_call
from revc.planning.game.rules import Step
from revc.reports.call_tree import Path
from revc.synthesis.emitted import Emitted

Move = tuple[Path, list[Row | Use]]
"""The inlined calls that it comes from, and its gates."""


def in_parts(emitted: Emitted, name: str) -> Layout:
    """The same gates, with a `CircuitPart` outermost."""
    block, wires = emitted.layout.top
    return replace(emitted.layout, top=Use(_Marking().routine(block, emitted, name), wires))


class _Marking:
    def __init__(self) -> None:
        # Weak, so that blocks built from tables go once they are read. None is for no change.
        self._marked: MutableMapping[Block, Block | None] = WeakKeyDictionary()

    def routine(self, block: Block, emitted: Emitted, name: str) -> CircuitPart:
        """`block` is the outermost one of `emitted`, though its tables may have other entries."""
        items = [
            Use(self._block(item.block), item.wires) if isinstance(item, Use) else item
            for item in block.items()
        ]
        moves: list[Move] = []
        for event, origin, gates in emitted.moves(items):
            # An outcome is kept from one move to a later one, so both stay with the routine.
            is_ghostly = event and event.step in (Step.GHOST, Step.UNGHOST)
            if gates:
                moves.append((() if is_ghostly else origin.calls[1:], gates))
        return CircuitPart(name, _grouped(moves, block.measuring), block.measuring)

    def _block(self, block: Block) -> Block:
        if block not in self._marked:
            marked = self._with_parts(block)
            self._marked[block] = None if marked is block else marked
        return self._marked[block] or block

    def _with_parts(self, block: Block) -> Block:
        if isinstance(block, DeferredBlock):
            stand_in = self._block(block.stand_in)
            return block if stand_in is block.stand_in else block.mapped(self._block, stand_in)
        call, callee = claimed_call(block.claim), block.callee
        if call and isinstance(callee, Emitted) and (size := callee.layout.top.block.size):
            body = uses_in(block)[0].block
            while body.size > size:  # it is repeated
                body = uses_in(body)[0].block
            if not isinstance(self._marked.get(body), CircuitPart):
                self._marked[body] = self.routine(body, callee, call.routine.name)
        if all(self._block(use.block) is use.block for use in uses_in(block)):
            return block
        return block.rebuilt(self._block)


def _grouped(moves: Sequence[Move], measuring: bool) -> Iterator[Row | Use]:
    """Each run of moves from one inlined call becomes a part."""
    for names, run in groupby(moves, lambda move: move[0][:1]):
        if names:
            inner = list(_grouped([(path[1:], items) for path, items in run], measuring))
            yield _on_its_own_wires(names[0], inner, measuring)
        else:
            yield from (item for _, items in run for item in items)


def _on_its_own_wires(name: str, items: list[Row | Use], measuring: bool) -> Use:
    """They are numbered as they are met, so that calls that are alike give equal parts."""
    numbers = {0: 0}

    def own(wire: int) -> int:
        return numbers.setdefault(wire, len(numbers))

    moved = [
        Use(item.block, list(map(own, item.wires)))
        if isinstance(item, Use)
        else (item[0], own(item[1]), own(item[2]), own(item[3]), item[4])
        for item in items
    ]
    return Use(CircuitPart(name, moved, measuring), list(numbers))
