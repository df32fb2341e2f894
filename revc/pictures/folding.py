"""Grouping what is too much to draw one by one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

from revc.mdd.diagram import Origin

Groups = list[tuple[str, list[int]]]
"""A title, and the positions that it stands for."""
DEEPEST = 12


def folded(origins: Sequence[Origin], most: int, noun: str, in_order: bool = False) -> Groups:
    """The finest grouping by procedure, else by line, else by position, with few enough groups.

    With `in_order`, a group only has neighbours in it.
    """
    for titles in _titlings(origins):
        runs = [
            (title, list(run)) for title, run in groupby(range(len(titles)), titles.__getitem__)
        ]
        if len(runs) > most and not in_order:
            merged: dict[str, list[int]] = {}
            for title, run in runs:
                merged.setdefault(title, []).extend(run)
            runs = list(merged.items())
        if 1 < len(runs) <= most:
            return runs
    size = -(-len(origins) // most)
    chunks = [range(i, min(i + size, len(origins))) for i in range(0, len(origins), size)]
    return [(_commonest(origins, chunk) or f"{noun} {chunk[0]}…", list(chunk)) for chunk in chunks]


def _titlings(origins: Sequence[Origin]) -> Iterator[list[str]]:
    for depth in range(min(DEEPEST, max(len(origin.calls) for origin in origins)), 1, -1):
        yield [" › ".join(origin.calls[1:depth] or origin.calls) for origin in origins]
    yield [f"line {origin.span.line}" if origin.span else "" for origin in origins]


def _commonest(origins: Sequence[Origin], chunk: range) -> str:
    names = Counter(name for position in chunk for name in origins[position].calls[1:2])
    return f"{names.most_common(1)[0][0]}…" if names else ""
