"""Spending Toffolis on a move's depth only as far as its deadline needs."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from revc.circuit.block import Block
from revc.circuit.timeline import duration
from revc.objectives.depth import LeastDepth
from revc.synthesis.builder import Construction, NoRoom
from revc.synthesis.timed_builder import TimedBuilder


def call_within(b: TimedBuilder, time: int, construction: Construction, *arguments: Any) -> None:
    """The cheapest block that is done so long after `b.now`, or else the one that is done first.

    A slower block on the wires that are free now may end before a faster one that must wait.
    """

    def rank(found: tuple[Block, list[int]]) -> tuple[int, ...]:
        block = found[0]
        end = b.start_with(len(block.clean)) + duration(block)
        return max(end, b.now + time), block.toffoli, len(block.clean)

    found: list[tuple[Block, list[int]]] = []
    for spare in dict.fromkeys([b.spare, rounded_down(b.prompt, 2)] if b.is_cramped else [b.spare]):
        with suppress(NoRoom):
            found += _ever_faster(b, time, spare, construction, arguments)
    if not found:
        raise NoRoom
    b.use(*min(found, key=rank))


def _ever_faster(
    b: TimedBuilder, time: int, spare: int, construction: Construction, arguments: tuple[Any, ...]
) -> Iterator[tuple[Block, list[int]]]:
    """Each part of a block takes the whole allowance, so that has to shrink until their sum fits."""
    allowed = time
    while True:
        with b.library.pursuing(LeastDepth(rounded_down(allowed, 5))):
            block, wires = b.library.block(construction, arguments, spare, b.occupied)
        yield block, wires
        if duration(block) <= time or not block.allowances[0]:
            return
        allowed = min(allowed * time // duration(block), allowed * 3 // 4)


def rounded_down(number: int, significant_bits: int) -> int:
    """So that few different blocks are built."""
    dropped = max(0, number.bit_length() - significant_bits)
    return number >> dropped << dropped
