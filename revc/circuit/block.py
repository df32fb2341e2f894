"""Circuits as blocks of gates and of other blocks, each built once for its shape."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, groupby
from typing import NamedTuple, cast

from revc.circuit.gates import ROW, TOFFOLIS, Gate, inverses

Row = tuple[int, int, int, int, int]


class Use(NamedTuple):
    """A block applied to some wires: its wire `i` is `wires[i]`, and `wires[0]` is 0."""

    block: Block
    wires: Sequence[int]


class Block:
    def __init__(
        self,
        items: Iterable[Row | Use],
        measuring: bool,
        clean: Sequence[int] = (),
        borrowed: Sequence[int] = (),
    ) -> None:
        self.measuring = measuring
        self.clean = clean
        """Its ancillas, which start and end at zero."""
        self.borrowed = borrowed
        """Wires that it needs in any state, and leaves as they were."""
        self.claim: object = None
        """What it is meant to do, as a guide for proofs."""
        self.parts: list[array[int] | Use] = []
        self.counts: Counter[int] = Counter()
        """Gates by kind, over all that it uses."""
        uses: Counter[Block] = Counter()
        for kind, run in groupby(items, type):
            if kind is Use:
                for use in run:
                    assert isinstance(use, Use)
                    self.parts.append(use)
                    uses[use.block] += 1
            else:
                rows = array("i", list(chain.from_iterable(cast(Iterable[Row], run))))
                self.parts.append(rows)
                self.counts.update(rows[::ROW])
        for block, times in uses.items():
            for gate, count in block.counts.items():
                self.counts[gate] += count * times
        self.toffoli = sum(self.counts[gate] for gate in TOFFOLIS)
        self.measurements = self.counts[Gate.MEASURE] + self.counts[Gate.UNAND_BY_MEASURING]
        self.size = self.counts.total()

    def items(self) -> Iterator[Row | Use]:
        for part in self.parts:
            if isinstance(part, Use):
                yield part
            else:
                yield from zip(*[iter(part)] * ROW, strict=True)

    @cached_property
    def inverse(self) -> Block:
        items = inverted(list(self.items()), self.measuring)
        return Block(items, self.measuring, self.clean, self.borrowed)


def inverted(items: Sequence[Row | Use], measuring: bool) -> list[Row | Use]:
    opposite = inverses(measuring)
    undone: list[Row | Use] = []
    for item in reversed(items):
        if isinstance(item, Use):
            undone.append(Use(item.block.inverse, item.wires))
        elif item[0] == Gate.CONTROL:
            undone.insert(-1, item)
        elif item[0] in opposite:
            undone.append((opposite[item[0]], *item[1:]))
        else:
            assert item[0] != Gate.MEASURE, "a measurement has no inverse"
            undone.append(item)
    return undone
