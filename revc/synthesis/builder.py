"""Writing gates, with ancillas from a heap.

Wires go by the same literals as a diagram's bits, so an operand may be negated or constant.
"""

from __future__ import annotations

from array import array
from bisect import insort
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from math import inf
from typing import Any

from revc.angles import Angle
from revc.circuit.block import ANY_TIME, Block, Row, Use, inverted, rows_of
from revc.circuit.gates import SIGNS, Gate
from revc.mdd.bits import FALSE, TRUE, Bits, Literal, numbers
from revc.mdd.operations import Claim
from revc.objectives.objective import BlockFigures
from revc.objectives.toffoli import FEWEST_TOFFOLIS
from revc.synthesis.block_source import BlockSource
from revc.synthesis.emitted import Emitted

UNLIMITED = 1 << 40
MOST_WITHDRAWN = 200_000
X, CX, BY_MEASURING = int(Gate.X), int(Gate.CX), int(Gate.UNAND_BY_MEASURING)
MEASURING = (int(Gate.MEASURE), BY_MEASURING)
Construction = Callable[..., None]
"""Takes a builder, then tuples of literals, operations, and plain numbers or flags."""


class NoRoom(Exception):
    """A construction needs more qubits than it has been given."""


class Builder:
    def __init__(self, library: BlockSource, wires: int, clean: int, dirty: int) -> None:
        """Starts with some wires, and may add so many clean and so many borrowed ones."""
        self.library = library
        self.measuring = library.measuring
        self.minds_time = library.objective.minds_time
        self.minimises_depth = library.objective.minimises_depth
        self.allowances: tuple[float, float] = ANY_TIME
        """As for its block."""
        self.wires = wires
        self.items: list[Row | Use] = []
        self.measurements = 0
        self.most_in_use = 0
        self.claim: Claim | None = None
        self.callee: Emitted | None = None
        self.undone_by_complementing: Bits = ()
        """The target of an adder that measures, and so has no gate-by-gate inverse."""
        self._sealed = 0
        self._free: list[int] = []
        """In order."""
        self._clean_left, self._dirty_left = clean, dirty
        self._clean: list[int] = []
        self._borrowed: list[int] = []

    def finish(self) -> Block:
        block = Block(self.items, self.measuring, self._clean, self._borrowed)
        block.claim, block.callee, block.allowances = self.claim, self.callee, self.allowances
        if self.undone_by_complementing:
            flips = [(X, wire >> 1, 0, 0, 0) for wire in self.undone_by_complementing]
            whole = Use(block, array("i", range(self.wires + 1)))
            block.inverse = block.with_items([*flips, whole, *flips])
            block.inverse.inverse = block
        return block

    # Gates

    def gate(self, kind: Gate, *operands: Literal, when: int | None = None) -> None:
        """Any gate, on literals that are not constant. `when` is a measurement's number."""
        a, b, c = (*operands, 0, 0)[:3]
        flipped = [x for x in operands if x & 1] if (a | b | c) & 1 else ()
        for x in flipped:
            self.x(x)
        back = 0 if when is None else self.measurements - when
        self.items.append((kind, a >> 1, b >> 1, c >> 1, back))
        self.measurements += kind == BY_MEASURING
        for x in flipped:
            self.x(x)

    def x(self, target: Literal) -> None:
        flip = (X, target >> 1, 0, 0, 0)
        if self.items and self.items[-1] == flip and len(self.items) > self._sealed:
            self.items.pop()
        else:
            self.items.append(flip)

    def cx(self, control: Literal, target: Literal) -> None:
        if control > TRUE:
            self.items.append((CX, control >> 1, target >> 1, 0, 0))
        if control & 1:
            self.items.append((X, target >> 1, 0, 0, 0))

    def cnots(self, steps: Sequence[tuple[Literal, Literal]]) -> None:
        """Each from a control to a target, neither constant nor negated."""
        if steps:
            self.items += [(CX, control >> 1, target >> 1, 0, 0) for control, target in steps]

    def copy(self, source: Iterable[Literal], target: Iterable[Literal]) -> None:
        for control, wire in zip(source, target, strict=False):
            self.cx(control, wire)

    def fan_out(self, control: Literal, targets: Iterable[Literal]) -> None:
        for wire in targets if control != FALSE else ():
            self.cx(control, wire)

    def rotate(self, kind: Gate, wire: Literal, angle: Angle) -> None:
        self.items.append((kind, wire >> 1, 0, 0, self.library.angles.field_for(angle)))

    def measure_out(self, wire: Literal) -> int:
        """Clear a wire by measuring it in the X basis. A phase is then owed on its value."""
        self.items.append((Gate.MEASURE, wire >> 1, 0, 0, 0))
        self.measurements += 1
        return self.measurements - 1

    @property
    def unand(self) -> Gate:
        return Gate.UNAND_BY_MEASURING if self.measuring else Gate.UNAND

    def record(
        self, action: Callable[..., object], *arguments: Any, **options: Any
    ) -> list[Row | Use]:
        """Run an action, and return its gates for `undo`."""
        start = self.seal()
        action(*arguments, **options)
        return self.items[start : self.seal()]

    def seal(self) -> int:
        """Keep the items so far from cancelling against later ones, and count them."""
        self._sealed = len(self.items)
        return self._sealed

    def undo(self, recorded: Sequence[Row | Use]) -> None:
        self.extend(inverted(recorded, self.measuring))

    def extend(self, items: Sequence[Row | Use]) -> None:
        self.items += items
        self.measurements += sum(
            x.block.measurements if isinstance(x, Use) else x[0] in MEASURING for x in items
        )

    def withdrawn(self, action: Callable[..., object], *arguments: Any) -> list[Row]:
        """The gates that an action would write, one by one."""
        mark = self.seal(), self.measurements
        action(*arguments)
        return self._withdraw(*mark)

    def _withdraw(self, start: int, measurements: int) -> list[Row]:
        items, self.items[start:], self.measurements = self.items[start:], [], measurements
        self.seal()
        blocks = [item.block for item in items if isinstance(item, Use)]
        if any(block.is_bounded or block.size > MOST_WITHDRAWN for block in blocks):
            raise NoRoom
        return list(rows_of(items))

    @contextmanager
    def only_if(self, outcome: int) -> Iterator[None]:
        """Gates that only give a phase, run where a measurement gave 1.

        Their own measurements are made in any case. A gate has one condition, so a fix-up gets
        its control through a zero wire, which stays zero where all is skipped.
        """
        mark = self.seal(), self.measurements
        yield
        relay = 0
        for kind, a, b, c, back in self._withdraw(*mark):
            if kind in MEASURING:
                relay = c or a
                self.measure_out(2 * relay)
                if kind == Gate.MEASURE:
                    continue
                kind, c, back = Gate.CZ, 0, 1
            elif not back:
                self.items.append((kind, a, b, c, self.measurements - outcome))
                relay *= relay not in (a, b, c)
                continue
            if not relay or relay in (a, b, c) or kind not in SIGNS:
                raise NoRoom
            relaying = (CX, a, relay, 0, self.measurements - outcome)
            self.items += [relaying, (kind, relay, b, c, back), relaying]
        self.seal()

    # Ancillas

    @property
    def spare(self) -> int:
        return len(self._free) + self._clean_left

    @property
    def is_cramped(self) -> bool:
        return self.spare < UNLIMITED // 2

    @property
    def in_use(self) -> int:
        return self.wires - len(self._free)

    @property
    def occupied(self) -> int:
        return self.in_use + self._dirty_left

    def take(self) -> Literal:
        """The lowest wire that is zero."""
        self.most_in_use = max(self.most_in_use, self.in_use + 1)
        if self._free:
            return self._free.pop(0) << 1
        if not self._clean_left:
            raise NoRoom
        self._clean_left -= 1
        self.wires += 1
        self._clean.append(self.wires)
        return self.wires << 1

    def take_many(self, count: int) -> Bits:
        if count > self.spare:
            raise NoRoom
        if count > len(self._free):
            self._add_wires(count - len(self._free))
        taken = self._free[:count]
        del self._free[:count]
        self.most_in_use = max(self.most_in_use, self.in_use * bool(count))
        return tuple([wire << 1 for wire in taken])

    def _add_wires(self, count: int) -> range:
        new = range(self.wires + 1, self.wires + count + 1)
        self._clean_left, self.wires = self._clean_left - count, self.wires + count
        self._clean += new
        self._free += new
        return new

    def expect(self, *words: Bits) -> None:
        """The wires that are taken next will be used along with these."""

    def give(self, wire: Literal) -> None:
        insort(self._free, wire >> 1)

    def give_many(self, wires: Bits) -> None:
        if len(wires) == 1:  # a netlist gives back many thousands, one by one
            self.give(wires[0])
            return
        self._free += [wire >> 1 for wire in wires]
        self._free.sort()

    @contextmanager
    def ancillas(self, count: int) -> Iterator[Bits]:
        taken = self.take_many(count)
        yield taken
        self.give_many(taken)

    @contextmanager
    def lending(self, zeros: Bits) -> Iterator[None]:
        """Let wires that are still zero serve as ancillas meanwhile."""
        self.give_many(zeros)
        yield
        lent = numbers([zeros])
        self._free = [wire for wire in self._free if wire not in lent]

    def idle(self, busy: Bits) -> int:
        """How many wires can be borrowed, apart from these."""
        return self.occupied + self.spare - len(numbers([busy]))

    @contextmanager
    def borrowing(self, count: int, busy: Bits) -> Iterator[Bits]:
        """Wires in an unknown state, which must be left in it."""
        found = self._borrow(count, numbers([busy]))
        with self.ancillas(count - len(found)) as clean:
            yield (*[wire << 1 for wire in found], *clean)

    def _borrow(self, count: int, busy: set[int]) -> list[int]:
        busy = busy.union(self._free)
        found = list(islice((w for w in range(1, self.wires + 1) if w not in busy), count))
        while len(found) < count and self._dirty_left:
            self._dirty_left -= 1
            self.wires += 1
            self._borrowed.append(self.wires)
            found.append(self.wires)
        return found

    # Constructions

    def call(self, construction: Construction, *arguments: Any, inverse: bool = False) -> None:
        block, wires = self.library.block(construction, arguments, self.spare, self.occupied)
        self.only_for(*block.allowances)
        self.use(block.inverse if inverse else block, wires)

    def cheapest(self, constructions: Iterable[Construction], *arguments: Any) -> None:
        self.cheapest_of([(construction, *arguments) for construction in constructions])

    def cheapest_of(self, calls: Iterable[Sequence[Any]]) -> None:
        """Of the calls that fit, make the one that the objective ranks best."""
        fitting = []
        for construction, *arguments in calls:
            try:
                fitting.append(
                    self.library.block(construction, arguments, self.spare, self.occupied)
                )
            except NoRoom:
                continue
        if not fitting:
            raise NoRoom
        for block, _ in fitting:
            self.only_for(*block.allowances)
        if len(fitting) > 1:
            objective = self.library.objective
            fitting.sort(key=lambda found: objective.rank(BlockFigures(found[0])))
            best, *rivals = (BlockFigures(block) for block, _ in fitting)
            self.only_for(*objective.allowances_for(best, rivals))
        self.use(*fitting[0])

    def has_time_for(self, depth: int) -> bool:
        has_time = depth <= self.library.objective.time_allowed
        self.only_for(*((depth, inf) if has_time else (0, depth)))
        return has_time

    def only_for(self, least: float, end: float) -> None:
        """Outside this range of Toffoli depths allowed, the gates might have been others."""
        self.allowances = max(self.allowances[0], least), min(self.allowances[1], end)

    def fits(self, construction: Construction, *arguments: Any) -> bool:
        try:
            self.library.block(construction, arguments, self.spare, self.occupied)
        except NoRoom:
            return False
        return True

    def attempt(self, construction: Construction, *arguments: Any) -> bool:
        try:
            self.call(construction, *arguments)
        except NoRoom:
            return False
        return True

    def append(self, use: Use) -> None:
        self.items.append(use)
        self.measurements += use.block.measurements

    def use(self, block: Block, wires: list[int]) -> None:
        borrowed = self._borrow(len(block.borrowed), set(wires)) if block.borrowed else []
        clean = self._workspace(len(block.clean), wires)
        if borrowed:
            extra = dict(zip([*block.borrowed, *block.clean], borrowed + clean, strict=True))
            clean = [extra[wire] for wire in sorted(extra)]
        self.append(Use(block, array("i", wires + clean)))

    def _workspace(self, count: int, wires: list[int]) -> list[int]:
        """For a block on these wires, which gives it back itself."""
        if count > len(self._free):
            self.give_many(self.take_many(count))
        self.most_in_use = max(self.most_in_use, (self.in_use + count) * bool(count))
        return self._free[:count]


def with_fewest_toffolis(b: Builder, construction: Construction, *arguments: Any) -> None:
    """Whatever the objective."""
    with b.library.pursuing(FEWEST_TOFFOLIS):
        b.call(construction, *arguments)
    b.allowances = ANY_TIME
