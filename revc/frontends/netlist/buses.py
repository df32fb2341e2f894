"""Grouping a netlist's ports into registers."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from revc.circuit.registers import Register, unused_name

BUS_BIT = re.compile(r"(.+)\[(-?[0-9]{1,9})\]")


class _Group(NamedTuple):
    name: str
    positions: list[int]
    """Of its ports, lowest bit first."""
    is_offset: bool = False
    """It is a bus whose lowest index is not 0."""


def registers_of(inputs: list[str], outputs: list[str]) -> list[tuple[Register, list[int]]]:
    """Each register, with the positions of its bits among the inputs or the outputs."""
    taken: set[str] = set()

    def claim(name: str) -> str:
        taken.add(unique := unused_name(name, taken))
        return unique

    # Offset buses choose their names last, so that they take none from a port.
    named = [
        (group, out, [claim(ports[i]) for i in group.positions])
        if group.is_offset
        else (group, out, [claim(group.name)])
        for ports, out in ((inputs, False), (outputs, True))
        for group in _groups(ports)
    ]
    found = []
    for (name, positions, is_offset), out, names in named:
        name, bit_names = (claim(name), tuple(names)) if is_offset else (names[0], ())
        found.append((Register(name, len(positions), out=out, bit_names=bit_names), positions))
    return found


def _groups(ports: list[str]) -> Iterator[_Group]:
    buses: dict[tuple[str, int], list[tuple[int, int]]] = {}
    for position, port in enumerate(ports):
        bit = BUS_BIT.fullmatch(port)
        key = (bit[1], -1) if bit else (port, position)
        buses.setdefault(key, []).append((int(bit[2]) if bit else 0, position))
    for (name, _), bits in buses.items():
        indices, positions = map(list, zip(*sorted(bits), strict=True))
        lowest = indices[0]
        if indices == list(range(lowest, lowest + len(bits))) and (lowest == 0 or len(bits) > 1):
            yield _Group(name, positions, lowest != 0)
        else:
            yield from (_Group(ports[position], [position]) for _, position in bits)
