"""Random inputs, edge values and mutations. An input is one number, made of elements."""

from __future__ import annotations

import functools
import operator
import random
from collections.abc import Iterator
from typing import NamedTuple

from revc.circuit.registers import Register


class Element(NamedTuple):
    """A register, or one number of an array."""

    offset: int
    width: int

    def read(self, whole: int) -> int:
        return whole >> self.offset & (1 << self.width) - 1

    def set(self, whole: int, number: int) -> int:
        return whole ^ (self.read(whole) ^ number % (1 << self.width)) << self.offset


class Drawer:
    def __init__(self, registers: list[Register], generator: random.Random) -> None:
        self.generator = generator
        self.bits = 0
        self.registers: list[tuple[Element, int]] = []
        """Each as a whole, with the width of its elements."""
        self.elements: list[Element] = []
        for register in (register for register in registers if not register.out):
            start, self.bits = self.bits, self.bits + register.size
            self.registers.append((Element(start, register.size), register.width))
            self.elements += [
                Element(at, register.width) for at in range(start, self.bits, register.width)
            ]

    def uniform(self) -> int:
        return self.generator.getrandbits(self.bits)

    def small(self) -> int:
        """All elements are below one power of two."""
        length = self.generator.randint(1, self.generator.choice(self.elements).width)
        return sum(self.generator.getrandbits(min(length, w)) << at for at, w in self.elements)

    def edge(self, width: int) -> int:
        ones, some = (1 << width) - 1, self.generator.randrange(width)
        fixed = [0, 1, ones, ones - 1, ones >> 1, 1 << width - 1]
        moving = [1 << some, ones >> some, ones ^ 1 << some, self.generator.getrandbits(some + 1)]
        return self.generator.choice(fixed + moving)

    def varied(self, count: int) -> Iterator[int]:
        """A quarter are made of edge values, a quarter mixed, and half random."""
        generator = self.generator
        yield from (0, (1 << self.bits) - 1)
        for i in range(2, count):
            drawn = self.uniform()
            for whole, width in self.registers if i < count // 2 else ():
                if i < count // 4 or generator.random() < 0.5:
                    edges = sum(self.edge(width) << at for at in range(0, whole.width, width))
                    drawn = whole.set(drawn, edges)
            if i % 16 == 2:  # equal and nearly equal operands, which chance never gives
                (source, _), (target, _) = generator.choices(self.registers, k=2)
                drawn = target.set(drawn, source.read(drawn) + generator.choice([0, 0, 1, -1]))
            yield drawn

    def mutants(self, parents: list[int], count: int) -> Iterator[int]:
        """Changes that have a fair chance to keep a precondition true."""
        generator = self.generator
        varying = functools.reduce(operator.or_, [parent ^ parents[0] for parent in parents])
        for parent in generator.choices(parents, k=count):
            one, other = generator.choices(self.elements, k=2)
            old, step = one.read(parent), generator.getrandbits(generator.randint(1, one.width))
            match generator.randrange(8):
                case 0:
                    yield one.set(parent, old ^ step)
                case 1:
                    yield one.set(parent, self.edge(one.width))
                case 2:
                    yield one.set(parent, old + generator.choice([step, -step]))
                case 3:  # keeps their difference, or their sum
                    moved = one.set(parent, old + step)
                    yield other.set(moved, other.read(moved) + generator.choice([step, -step]))
                case _:
                    yield parent ^ self.uniform() & varying
