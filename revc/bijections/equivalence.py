"""Whether a permutation undoes itself between two affine maps, as inversion in a field does.

The search guesses a few values and follows what they imply (Biryukov, De Cannière, Braeken and
Preneel, "A toolbox for cryptanalysis: linear and affine equivalence algorithms").
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

MOST_BITS = 9
MOST_GUESSES = 2000
Partial = dict[int, int]
"""A linear map on a subspace."""


class Affine(NamedTuple):
    rows: tuple[int, ...]
    offset: int


@lru_cache(maxsize=64)
def inverse_by_itself(table: tuple[int, ...]) -> tuple[Affine, Affine] | None:
    """Maps to apply before and after the table to get its inverse, if a short search finds any."""
    if len(table) > 1 << MOST_BITS:
        return None
    return next(filter(None, islice(_guesses(table), MOST_GUESSES)), None)


def _guesses(table: tuple[int, ...]) -> Iterator[tuple[Affine, Affine] | None]:
    points, marks = range(len(table)), _marks(table)
    inverse = sorted(points, key=table.__getitem__)
    rarest = min(marks, key=marks.count)
    origins = [x for x in points if marks[x] == rarest]
    start = origins[0]
    wanted = [inverse[y ^ table[start]] ^ start for y in points]
    for origin in origins:
        given = [table[x ^ origin] ^ table[origin] for x in points]
        for found in _completions(given, wanted, {0: 0}, {0: 0}):
            yield found and (
                _affine([found[0][y ^ table[start]] ^ origin for y in points]),
                _affine([found[1][y ^ table[origin]] ^ start for y in points]),
            )


def _marks(table: Sequence[int]) -> list[int]:
    """For each input, a count of shared differences, which affine maps do not change."""
    marks = [0] * len(table)
    for step in range(1, len(table)):
        differences = [y ^ table[x ^ step] for x, y in enumerate(table)]
        counts = Counter(differences)
        marks = [mark + counts[d] for mark, d in zip(marks, differences, strict=True)]
    return marks


def _completions(
    given: list[int], wanted: list[int], before: Partial, after: Partial
) -> Iterator[tuple[Partial, Partial] | None]:
    """Linear maps with `after[given[before[x]]] == wanted[x]`, and None for each other guess."""
    if len(before) == len(given):
        yield before, after
        return
    x = next(x for x in range(len(given)) if x not in before)
    for guess in sorted(set(range(len(given))) - set(before.values())):
        yield None
        first, last = dict(before), dict(after)
        if _extend(first, [(x, guess)]) and _follow(given, wanted, first, last):
            yield from _completions(given, wanted, first, last)


def _follow(given: list[int], wanted: list[int], before: Partial, after: Partial) -> bool:
    known = 0
    while known < len(before):
        known = len(before)
        if not _extend(after, [(given[image], wanted[x]) for x, image in before.items()]):
            return False
        if not _extend(before, [(wanted.index(z), given.index(y)) for y, z in after.items()]):
            return False
    return True


def _extend(known: Partial, pairs: list[tuple[int, int]]) -> bool:
    """False if the map cannot stay linear and one to one."""
    for x, image in pairs:
        if x not in known and image not in known.values():
            known.update({x ^ y: image ^ z for y, z in known.items()})
        elif known.get(x) != image:
            return False
    return True


def _affine(table: list[int]) -> Affine:
    bits = range(len(table).bit_length() - 1)
    rows = [sum(((table[1 << j] ^ table[0]) >> i & 1) << j for j in bits) for i in bits]
    return Affine(tuple(rows), table[0])
