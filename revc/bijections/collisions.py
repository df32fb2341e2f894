"""Finding two old values that give the same new one."""

from __future__ import annotations

import random
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from revc.bijections.cone import Cone
from revc.bijections.groups import Group, linear_rows, parameters_of
from revc.bijections.linear import kernel_vector
from revc.lanes import to_numbers, to_wires
from revc.mdd.algebra import variables

LANES = 1 << 16
SETTINGS_OF_THE_REST = 6
WORK = 1 << 30
"""Lanes times bits of the cone, in one try."""


class Collision(NamedTuple):
    first: int
    second: int
    image: int
    rest: set[int]
    """The other bits that are set."""


def find_collision(cone: Cone, suspects: list[Group], peeled: Cone) -> Collision | None:
    """By trying likely values, and then by a short search with a solver.

    The suspects are groups of `peeled`, which may see less of the rest.
    """
    free = sorted(cone.free_bits())
    generator = random.Random(0)
    values = list(dict.fromkeys(_likely_values(peeled, suspects, generator)))
    settings = [set(), set(free)]
    settings += [{x for x in free if generator.getrandbits(1)} for _ in range(SETTINGS_OF_THE_REST)]
    for rest in settings if free else [set()]:
        if found := _among(cone, values, rest):
            return found
    from revc.bijections.solving import solved_collision

    pair = solved_collision(cone, free)
    return _among(cone, *pair) if pair else None


def _among(cone: Cone, values: list[int], rest: set[int]) -> Collision | None:
    ones, columns = (1 << len(values)) - 1, to_wires(np.array(values, object), len(cone.old))
    given = {x >> 1: column ^ ones * (x & 1) for x, column in zip(cone.old, columns, strict=True)}
    images = to_numbers(
        cone.evaluate(cone.new, given | dict.fromkeys(rest, ones), ones), len(values)
    )
    seen: dict[int, int] = {}
    for value, image in zip(values, images.tolist(), strict=True):
        if seen.setdefault(image, value) != value:
            return Collision(seen[image], value, image, rest)
    return None


def _likely_values(cone: Cone, suspects: list[Group], generator: random.Random) -> Iterator[int]:
    width = len(cone.old)
    lanes = max(64, min(LANES, WORK // (width * 64 + len(cone.made) * 16)))
    if 1 << width <= lanes:
        yield from range(1 << width)
        return
    yield from range(min(256, lanes))
    for base in (0, (1 << width) - 1, generator.getrandbits(width)):
        yield base
        yield from (base ^ 1 << i for i in range(min(width, lanes)))
    position = {x >> 1: i for i, x in enumerate(cone.old)}
    for group in suspects[:4]:
        if not group.inputs <= cone.old_bits:
            continue
        places = sorted(position[bit] for bit in group.inputs)
        before, after = tuple([cone.old[i] for i in places]), tuple([2 * x for x in group.outputs])
        patterns = list(range(1 << len(places))) if 1 << len(places) <= lanes else []
        if rows := linear_rows(cone, group, before, parameters_of(cone, group), after):
            mask = (1 << len(places)) - 1
            patterns = [kernel_vector(tuple([row & mask for row in rows]), len(places)) or 0]
        yield from (sum(1 << places[i] for i in variables(pattern)) for pattern in patterns)
    yield from (generator.getrandbits(width) for _ in range(lanes))
