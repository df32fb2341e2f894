"""Fewer levels of ANDs, for a few more of them: each window is made again in two."""

from __future__ import annotations

from functools import cache

from revc.mdd.algebra import Basis, variables
from revc.mdd.bits import FALSE, TRUE
from revc.mdd.diagram import Origin
from revc.mdd.gate_graph import Graph
from revc.mdd.rewrites.depth.two_levels import INPUTS, ONES, two_levels
from revc.mdd.rewrites.depth.windows import Window, windows_in


def flattened(graph: Graph, roots: list[int]) -> tuple[Graph, list[int]] | None:
    if not (windows := windows_in(graph)):
        return None
    copy = _Copy(graph, windows)
    return copy.new, list(map(copy.read, roots))


class _Copy:
    def __init__(self, old: Graph, windows: list[Window]) -> None:
        self.old, self.new, self.moved = old, Graph(), {0: FALSE}
        window_of = {n: w for w in windows for n in w.tables if old.levels[n] > w.floor + 2}
        for number in sorted(range(1, len(old.gates)), key=old.levels.__getitem__):
            operands, origin = old.gates[number]
            if number in self.moved:
                continue
            if number in old.leaves:
                self.moved[number] = self.new.read(old.leaves[number])
            elif origin is None:
                self.moved[number] = self.new.xor(map(self.read, operands))
            elif number in window_of:
                self._flatten(window_of[number], origin)
            else:
                self.moved[number] = self.new.both(
                    self.read(operands[0]), self.read(operands[1]), origin
                )

    def read(self, literal: int) -> int:
        return self.moved[literal >> 1] ^ literal & 1

    def _flatten(self, window: Window, origin: Origin) -> None:
        """Its two lowest levels have been copied, and stay."""
        first, second, wanted = levels = list[dict[int, int]]([{}, {}, {}])
        for number, table in window.tables.items():
            levels[min(2, self.old.levels[number] - window.floor - 1)][number] = table
        inputs = [*self._inputs(window), *[FALSE] * len(INPUTS)]
        known, literals = Basis([ONES, *INPUTS]), [TRUE, *inputs[: len(INPUTS)]]

        def as_literal(table: int) -> int:
            rest, parts = known.divide(table)
            assert not rest
            return self.new.xor(literals[i] for i in variables(parts))

        more = two_levels(*(tuple(level.values()) for level in (wanted, first, second)))
        for kept, added in zip((first, second), more, strict=True):
            made = {a & b: self.new.both(as_literal(a), as_literal(b), origin) for a, b in added}
            for table, literal in ({t: self.moved[n] for n, t in kept.items()} | made).items():
                literals += [literal] * known.add(table)
        self.moved |= {number: as_literal(table) for number, table in wanted.items()}

    def _inputs(self, window: Window) -> list[int]:
        @cache
        def low_part(literal: int) -> int:
            gate = self.old.gates[literal >> 1]
            if self.old.levels[literal >> 1] <= window.floor:
                return self.read(literal)
            return (
                FALSE if gate.origin else self.new.xor(map(low_part, gate.operands))
            ) ^ literal & 1

        return list(map(low_part, window.inputs))
