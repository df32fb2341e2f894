"""A circuit as a tree of named parts, for tools that work a level at a time.

The blocks between two parts have no names, and count as gates of the outer one.
"""

from __future__ import annotations

import hashlib
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from revc.angles import Angle
from revc.circuit.angle_table import AngleTable
from revc.circuit.block import Block, DeferredBlock, Row, Use, inverted
from revc.circuit.gates import ANGLED, ROW, Gate
from revc.circuit.nesting import counted, uses_in


class CircuitPart(Block):
    """No gate outside it depends on a measurement inside, nor the other way round."""

    def __init__(self, name: str, items: Iterable[Row | Use], measuring: bool) -> None:
        super().__init__(items, measuring)
        self.name = name

    @cached_property
    def inverse(self) -> CircuitPart:
        items = inverted(list(self.items()), self.measuring)
        return CircuitPart(inverse_name(self.name), items, self.measuring)


def inverse_name(name: str) -> str:
    return name[:-1] if name.endswith("†") else f"{name}†"


class Form(NamedTuple):
    """Which of a program's circuits is meant."""

    is_adjoint: bool = False
    is_controlled: bool = False


class Kind(NamedTuple):
    gate: Gate
    controls: int = 0
    angle: Angle | None = None


class Applied(NamedTuple):
    kind: Kind
    wires: list[int]
    """Its controls come first."""
    back: int
    """How many measurements back its condition is, or 0."""


class Tally(NamedTuple):
    gates: Counter[Kind]
    calls: Counter[tuple[CircuitPart, int]]
    """Each with its number of wires."""


def _own_items(block: Block, angles: AngleTable) -> Iterator[Applied | Use]:
    """The block's gates with their controls joined to them, and the blocks that it uses."""
    controls: list[int] = []
    for item in block.items():
        if isinstance(item, Use):
            yield item
        elif item[0] == Gate.CONTROL:
            controls.append(item[1])
        else:
            angle = angles[item[4]] if item[0] in ANGLED else None
            # An AND that may be skipped cannot be what brings its target into being.
            gate = Gate.CCX if item[0] == Gate.AND and item[4] else Gate(item[0])
            kind = Kind(gate, len(controls), angle)
            yield Applied(kind, [*controls, *filter(None, item[1:4])], max(item[4], 0))
            controls = []


class Survey:
    """What the blocks of one circuit hold. Each is gone through once."""

    def __init__(self, angles: AngleTable) -> None:
        self.angles = angles
        self._tallies: dict[Block, Tally] = {}
        self._shapes: dict[Block, bytes] = {}
        self._digests: dict[Block, bytes] = {}
        self._first_of_shape: dict[tuple[str, bytes], CircuitPart] = {}

    def level(self, block: Block, wires: Sequence[int]) -> Iterator[Applied | Use]:
        """Its gates, and the parts that it calls, in order and on these wires."""
        for item in _own_items(block, self.angles):
            moved = [wires[wire] for wire in item.wires]
            if isinstance(item, Applied):
                yield item._replace(wires=moved)
            elif item.block.size and isinstance(inner := _read(item.block), CircuitPart):
                yield Use(inner, moved)
            elif item.block.size:
                yield from self.level(inner, moved)

    def tally(self, block: Block) -> Tally:
        """The counts of `level`, with no table read: of parts that differ only in their tables,
        one stands for all.
        """
        if block not in self._tallies:
            gates, calls = self._own_gates(block), Counter[tuple[CircuitPart, int]]()
            uses = Counter(
                (counted(use.block), len(use.wires) - 1) for use in uses_in(block) if use.block.size
            )
            for (inner, width), times in uses.items():
                if isinstance(inner, CircuitPart):
                    key = inner.name, self.shape(inner)
                    calls[self._first_of_shape.setdefault(key, inner), width] += times
                else:
                    found = self.tally(inner)
                    gates.update({kind: count * times for kind, count in found.gates.items()})
                    calls.update({call: count * times for call, count in found.calls.items()})
            self._tallies[block] = Tally(gates, calls)
        return self._tallies[block]

    def _own_gates(self, block: Block) -> Counter[Kind]:
        runs = [part for part in block.parts if not isinstance(part, Use)]
        kinds = Counter(chain.from_iterable(run[::ROW] for run in runs))
        # With no control, condition or angle, a row's first field says all.
        if Gate.CONTROL not in kinds and not any(any(run[ROW - 1 :: ROW]) for run in runs):
            return Counter({Kind(Gate(kind)): count for kind, count in kinds.items()})
        return Counter(x.kind for x in _own_items(block, self.angles) if isinstance(x, Applied))

    def shape(self, block: Block) -> bytes:
        """A digest of all but the entries of tables that are not read yet."""
        block = counted(block)
        if block not in self._shapes:
            inner = [self.shape(use.block) for use in uses_in(block)]
            self._shapes[block] = self._digest_around(block, inner)
        return self._shapes[block]

    def digest(self, block: Block) -> bytes:
        """Of every gate, so it reads the tables."""
        if not block.is_bounded:
            return self.shape(block)
        if block not in self._digests:
            self._digests[block] = self._fresh_digest(block)
        return self._digests[block]

    def _fresh_digest(self, block: Block) -> bytes:
        """Another survey takes what is built from a table, so that it is not kept."""
        if isinstance(block, DeferredBlock):
            return Survey(self.angles).digest(block.built())
        return self._digest_around(block, [self.digest(use.block) for use in uses_in(block)])

    def _digest_around(self, block: Block, inner: list[bytes]) -> bytes:
        digest, angles = hashlib.sha256(b"".join(inner)), []
        for part in block.parts:
            if isinstance(part, Use):
                digest.update(b"use" + array("i", part.wires).tobytes())
            else:
                rows = np.array(part).reshape(-1, ROW)
                angles += [self.angles[field] for field in rows[rows[:, 4] < 0, 4].tolist()]
                digest.update(rows.clip(0).tobytes())
        digest.update(repr(angles).encode())
        return digest.digest()


def _read(block: Block) -> Block:
    while isinstance(block, DeferredBlock):
        block = block.built()
    return block
