"""Following one branch of a superposition that is too wide to simulate."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from revc.checks.routines.stand_ins import Infeasible
from revc.circuit.block import Block, DeferredBlock, Row, Use
from revc.circuit.gates import Gate
from revc.circuit.nesting import blocks_in, counted, uses_in

FLIPS = Gate.X, Gate.CX, Gate.CCX


def wires_under_h(block: Block) -> int:
    under: dict[Block, set[int]] = {}
    for inner in (b for b in blocks_in(block) if b.counts[Gate.H]):
        items = counted(inner).items()
        under[inner] = {x[1] for x in items if not isinstance(x, Use) and x[0] == Gate.H}
        for use in uses_in(counted(inner)):
            under[inner].update(use.wires[w] for w in under.get(use.block, ()))
    return len(under.get(block, ()))


def with_flips_for_h(block: Block) -> Block:
    """Each H becomes an X, under the same controls."""

    @cache
    def flipping(block: Block) -> Block:
        if not block.counts[Gate.H]:
            return block
        if isinstance(block, DeferredBlock):
            return block.mapped(flipping, flipping(block.stand_in))
        return block.with_items(items_of(block))

    def items_of(block: Block) -> Iterator[Row | Use]:
        controls: list[Row] = []
        for item in block.items():
            if isinstance(item, Use):
                yield Use(flipping(item.block), item.wires)
            elif item[0] == Gate.CONTROL:
                controls.append(item)
            elif item[0] != Gate.H:
                yield from (*controls, item)
                controls = []
            elif len(controls) < len(FLIPS):
                a, b, c, *_ = *(row[1] for row in controls), item[1], 0, 0
                yield FLIPS[len(controls)], a, b, c, 0
                controls = []
            else:
                raise Infeasible("it applies `h` under many controls")

    return flipping(block)
