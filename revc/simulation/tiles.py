"""Large runs: the lanes are cut into tiles that fit a cache, and threads take a tile each."""

from __future__ import annotations

import os
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np

from revc.circuit.block import Use
from revc.lanes import to_integers, to_rows
from revc.simulation.kernel import run_tile
from revc.simulation.outcomes import Outcomes
from revc.simulation.tape import Segment, segments

WIDEST = 256
"""Words of one wire in a tile."""
NARROWEST = 16
"""The words that one pass of a vectorised loop takes."""
CACHE_LINE = 64
WORDS_PER_THREAD = 1 << 24
"""Gates times words. Less than this is done before another thread has paid for its start."""


def run_in_tiles(
    top: Use, masks: list[int], outcomes: Outcomes, threads: int | None = None
) -> list[int]:
    """`masks` has all lanes, then each wire, then the signs, then the misused lanes."""
    words = outcomes.words
    threads = threads or max(1, min(_cores(), top.block.size * words // WORDS_PER_THREAD))
    width = _width(words, threads)
    tiles = _aligned((-(-words // width), len(masks), width))
    rows = to_rows(masks, 8 * len(tiles) * width).view(np.uint64)
    tiles[:] = rows.reshape(len(masks), len(tiles), width).swapaxes(0, 1)

    def advance(segment: Segment, measured: int, tile: int) -> int:
        stack = np.arange(len(masks) + segment.entry.stack, dtype=np.uint32)
        source = outcomes.key, outcomes.flip, np.uint64(words), np.uint64(tile * width)
        code, wires = segment.code.view(np.uint32), segment.wires.view(np.uint32)
        return run_tile(tiles[tile], code, wires, segment.entry.row, stack, measured, source)

    measured = 0
    with ThreadPoolExecutor(threads) as pool:
        for segment in segments(top):
            work = partial(advance, segment, measured)
            each = pool.map if min(threads, len(tiles)) > 1 else map
            measured = max(each(work, range(len(tiles))))
    return to_integers(tiles.swapaxes(0, 1).reshape(len(masks), -1))


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _width(words: int, threads: int) -> int:
    if words < NARROWEST:
        return words
    return min(WIDEST, NARROWEST * -(-words // (threads * NARROWEST)))


def _aligned(shape: tuple[int, int, int]) -> Any:
    """Vectors that straddle two cache lines take longer to store."""
    size = int(np.prod(shape))
    room = np.empty(size + CACHE_LINE // 8, np.uint64)
    start = -room.ctypes.data % CACHE_LINE // 8
    return room[start : start + size].reshape(shape)
