"""Adding nodes to a draft, within the size limit."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from revc.errors import Span
from revc.limits import Limits
from revc.mdd.bits import FALSE, TRUE, Bits, Literal
from revc.mdd.diagram import Allocator, Node, Operation, Origin
from revc.mdd.draft import Change, Draft
from revc.mdd.evaluation import evaluated

BITS_PER_STEP = 32


class TooLargeToInline(Exception):
    pass


@dataclass
class Effort:
    """How much of the size limit is used up."""

    limits: Limits
    steps: int = 0
    allowance: int | None = None
    """A lower limit, past which the program is elaborated another way."""

    def spend(self, steps: int = 1) -> None:
        self.steps += steps
        if self.steps > (self.allowance or self.limits.size) or self.steps > self.limits.size:
            self.check(self.steps, "the program is too large once unrolled")

    def check(self, steps: int, what: str, span: Span | None = None) -> None:
        if self.allowance and steps > min(self.allowance, self.limits.size):
            raise TooLargeToInline
        self.limits.check("size", steps, what, span)


class Network(NamedTuple):
    """A draft, and the origin of what is added to it."""

    draft: Draft
    origin: Origin
    effort: Effort

    @property
    def limits(self) -> Limits:
        return self.effort.limits

    def producer(self, literal: Literal) -> Node | None:
        return self.draft.producer.get(literal >> 1)

    def name(self, bits: Bits, name: str) -> None:
        """Note the variable that holds a new value, so that messages can speak of it."""
        node = self.producer(bits[0]) if bits else None
        if node and not node.origin.name:
            origin = node.origin if node.consumes else self.origin  # an update keeps its own line
            object.__setattr__(node, "origin", origin._replace(name=name))

    def compute(self, operation: Operation, width: int, copy_of: Bits | None = None) -> Bits:
        """A value that is never changed, so that equal ones can be shared."""
        key, values = (operation, copy_of or (FALSE,) * width), self.draft.values
        if (bits := values.get(key)) is None:
            self.limits.check("width", width, f"a value of {width:,} bits is too wide")
            bits = values[key] = self.run(operation, (FALSE,) * width, copy_of=copy_of)
        return bits

    def run(
        self,
        operation: Operation,
        target: Bits,
        *,
        ending: Bits | None = None,
        backward: bool = False,
        copy_of: Bits | None = None,
    ) -> Bits:
        """Change `target` in place, and return its new bits."""
        return self.add(Change(operation, target, ending, backward, copy_of), self.origin)

    def add(self, change: Change, origin: Origin) -> Bits:
        self.effort.spend(1 + len(change.target) // BITS_PER_STEP)
        return self.draft.add(change, origin)


class Rehearsal(Draft):
    """Builds nothing, but gives the same bits to the same change, so that values can be compared."""

    def __init__(self, new_bits: Allocator) -> None:
        super().__init__(new_bits)
        self._results: dict[Change, Bits] = {}

    def add(self, change: Change, origin: Origin) -> Bits:
        if change not in self._results:
            self._results[change] = self.new_bits(len(change.target))
        return self._results[change]


class Calculator(Draft):
    """For compile time, where every bit is a constant: it works each change out at once."""

    def add(self, change: Change, origin: Origin) -> Bits:
        operation, target, _, backward, copy_of = change
        if copy_of and backward:
            return (FALSE,) * len(target)
        return tuple(evaluated(operation, copy_of or target, int, TRUE, backward))
