"""Building each construction once for each shape of operands, and each amount of room."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from revc.circuit.block import Block, DeferredBlock
from revc.mdd.bits import Bits, any_negated
from revc.mdd.diagram import Data, Operation
from revc.mdd.operations import LazyLookup
from revc.objectives.objective import Objective
from revc.objectives.toffoli import FEWEST_TOFFOLIS
from revc.synthesis.block_source import BlockSource
from revc.synthesis.builder import UNLIMITED, Builder, Construction, NoRoom
from revc.synthesis.timed_builder import TimedBuilder

SHORT_WORD = 12


class Library(BlockSource):
    """The blocks built so far."""

    def __init__(self, measuring: bool) -> None:
        super().__init__(measuring)
        self._shapes: dict[object, dict[tuple[int, int], list[Block | None]]] = {}

    def builder(self, wires: int, clean: int, dirty: int) -> Builder:
        return (TimedBuilder if self.objective.minds_time else Builder)(self, wires, clean, dirty)

    def block(
        self, construction: Construction, arguments: Sequence[Any], clean: int, others: int
    ) -> tuple[Block, list[int]]:
        local = {0: 0}

        def relabel(word: Bits) -> Bits:
            first = len(local)
            if len(word) > SHORT_WORD and _is_all_new(word, local):
                local.update(
                    zip(word, numbered := range(2 * first, 2 * (first + len(word)), 2), strict=True)
                )
                return tuple(numbered)
            return tuple([local.setdefault(x & -2, 2 * len(local)) | x & 1 for x in word])

        shape: list[Any] = [
            relabel(a) if type(a) is tuple else a.map(relabel) if isinstance(a, Operation) else a
            for a in arguments
        ]
        data = shape[0].data if isinstance(shape[0], Operation) else None
        if data:
            shape[0] = shape[0].with_data(None)
        own = len(local) - 1
        # Timing would make a table's construction depend on its entries.
        objective = FEWEST_TOFFOLIS if isinstance(shape[0], LazyLookup) else self.objective
        built = self._shapes.setdefault((type(objective), construction, *shape), {})
        construct = partial(self._construct, objective, construction, shape, own)
        time = objective.time_allowed

        def build(clean: int, dirty: int) -> Block | None:
            """A block serves all objectives of one kind that would have chosen as it did."""
            for block in (known := built.setdefault((clean, dirty), [])):
                if not block or block.allowances[0] <= time < block.allowances[1]:
                    return block
            try:
                known.append(construct(clean, dirty))
            except NoRoom:
                known.append(None)
            return known[-1]

        room = UNLIMITED, int(not own and others > 0)  # a global phase is written on any wire
        block = build(*room)
        if block is None or len(block.clean) > clean:
            # No construction borrows more than it has wires of its own.
            room = clean, max(0, min(others - own, own + 2))
            block = build(*room)
        if block is None:
            raise NoRoom
        if data:
            block = DeferredBlock(block, data, partial(construct, *room))
        return block, [literal >> 1 for literal in local]

    def _construct(
        self,
        objective: Objective,
        construction: Construction,
        shape: list[Any],
        own: int,
        clean: int,
        dirty: int,
        data: Data | None = None,
    ) -> Block:
        with self.pursuing(objective):
            builder = self.builder(own, clean, dirty)
            construction(builder, *([shape[0].with_data(data), *shape[1:]] if data else shape))
        return builder.finish()


def _is_all_new(word: Bits, known: Mapping[int, int]) -> bool:
    """Whether its literals are different wires, none negated and none known."""
    return known.keys().isdisjoint(word) and not any_negated(word) and len(set(word)) == len(word)
