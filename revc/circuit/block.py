"""Circuits as blocks of gates and of other blocks, each built once for its shape."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property
from itertools import chain, compress, groupby
from math import inf
from operator import attrgetter
from typing import Any, NamedTuple, Union, cast

import numpy as np

from revc.circuit.gates import ROW, TOFFOLIS, Gate, inverses

FEW_GATES = 40
ANY_TIME = (0, inf)
"""A range of Toffoli depths, without its end."""
Row = tuple[int, int, int, int, int]


class Use(NamedTuple):
    """A block applied to some wires: its wire `i` is `wires[i]`, and `wires[0]` is 0."""

    block: Block
    wires: Sequence[int]


Part = Union["array[int]", Use]


class Block:
    allowances: tuple[float, float] = ANY_TIME
    """Each of these Toffoli depths, if it was allowed, would have given the same gates."""

    def __init__(
        self,
        items: Iterable[Row | Part],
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
        self.callee: object = None
        """For a call, the routine's own circuit."""
        self._parts: list[Part] = []
        self.counts: Counter[int] = Counter()
        """Gates by kind, over all that it uses."""
        uses: Counter[Block] = Counter()
        for kind, run in groupby(items, type):
            if kind is Use:
                for use in run:
                    assert isinstance(use, Use)
                    self._parts.append(use)
                    uses[use.block] += 1
            else:
                if kind is array:
                    rows = array("i", b"".join(cast(Iterable[bytes], run)))
                else:
                    rows = array("i", list(chain.from_iterable(cast(Iterable[Row], run))))
                self._parts.append(rows)
                self.counts.update(rows[::ROW])
        for block, times in uses.items():
            for gate, count in block.counts.items():
                self.counts[gate] += count * times
        self.toffoli = sum(self.counts[gate] for gate in TOFFOLIS)
        self.measurements = self.counts[Gate.MEASURE] + self.counts[Gate.UNAND_BY_MEASURING]
        self.size = self.counts.total()
        self.is_bounded: bool = any(block.is_bounded for block in uses)
        """It has tables that are not read yet, so its counts of Clifford gates are upper bounds."""

    @property
    def parts(self) -> list[Part]:
        return self._parts

    @cached_property
    def conditional_toffolis(self) -> int:
        """Those that depend on a measurement."""
        if not (self.toffoli and self.counts[Gate.MEASURE]):
            return 0
        return sum(
            part.block.conditional_toffolis
            if isinstance(part, Use)
            else sum(kind in TOFFOLIS for kind in compress(part[::ROW], part[ROW - 1 :: ROW]))
            for part in self.parts
        )

    @property
    def toffoli_mean(self) -> int | float:
        """Each outcome is as likely as not. A half is rounded up where a float cannot hold it."""
        saved, half = divmod(self.conditional_toffolis, 2)
        mean = self.toffoli - saved
        return mean - 0.5 if half and mean < 1 << 52 else mean

    def rebuilt(self, change: Callable[[Block], Block]) -> Block:
        """The same gates around other blocks."""
        return self.with_items(
            [Use(change(x.block), x.wires) if isinstance(x, Use) else x for x in self.parts]
        )

    def with_items(self, items: Iterable[Row | Part]) -> Block:
        """Other gates for the same job."""
        block = Block(items, self.measuring, self.clean, self.borrowed)
        block.claim, block.callee = self.claim, self.callee
        return block

    def items(self) -> Iterator[Row | Use]:
        for part in self.parts:
            if isinstance(part, Use):
                yield part
            else:
                yield from zip(*[iter(part)] * ROW, strict=True)

    @cached_property
    def inverse(self) -> Block:
        items: Sequence[Row | Part]
        if self.size < FEW_GATES or self.counts[Gate.CONTROL] or self.counts[Gate.MEASURE]:
            items = inverted(list(self.items()), self.measuring)
        else:
            items = [_inverted_part(part, self.measuring) for part in reversed(self.parts)]
        return Block(items, self.measuring, self.clean, self.borrowed)


class DeferredBlock(Block):
    """Its gates depend on data, and are built whenever they are read, so that none are kept.

    Until then a stand-in gives the counts. It has the same Toffolis, measurements and wires, and
    every Clifford gate that any data could call for.
    """

    def __init__(self, stand_in: Block, data: object, build: Callable[[Any], Block]) -> None:
        self.stand_in, self.data, self.build = stand_in, data, build
        self.measuring, self.clean, self.borrowed = (
            stand_in.measuring,
            stand_in.clean,
            stand_in.borrowed,
        )
        self.claim, self.callee, self.counts = stand_in.claim, stand_in.callee, stand_in.counts
        self.toffoli, self.measurements = stand_in.toffoli, stand_in.measurements
        self.size, self.is_bounded, self.allowances = stand_in.size, True, stand_in.allowances

    def built(self) -> Block:
        block = self.build(self.data)
        figures = [(b.toffoli, b.measurements, b.clean, b.borrowed) for b in (block, self)]
        assert figures[0] == figures[1], "a table's contents changed its construction"
        return block

    @property
    def parts(self) -> list[Part]:
        return self.built().parts

    @cached_property
    def conditional_toffolis(self) -> int:
        return self.stand_in.conditional_toffolis

    def mapped(self, change: Callable[[Block], Block], stand_in: Block) -> DeferredBlock:
        """`stand_in` is what `change` makes of the present one."""
        return DeferredBlock(stand_in, self.data, lambda data: change(self.build(data)))

    @cached_property
    def inverse(self) -> Block:
        return self.mapped(attrgetter("inverse"), self.stand_in.inverse)


def refilled(block: Block, data: Mapping[Any, object]) -> Block:
    """The same circuit, with other data in place of that of its deferred blocks."""

    @cache
    def refill(block: Block) -> Block:
        if isinstance(block, DeferredBlock):
            return DeferredBlock(block.stand_in, data[block.data], block.build)
        return block.rebuilt(refill) if block.is_bounded else block

    return refill(block)


def rows_of(items: Iterable[Row | Use]) -> Iterator[Row]:
    for item in items:
        if isinstance(item, Use):
            wires = item.wires
            for kind, a, b, c, back in rows_of(item.block.items()):
                yield kind, wires[a], wires[b], wires[c], back
        else:
            yield item


def inverted(items: Sequence[Row | Use], measuring: bool) -> list[Row | Use]:
    opposite, control, measure = inverses(measuring), int(Gate.CONTROL), int(Gate.MEASURE)
    undone: list[Row | Use] = []
    for item in reversed(items):
        if isinstance(item, Use):
            undone.append(Use(item.block.inverse, item.wires))
        elif item[0] == control:
            undone.insert(-1, item)
        elif item[4] < 0:
            undone.append((*item[:4], item[4] ^ 1))
        elif item[0] in opposite:
            undone.append((opposite[item[0]], *item[1:]))
        else:
            assert item[0] != measure, "a measurement has no inverse"
            undone.append(item)
    return undone


def _inverted_part(part: Part, measuring: bool) -> Part:
    if isinstance(part, Use):
        return Use(part.block.inverse, part.wires)
    rows, opposite = (
        np.frombuffer(part, np.int32).reshape(-1, ROW)[::-1].copy(),
        inverses(measuring),
    )
    rows[:, 0] = np.array([opposite.get(gate, gate) for gate in Gate])[rows[:, 0]]
    rows[:, 4] ^= rows[:, 4] < 0
    return array("i", rows.tobytes())
