"""Giving out ancillas with time in mind."""

from __future__ import annotations

from bisect import bisect_right

from revc.circuit.block import Row
from revc.circuit.timeline import Timeline
from revc.mdd.bits import Bits, Literal
from revc.synthesis.block_source import BlockSource
from revc.synthesis.builder import Builder, NoRoom


class TimedBuilder(Builder):
    """A free wire is used again only if nothing has to wait for it, or no new one is allowed."""

    def __init__(self, library: BlockSource, wires: int, clean: int, dirty: int) -> None:
        super().__init__(library, wires, clean, dirty)
        self._timeline, self._timed = Timeline(), 0
        self.now = 0
        """When the wires that are taken next will be needed."""

    @property
    def timeline(self) -> Timeline:
        if self._timed < len(self.items):
            self._timeline.advance(self.items[self._timed :])
            self._timed = self.seal()
        return self._timeline

    @property
    def prompt(self) -> int:
        """How many spare wires can be had by now."""
        ready = self.timeline.ready
        return self.spare - sum(ready[wire] > self.now for wire in self._free)

    def start_with(self, count: int) -> int:
        """When so many spare wires can be had, from now on."""
        if count <= self._clean_left:
            return self.now
        times = sorted(map(self.timeline.ready.__getitem__, self._free))
        return max(self.now, times[count - self._clean_left - 1])

    def expect(self, *words: Bits) -> None:
        self.now = self.timeline.start_for([x >> 1 for word in words for x in word])

    def take(self) -> Literal:
        return self.take_many(1)[0]

    def take_many(self, count: int) -> Bits:
        taken = self._soonest(count, self.now)
        self._free = sorted(set(self._free).difference(taken))
        return tuple([wire << 1 for wire in taken])

    def _workspace(self, count: int, wires: list[int]) -> list[int]:
        return self._soonest(count, self.timeline.start_for(wires))

    def _soonest(self, count: int, start: int) -> list[int]:
        """Of the wires that are free by `start`, the latest, which leaves the others for earlier gates."""
        if count > self.spare:
            raise NoRoom
        if not count:
            return []
        self.most_in_use = max(self.most_in_use, self.in_use + count)
        ready = self.timeline.ready
        by_time = sorted(self._free, key=ready.__getitem__)
        prompt = by_time[: bisect_right(by_time, start, key=ready.__getitem__)]
        new = self._add_wires(max(0, min(count - len(prompt), self._clean_left)))
        return [*reversed(prompt), *new, *by_time[len(prompt) :]][:count]

    def _withdraw(self, start: int, measurements: int) -> list[Row]:
        self._timed = min(self._timed, start)
        return super()._withdraw(start, measurements)
