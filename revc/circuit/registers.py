"""The named inputs and outputs of a circuit."""

import math
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any, TypeVar

from revc.errors import UsageError
from revc.lists import nested

Contents = int | list[Any]
"""A register's value: an integer, or nested lists of them for an array."""
Value = TypeVar("Value")


@dataclass(frozen=True)
class Register:
    name: str
    width: int
    """Of one element, for an array."""
    signed: bool = False
    shape: tuple[int, ...] = ()
    out: bool = False
    """It is zero on entry."""
    bit_names: tuple[str, ...] = ()
    """Further names, one for each bit: the ports of a netlist's bus that does not start at 0."""

    @property
    def size(self) -> int:
        return self.width * math.prod(self.shape)

    @property
    def type(self) -> str:
        return f"{'i' if self.signed else 'u'}{self.width}" + "".join(f"[{n}]" for n in self.shape)

    def pack(self, contents: object) -> int:
        """The register's bits as one number, first element lowest."""
        elements = [contents]
        for length in self.shape:
            if not all(_is_list(row) and len(row) == length for row in elements):  # type: ignore[arg-type]
                hint = f"give a list of {length} values, like {self.name}=[1,2,…]"
                raise UsageError(f"`{self.name}` is an array of type {self.type}", hint=hint)
            elements = [element for row in elements for element in row]  # type: ignore[attr-defined]
        low = -(1 << self.width - 1) if self.signed else 0
        packed = 0
        for element in reversed(elements):
            if not isinstance(element, Integral):
                raise UsageError(f"`{self.name}` of type {self.type} takes whole numbers")
            if not 0 <= int(element) - low < 1 << self.width:
                hint = f"give a number from {_short(low)} to {_short(low + (1 << self.width) - 1)}"
                message = f"{_short(int(element))} does not fit `{self.name}` of type {self.type}"
                raise UsageError(message, hint=hint)
            packed = packed << self.width | int(element) % (1 << self.width)
        return packed

    def unpack(self, packed: int) -> Contents:
        half = 1 << self.width - 1 if self.signed else 0
        mask = (1 << self.width) - 1
        elements = [
            ((packed >> offset) + half & mask) - half for offset in range(0, self.size, self.width)
        ]
        contents: Contents = nested(elements, self.shape)
        return contents


def named_bits(registers: Sequence[Register]) -> dict[str, tuple[str, int]]:
    """The register and the position of each bit that has a name of its own."""
    return {bit: (r.name, i) for r in registers for i, bit in enumerate(r.bit_names)}


class ByRegister(dict[str, Value]):
    """Lists the registers only, but also looks up the bits that have names."""

    def __init__(
        self,
        values: Mapping[str, Value],
        bits: Mapping[str, tuple[str, int]],
        bit_of: Callable[[Any, int], Value],
    ) -> None:
        super().__init__(values)
        self._bits, self._bit_of = bits, bit_of

    def __missing__(self, name: str) -> Value:
        register, position = self._bits[name]
        return self._bit_of(self[register], position)

    def get(self, name: str, default: Any = None, /) -> Any:
        return self[name] if name in self or name in self._bits else default


def wires_of(registers: Sequence[Register]) -> list[range]:
    """Registers take the first wires of a circuit, in order."""
    ranges = []
    start = 0
    for register in registers:
        ranges.append(range(start, start + register.size))
        start += register.size
    return ranges


def unused_name(name: str, taken: Container[str]) -> str:
    while name in taken:
        name += "_"
    return name


def _is_list(value: object) -> bool:
    return hasattr(value, "__len__") and not isinstance(value, str | dict | set)


def _short(number: int) -> str:
    return str(number) if number.bit_length() <= 128 else f"a {number.bit_length()}-bit number"
