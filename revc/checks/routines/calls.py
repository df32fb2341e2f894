"""The calls among a circuit's blocks, and the circuit with its repeats cut short."""

from __future__ import annotations

from collections.abc import Iterator
from random import Random
from typing import Any, NamedTuple

from revc.circuit.block import Block, DeferredBlock, Use, refilled
from revc.circuit.flat import Layout
from revc.circuit.nesting import blocks_in, counted, uses_in
from revc.elaborate.sharing.outlines import Filling, Outline
from revc.errors import RevcError, Span
from revc.frontends.rev import tree
from revc.mdd.operations import Call, claimed_call
from revc.mdd.routine import Routine
from revc.reference.shortcuts import Shortcuts

MOST_SAMPLED_CALLS = 8
SAMPLED_GATES = 1_000_000


class Callee(NamedTuple):
    """One circuit of a routine. There may be one for each direction and number of qubits."""

    routine: Routine
    backward: bool
    block: Block
    places: tuple[int, ...]
    """Each wire of the block is this one of the routine's, which start at 1 and end in ancillas."""

    def filled(self, call: Filling) -> Callee:
        """With the tables of one call."""
        data = dict(zip(self.routine.data, call(), strict=True))
        return self._replace(block=refilled(self.block, data))


def callee_of(block: Block) -> Callee | None:
    if not (call := claimed_call(block.claim)):
        return None
    emitted: Any = block.callee
    layout: Layout = emitted.layout
    return Callee(call.routine, call.backward, layout.top.block, tuple(layout.top.wires))


def callees_in(block: Block) -> list[Callee]:
    return list(dict.fromkeys(filter(None, map(callee_of, blocks_in(block)))))


def sampled_calls(block: Block, seed: int) -> Iterator[tuple[Callee, Filling]]:
    """Of the calls that fill a routine's tables, the last, and others while they are small."""
    calls: dict[Callee, dict[Filling, None]] = {}
    for inner in blocks_in(block):
        data = inner.data if isinstance(inner, DeferredBlock) else None
        if isinstance(data, Filling) and (callee := callee_of(inner)):
            source = callee.routine.source
            if isinstance(source, Outline) and data.outline.names is not source.names:
                calls.setdefault(callee, {})[data] = None
    for callee, (*others, last) in calls.items():
        count = min(len(others), MOST_SAMPLED_CALLS - 1, SAMPLED_GATES // (callee.block.size + 1))
        yield from ((callee, call) for call in [last, *Random(seed).sample(others, count)])


class Abridgement(Shortcuts):
    """Leaves the same passes out of a circuit's repeats and of the source's loops."""

    def __init__(self, block: Block) -> None:
        self._skipped: dict[tuple[Span, int], range] = {}
        self._done: dict[Block, Block] = {}
        for callee in callees_in(block):
            outline = callee.routine.source
            assert isinstance(outline, Outline)
            if isinstance(outline.syntax, tree.For):
                spare, *others = outline.shared.spare_passes[outline.syntax.span, outline.count]
                if spare and not others:
                    self._skipped[outline.syntax.span, outline.count] = spare
        self.block = self._abridged(block)
        self.is_shorter = self.block.size < block.size

    def skipped(self, loop: tree.For, count: int) -> range:
        return self._skipped.get((loop.span, count), range(0))

    def _abridged(self, block: Block) -> Block:
        if not self._skipped or (block.claim and not claimed_call(block.claim)):
            return block
        if isinstance(block, DeferredBlock):
            return block.mapped(self._abridged, self._abridged(block.stand_in))
        if block not in self._done:
            call, callee = claimed_call(block.claim), callee_of(block)
            if call and callee and call.times > 1:
                self._done[block] = block.rebuilt(lambda all: self._repeat(all, call, callee))
            else:
                self._done[block] = block.rebuilt(self._abridged)
        return self._done[block]

    def _repeat(self, passes: Block, call: Call, callee: Callee) -> Block:
        outline = call.routine.source
        assert isinstance(outline, Outline)
        if not passes.size:
            return passes
        one = _one_pass(passes, callee, call.times)
        spare = self._skipped.get((outline.syntax.span, outline.count))
        if not spare:
            return self._abridged(passes)
        times = call.times - (spare.stop - spare.start) // len(outline.items)
        return Block([Use(self._abridged(one), range(len(callee.places)))] * times, one.measuring)


def _one_pass(passes: Block, callee: Callee, times: int) -> Block:
    """The block that is repeated. As the passes are not all run, they are counted here."""
    tower = [block for block in blocks_in(passes) if block.size >= callee.block.size]
    one = passes
    while one.size > callee.block.size and (uses := uses_in(counted(one))):
        one = uses[0].block
    counts, same = {one: 1}, list(range(len(callee.places)))
    for block in tower[tower.index(one) + 1 :] if one in tower else ():
        if all(isinstance(x, Use) and list(x.wires) == same for x in block.parts):
            counts[block] = sum(counts.get(use.block, times + 1) for use in uses_in(counted(block)))
    if counts.get(passes) != times:
        raise RevcError(f"the circuit does not repeat `{callee.routine.name}` {times:,} times")
    return one
