"""Finding tables that are written as choices among constants.

That covers a `case`, a chain of `?:`, an array of wires and a part of a long constant.
"""

from __future__ import annotations

from functools import reduce
from operator import add, and_, mul, or_, sub
from typing import NamedTuple

import numpy as np

from revc.frontends.verilog.cells import TABLE, Cell, Net, cone, ordered, variables

MOST_INDEX_BITS, FEWEST_CHOICES = 16, 8
ROWS_PER_CHOICE = 4
"""With more rows than this, comparing for each choice is cheaper than a lookup."""
TESTS = {"$eq", "$ne", "$logic_not", "$reduce_or", "$reduce_bool", "$reduce_and"}
ARITHMETIC = {"$add": add, "$sub": sub, "$mul": mul}
SHIFTS = ("$shift", "$shr")


class Choice(NamedTuple):
    """A value that follows from a few nets and constants alone."""

    bits: frozenset[int]
    """The nets, which would be a table's index."""
    alternatives: int


def tabulated(cells: list[Cell], outputs: list[Net]) -> list[Cell]:
    """The cells are in order. All the choices by one index become one table, to share a lookup."""
    read = {*outputs, *(net for cell in cells for net in cell.read)}
    choices: dict[Net, Choice] = {}
    followers, used = [], set(outputs)
    for cell in cells:
        if choice := _choice_of(cell, choices, read):
            choices |= dict.fromkeys(cell.driven, choice)
            followers.append(cell)
        else:
            used.update(cell.read)
    groups: dict[frozenset[int], list[Cell]] = {}
    for cell in followers:
        if (choice := choices[cell.driven[0]]).alternatives and not used.isdisjoint(cell.driven):
            groups.setdefault(choice.bits, []).append(cell)
    tables, replaced = [], set[int]()
    for index, roots in groups.items():
        if table := _table(sorted(index), roots, followers):
            tables.append(table)
            replaced |= set(map(id, roots))
    kept = [cell for cell in cells if id(cell) not in replaced]
    return (tables and ordered(cone(kept + tables, outputs))) or cells


def _choice_of(cell: Cell, choices: dict[Net, Choice], read: set[Net]) -> Choice | None:
    """None unless it only chooses among constants, or tests or scales an index."""
    if cell.kind in ("$mux", "$pmux"):
        data = cell.nets["A"] + cell.nets["B"]
    elif cell.kind in (*SHIFTS, "$pos"):
        data = cell.nets["A"]
    elif cell.kind in ("$eq", "$ne", *ARITHMETIC):
        data = min(cell.nets["A"], cell.nets["B"], key=lambda nets: len(variables(nets)))
    elif cell.kind in TESTS or cell.kind == TABLE:
        data = []
    else:
        return None
    if any(net not in choices for net in variables(data)):
        return None
    parts = {id(choices[net]): choices[net] for net in cell.read if net in choices}.values()
    own = frozenset(net for net in variables(cell.read) if net not in choices)
    bits = own.union(*(part.bits for part in parts))
    alternatives = min(_alternatives(cell) + sum(x.alternatives for x in parts), 1 << len(bits))
    # A table ends where the index would grow and the alternatives would not, as at an enable.
    is_diluted = any(
        len(part.bits) < len(bits)
        and max(FEWEST_CHOICES, alternatives * 2 / 3) <= part.alternatives
        for part in parts
    )
    is_cut = cell.kind in ARITHMETIC and len(read.intersection(cell.driven)) < len(own)
    if is_diluted or is_cut or not 0 < len(bits) <= MOST_INDEX_BITS:
        return None
    return Choice(bits, alternatives)


def _table(index: list[int], roots: list[Cell], followers: list[Cell]) -> Cell | None:
    results = [net for root in roots for net in root.driven]
    needed, rows = cone(followers, results), 1 << len(index)
    choices = sum(map(_alternatives, needed))
    if choices < FEWEST_CHOICES or rows > ROWS_PER_CHOICE * choices:
        return None
    if len(needed) == 1 and needed[0].kind == TABLE:
        return None
    numbers = np.arange(rows)
    columns: dict[Net, int] = {"0": 0, "1": (1 << rows) - 1}
    columns |= {net: _packed(numbers >> i & 1) for i, net in enumerate(index)}
    for cell in needed:
        found = _evaluated(cell, columns, rows)
        columns |= zip(cell.driven, found + [0] * len(cell.driven), strict=False)
    values = _transposed([columns[net] for net in results], rows)
    entries = {row: value for row, value in enumerate(values) if value}
    return Cell(TABLE, {}, {"A": [*index], "Y": results}, roots[0].span, entries)


def _alternatives(cell: Cell) -> int:
    if cell.kind in SHIFTS:
        return len(cell.nets["A"]) // len(cell.driven)
    return len(cell.entries or cell.nets.get("S", ()))


def _evaluated(cell: Cell, columns: dict[Net, int], rows: int) -> list[int]:
    """For all rows at once: a column has a net's value in each, as a bit."""
    a, b, selects = ([columns[net] for net in cell.nets.get(port, ())] for port in "ABS")
    ones, width = columns["1"], len(cell.driven)

    def extended(word: list[int], port: str, length: int) -> list[int]:
        fill = word[-1] if word and cell.number(f"{port}_SIGNED") else 0
        return word + [fill] * (length - len(word))

    def numbers(word: list[int], port: str) -> list[int]:
        sign = cell.number(f"{port}_SIGNED") << len(word) >> 1
        return [(x ^ sign) - sign for x in _transposed(word, rows)]

    if cell.kind in ARITHMETIC:
        results = map(ARITHMETIC[cell.kind], numbers(a, "A"), numbers(b, "B"))
        return _transposed([x % (1 << width) for x in results], width)
    if cell.entries is not None:
        return _transposed([cell.entries.get(x, 0) for x in _transposed(a, rows)], width)
    if cell.kind in ("$mux", "$pmux"):
        for i, select in enumerate(selects):
            chosen = b[i * width : (i + 1) * width]
            a = [x ^ (x ^ y) & select for x, y in zip(a, chosen, strict=True)]
        return a
    if cell.kind == "$pos":
        return extended(a, "A", width)
    if cell.kind in SHIFTS:
        a, result = extended(a, "A", width), [0] * width
        for row, amount in enumerate(numbers(b, "B")):
            for i in range(max(0, -amount), min(width, len(a) - amount)):
                result[i] |= a[i + amount] & 1 << row
        return result
    if cell.kind == "$reduce_and":
        return [reduce(and_, a, ones)]
    pairs = zip(extended(a, "A", len(b)), extended(b, "B", len(a)), strict=True)
    differs = reduce(or_, (x ^ y for x, y in pairs), 0)
    return [differs ^ ones if cell.kind in ("$eq", "$logic_not") else differs]


def _transposed(numbers: list[int], length: int) -> list[int]:
    """Bit `j` of number `i` becomes bit `i` of number `j`."""
    size = (length + 7) // 8
    data = np.frombuffer(b"".join(x.to_bytes(size, "little") for x in numbers), np.uint8)
    bits = np.unpackbits(data.reshape(len(numbers), size), axis=1, bitorder="little")
    return [_packed(row) for row in bits.T[:length]]


def _packed(bits: np.ndarray) -> int:
    return int.from_bytes(np.packbits(bits, bitorder="little").tobytes(), "little")
