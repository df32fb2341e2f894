"""The distinct blocks of a circuit, however often each is used."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache

from revc.circuit.block import Block, DeferredBlock, Use
from revc.limits import Limits

MOST_ROWS_READ = 2_000_000
"""Building so many gates from their tables takes some seconds."""


def counted(block: Block) -> Block:
    """The block that gives this one's counts."""
    while isinstance(block, DeferredBlock):
        block = block.stand_in
    return block


def uses_in(block: Block) -> list[Use]:
    return [part for part in block.parts if isinstance(part, Use)]


def is_table(block: Block) -> bool:
    """Its own data decides its gates. Other deferred blocks only hand data on to such ones."""
    return isinstance(block, DeferredBlock) and not counted(block).is_bounded


def inner_blocks(block: Block) -> list[Block]:
    """One for each use. No table is read."""
    return [counted(use.block) for use in uses_in(block)]


def inside_out(top: Block, inner: Callable[[Block], list[Block]] = inner_blocks) -> Iterator[Block]:
    """Each block once, after all that it uses."""
    seen, stack = {top}, [(top, iter(inner(top)))]
    while stack:
        block = next((block for block in stack[-1][1] if block not in seen), None)
        if block is None:
            yield stack.pop()[0]
        else:
            seen.add(block)
            stack.append((block, iter(inner(block))))


def blocks_in(top: Block) -> Iterator[Block]:
    """The same with the deferred blocks themselves, and not their stand-ins. No table is read."""
    return inside_out(top, lambda block: [use.block for use in uses_in(counted(block))])


def times_used(top: Block) -> Counter[Block]:
    times = Counter([counted(top)])
    for block in reversed(list(inside_out(counted(top)))):
        for inner in inner_blocks(block):
            times[inner] += times[block]
    return times


@Limits().stack()
def read_out(top: Block) -> Block:
    """The same circuit with its tables read, if that is affordable."""

    def bounded(block: Block) -> list[Block]:
        uses = [] if isinstance(block, DeferredBlock) else uses_in(block)
        return [use.block for use in uses if use.block.is_bounded]

    @cache
    def rows_to_build(block: Block) -> int:
        deferred = [counted(b) for b in inside_out(block, bounded) if isinstance(b, DeferredBlock)]
        return sum(rows_to_build(b) if b.is_bounded else b.size for b in deferred)

    @cache
    def read(block: Block) -> Block:
        if isinstance(block, DeferredBlock):
            return read(block.built())
        return block.rebuilt(read) if block.is_bounded else block

    return read(top) if top.is_bounded and rows_to_build(top) <= MOST_ROWS_READ else top
