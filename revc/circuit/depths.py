"""The four depths: exact where every gate can be walked, and otherwise upper bounds."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from revc.circuit.block import Block
from revc.circuit.clifford_t import FIRST, FORMS, SECOND, UNDECIDED, USE
from revc.circuit.gates import ROW, TOFFOLIS, Gate
from revc.circuit.listing import T_GATES, Listing
from revc.circuit.nesting import counted, inner_blocks, uses_in
from revc.circuit.reactions import CX, CZ, FLIP, SIGN, join, latest, measure, pass_on, react

COMPILE_ABOVE = 500_000
"""Steps from which loading Numba pays. A step is a gate, or a few wires handed to a block."""
MOST_STEPS = 150_000_000
"""For exact depths. They take a second or two."""
STEPS_FOR_BOUNDS = 20_000_000
FEW_ROWS = 30_000
WIRES_PER_STEP = 8
CONTROL, MEASURE, JOINT = int(Gate.CONTROL), int(Gate.MEASURE), int(Gate.UNAND_BY_MEASURING)
NO_PATH = -(1 << 40)
CLOCKS = 5
BY_DEPTH = ((0,), (1,), (2,), (FLIP, SIGN))
"""The clocks that make each depth."""
TIMING = 12
"""Numbers for each kind of row: its Toffolis, its T gates, whether it has a recipe, and 9 delays."""


class Depths(NamedTuple):
    depth: int
    toffoli_depth: int
    t_depth: int
    reaction_depth: int
    is_exact: bool


def _delays(kind: int) -> list[int]:
    """The most T gates on a path through a recipe, to each of its wires from each."""
    paths = [[0 if to == start else NO_PATH for start in range(1, 4)] for to in range(4)]
    for gate, a, b in FORMS.get(kind, []):
        paths[a] = [max(pair) + (gate in T_GATES) for pair in zip(paths[a], paths[b], strict=True)]
        if b:
            paths[b] = paths[a]
    return [delay for path in paths[1:] for delay in path]


@cache
def _timings() -> list[int]:
    toffolis = (*TOFFOLIS, FIRST, SECOND, UNDECIDED)
    rows = [[k in toffolis, k in T_GATES, k in FORMS, *_delays(k)] for k in range(USE)]
    return [int(number) for row in rows for number in row]


def _cnot(ready: Any, a: int, b: int) -> None:
    """Most gates are these. Without `max`, Python walks them much faster."""
    x, y = ready[a], ready[b]
    ready[a] = ready[b] = x + 1 if x > y else y + 1
    x, y = ready[a + 1], ready[b + 1]
    ready[a + 1] = ready[b + 1] = x if x > y else y
    x, y = ready[a + 2], ready[b + 2]
    ready[a + 2] = ready[b + 2] = x if x > y else y
    pass_on(ready, a, b)


def _walk(
    rows: Any, wires: Any, timings: Any, at: int, stop: int, ready: Any, known: Any, room: Any
) -> None:
    """Runs rows on five clocks: of all gates, of Toffolis, of T gates, and the two of `reactions`.

    `ready` has the times of each wire, and `known` those of each measurement's slot.
    `room` has, for each block under way, where its wires' times are and then how to return from it.
    """
    base, top, controls = 0, len(ready) // CLOCKS, 0
    for wire in range(top):
        room[wire] = CLOCKS * wire
    while at < stop or base:
        if at == stop:
            top = base - 3
            at, stop, base = room[top], room[top + 1], room[top + 2]
            continue
        i = ROW * at
        at += 1
        kind, slot = rows[i], rows[i + 4]
        if kind == USE:
            room[top], room[top + 1], room[top + 2] = at, stop, base
            inner = top = top + 3
            for place in range(rows[i + 3], slot):
                room[top] = room[base + wires[place]]
                top += 1
            at, stop, base = rows[i + 1], rows[i + 2], inner
            continue
        a, b = room[base + rows[i + 1]], room[base + rows[i + 2]]
        if kind == CX and not slot:
            _cnot(ready, a, b)
            continue
        c = room[base + rows[i + 3]]
        slot *= CLOCKS
        if kind == CONTROL:
            room[top + controls] = a
            controls += 1
        elif kind == MEASURE:
            known[slot] = ready[a] + 2
            known[slot + 1], known[slot + 2] = ready[a + 1], ready[a + 2]
            known[slot + 3] = measure(ready, a)
            ready[a] += 3
        elif kind == JOINT:
            ready[a] = ready[b] = max(ready[a], ready[b], ready[c] + 2) + 1
            ready[a + 1] = ready[b + 1] = max(ready[a + 1], ready[b + 1], ready[c + 1])
            ready[a + 2] = ready[b + 2] = max(ready[a + 2], ready[b + 2], ready[c + 2])
            react(ready, CZ, a, b, 0, measure(ready, c))
            ready[c] += 3
        else:
            react(ready, kind, a, b, c, known[slot + 3])
            k = TIMING * kind
            depth = latest(ready[a], ready[b], ready[c])
            toffoli = latest(ready[a + 1], ready[b + 1], ready[c + 1])
            x, y, z = ready[a + 2], ready[b + 2], ready[c + 2]
            if slot:
                depth, toffoli = max(depth, known[slot]), max(toffoli, known[slot + 1])
                t = known[slot + 2]
                x, y, z = max(x, t), max(y, t), max(z, t)
            depth, toffoli = depth + 1, toffoli + timings[k]
            if timings[k + 2]:
                ready[a + 2] = latest(x + timings[k + 3], y + timings[k + 4], z + timings[k + 5])
                ready[b + 2] = latest(x + timings[k + 6], y + timings[k + 7], z + timings[k + 8])
                ready[c + 2] = latest(x + timings[k + 9], y + timings[k + 10], z + timings[k + 11])
            else:
                t = latest(x, y, z) + timings[k + 1]
                if controls:
                    for j in range(top, top + controls):
                        join(ready, room[j], a)
                        depth = max(depth, ready[room[j]] + 1)
                        toffoli = max(toffoli, ready[room[j] + 1])
                        t = max(t, ready[room[j] + 2] + timings[k + 1])
                    for j in range(top, top + controls):
                        ready[room[j]], ready[room[j] + 1], ready[room[j] + 2] = depth, toffoli, t
                    controls = 0
                ready[a + 2] = ready[b + 2] = ready[c + 2] = t
            ready[a] = ready[b] = ready[c] = depth
            ready[a + 1] = ready[b + 1] = ready[c + 1] = toffoli
            ready[0] = ready[1] = ready[2] = ready[3] = ready[4] = (
                0  # wire 0 absorbs unused operands
            )


@cache
def _compiled() -> Callable[..., None]:
    from revc.jit import compiled

    return compiled(_walk, calling=(_cnot, react, latest, pass_on, join, measure))


class _Timer:
    steps_walked = 0
    """By this process. A search times many circuits, which together make loading Numba pay."""

    def __init__(self, listing: Listing) -> None:
        self.listing = listing
        self.steps: dict[Block, int] = {}
        self.room: dict[Block, int] = {}
        for block in listing.blocks:
            inner, width = inner_blocks(block), listing.widths[block]
            own = len(listing.spans[block]) + width // WIRES_PER_STEP
            self.steps[block] = own + sum(map(self.steps.__getitem__, inner))
            self.room[block] = width + 3 + max([width, *map(self.room.__getitem__, inner)])
        self.tables: tuple[Any, Any, Any] = (
            listing.rows.reshape(-1),
            listing.wires,
            np.array(_timings()),
        )
        # These give Python's own integers, which do not overflow.
        self.list_tables: tuple[Any, Any, Any] = (
            self.tables[0].data,
            listing.wires.data,
            _timings(),
        )
        self.known = [0] * (CLOCKS * listing.slots)

    def walked(self, blocks: list[Block]) -> dict[Block, list[int]]:
        """The exact depths of each."""
        _Timer.steps_walked += sum(map(self.steps.__getitem__, blocks))
        is_long = _Timer.steps_walked > COMPILE_ABOVE
        walk, tables = (_compiled(), self.tables) if is_long else (_walk, self.list_tables)

        def zeros(length: int) -> Any:
            return np.zeros(length, np.int64) if is_long else [0] * length

        known, found = zeros(len(self.known)), {}
        for block in blocks:
            span, ready = self.listing.spans[block], zeros(CLOCKS * self.listing.widths[block] + 1)
            walk(*tables, span.start, span.stop, ready, known, zeros(self.room[block]))
            found[block] = _ends(ready.tolist() if is_long else ready)
        return found

    def split(self) -> tuple[list[Block], list[Block]]:
        """The largest blocks that can all be walked, and the blocks around those."""
        most = allowed = STEPS_FOR_BOUNDS
        if len(self.listing.rows) <= FEW_ROWS:  # a small source, repeated: spare loading Numba
            most = allowed = min(allowed, COMPILE_ABOVE)
        inner = {block: set(inner_blocks(block)) for block in self.listing.blocks}
        while True:
            large = [block for block in inner if inner[block] and self.steps[block] > most]
            small = {self.listing.top}.union(*map(inner.__getitem__, large)).difference(large)
            if not most or sum(map(self.steps.__getitem__, small)) <= allowed:
                return list(small), large
            most //= 2

    def bound(self, block: Block, bounds: dict[Block, list[int]]) -> list[int]:
        """Each block that it uses waits for all of its wires, and holds them to its end."""
        span, width = self.listing.spans[block], self.listing.widths[block]
        ready, room = [0] * (CLOCKS * width + 1), [0] * (2 * width)
        # Wires that a block has held share their times, so each only has the number of a moment.
        moments, moment_of = [[0] * CLOCKS], dict.fromkeys(range(width), 0)
        at, rows, uses = span.start, self.listing.rows, iter(uses_in(block))
        is_use = (rows[span.start : span.stop, 0] == USE).tolist()
        for use, run in groupby(next(uses) if flag else None for flag in is_use):
            count = len(list(run))
            if use is None:
                wires = set(rows[at : at + count, 1:4].ravel().tolist())
                for wire in wires:
                    ready[CLOCKS * wire : CLOCKS * (wire + 1)] = moments[moment_of[wire]]
                _walk(*self.list_tables, at, at + count, ready, self.known, room)
                for wire in wires:
                    moment_of[wire] = len(moments)
                    moments.append(ready[CLOCKS * wire : CLOCKS * (wire + 1)])
            elif held := use.wires[1:]:
                earlier = [moments[number] for number in set(map(moment_of.__getitem__, held))]
                moment_of.update(dict.fromkeys(held, len(moments)))
                moments.append(
                    [
                        max(times[clock] for times in earlier for clock in clocks) + count * depth
                        for clocks, depth in zip(BY_DEPTH, bounds[counted(use.block)], strict=True)
                        for _ in clocks
                    ]
                )
            at += count
        return _ends([time for n in set(moment_of.values()) for time in moments[n]] + ready[-1:])


def _ends(ready: list[int]) -> list[int]:
    *depths, reaction = [max(max(ready[c:-1:CLOCKS]) for c in clocks) for clocks in BY_DEPTH]
    return [*depths, max(reaction, ready[-1])]


def depths(listing: Listing) -> Depths:
    timer, top = _Timer(listing), listing.top
    small, large = ([top], []) if timer.steps[top] <= MOST_STEPS else timer.split()
    found = timer.walked(small)
    for block in large:
        found[block] = timer.bound(block, found)
    depth, toffoli_depth, t_depth, reaction_depth = found[top]
    return Depths(depth, toffoli_depth, t_depth, reaction_depth, is_exact=not large)
