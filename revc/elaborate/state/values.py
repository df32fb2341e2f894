"""What an expression can stand for while a program is being elaborated."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from revc.errors import RevcError
from revc.frontends.rev import mathematics
from revc.frontends.rev.mathematics import Real
from revc.mdd.bits import FALSE, Bits, Literal, Word, constant_bits, width_for


class Type(NamedTuple):
    width: int
    signed: bool = False

    def __str__(self) -> str:
        return f"{'i' if self.signed else 'u'}{self.width}"

    def holds(self, value: Value) -> bool:
        lowest = -(1 << self.width - 1) if self.signed else 0
        return lowest <= value.low and value.high < lowest + (1 << self.width)


BIT = Type(1)


class Value(NamedTuple):
    """An exact integer, as the bits of its two's complement and the range that it lies in."""

    bits: Bits
    low: int
    high: int
    type: Type | None = None
    """The declared width, which `~`, rotations and division by zero need."""

    @staticmethod
    def of(word: Word, declared: Type | None = None) -> Value:
        word = word.trimmed()
        return Value(word.bits, *word.bounds(), declared)

    @staticmethod
    def constant(number: int, declared: Type | None = None) -> Value:
        return Value(constant_bits(number, width_for(number, number)), number, number, declared)

    @staticmethod
    def flag(literal: Literal) -> Value:
        return Value.of(Word((literal,)), BIT)

    @property
    def word(self) -> Word:
        return Word(self.bits, self.low < 0)

    @property
    def is_constant(self) -> bool:
        return self.low == self.high

    @property
    def sign(self) -> Literal:
        return self.bits[-1] if self.low < 0 else FALSE

    def resized(self, width: int) -> Bits:
        return self.word.resized(width)

    def typed(self, declared: Type | None) -> Value:
        return Value(self.bits, self.low, self.high, declared)

    def within(self, low: int, high: int) -> Value:
        """The same value, known to lie in a range."""
        low, high = max(low, self.low), min(high, self.high)
        if low >= high:
            return Value.constant(low, self.type)
        return Value(self.resized(width_for(low, high)), low, high, self.type)

    def cast(self, declared: Type) -> Value:
        if declared.holds(self):
            return self.typed(declared)
        return Value.of(Word(self.resized(declared.width), declared.signed), declared)


class Place(NamedTuple):
    """Bits of variables, which statements can change."""

    slots: tuple[int, ...]
    signed: bool = False

    @property
    def type(self) -> Type:
        return Type(len(self.slots), self.signed)


@dataclass(frozen=True, eq=False)
class LazyTable:
    """A list of constants that have not been worked out."""

    length: int
    work_out: Callable[[], list[Any]]
    below: int | None = None
    """A bound on the entries, if they are whole and never negative."""
    type: Type | None = None
    working_bits: int = 0
    """Of the longest number that goes into an entry, which may be far longer than the entry."""

    @cached_property
    def entries(self) -> list[Any]:
        return self.work_out()

    def numbers(self) -> list[int]:
        """For a lookup's gates. They are not kept, as there may be very many such tables."""
        return [as_static(entry) for entry in self.work_out()]


Item = int | Real | Value | Place | list[Any] | range | LazyTable
"""An array, a tuple and a constant list are all lists of items. Loading makes one of the last two."""


def length_of(items: Item) -> int:
    if isinstance(items, range):  # `len` stops at 64 bits
        return max(0, -((items.start - items.stop) // items.step))
    assert isinstance(items, list | LazyTable)
    return len(items) if isinstance(items, list) else items.length


def shape(item: Item) -> tuple[int, ...]:
    return (len(item), *(shape(item[0]) if item else ())) if isinstance(item, list) else ()


def describe(item: Item) -> str:
    if isinstance(item, list):
        return f"a list of {len(item)}"
    declared = item.type if isinstance(item, Value | Place) else None
    return f"one {declared}" if declared else "one number"


def as_value(item: Item) -> Value:
    if isinstance(item, Value):
        return item
    if isinstance(item, list):
        raise RevcError(
            "this is a list, where one number is needed",
            hint="index it like `x[0]`, or join an array's bits with `concat`",
        )
    return Value.constant(as_static(item))


def as_static(item: Item, what: str = "this") -> int:
    """A whole number that must be known at compile time."""
    if isinstance(item, int):
        return item
    if isinstance(item, Real):
        if (number := mathematics.whole(item)) is None:
            hint = "make it whole with `round`, `floor` or `ceil`"
            raise RevcError(f"{what} is not a whole number", hint=hint)
        return number
    if isinstance(item, Value) and item.is_constant:
        return item.low
    if isinstance(item, list):
        raise RevcError(f"{what} is a list, where one number is needed", hint="index it")
    hint = (
        "use a literal, a `const` or a loop variable; a run-time loop is `while c max K do … end`"
    )
    raise RevcError(f"{what} must be known at compile time", hint=hint)


def is_static(item: Item) -> bool:
    if isinstance(item, list):
        return all(map(is_static, item))
    return item.is_constant if isinstance(item, Value) else not isinstance(item, Place)


def joined_type(values: list[Value]) -> Type | None:
    """The narrowest type that holds every declared type among the values."""
    types = [value.type for value in values if value.type]
    signed = any(declared.signed for declared in types)
    widths = [declared.width + (signed and not declared.signed) for declared in types]
    return Type(max(widths), signed) if types else None


def declared_type(value: Value, purpose: str) -> Type:
    if value.type is None or not value.type.holds(value):
        hint = "say which width is meant with a cast, like `u32(…)`"
        raise RevcError(f"{purpose} needs a declared width, and this value has none", hint=hint)
    return value.type
