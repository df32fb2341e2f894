"""Reading a memory that is never written, as a table."""

from __future__ import annotations

import re
from typing import Any

from revc.errors import RevcError
from revc.frontends.verilog.cells import TABLE, Cell, value_of, variables
from revc.frontends.verilog.meanings import defined

NAMED_INDEX = re.compile(r"[\w$]+\s*\[\s*([\w$]+)\s*\]")


def contents(memory: dict[str, Any], initialisers: list[Cell]) -> dict[int, int]:
    """The words that are not 0, by their index in the Verilog."""
    width, first, words = memory["width"], memory["start_offset"], dict[int, int]()
    for cell in sorted(initialisers, key=lambda cell: cell.number("PRIORITY")):
        address, data = cell.nets["ADDR"], cell.nets["DATA"]
        if variables(cell.read):
            hint = "fill it with constants, or make it an array of wires"
            raise RevcError("this memory's first value is not a constant", cell.span, hint)
        start = value_of(address) - ((first < 0 and address[-1] == "1") << len(address))
        mask = value_of(cell.nets.get("EN", ["1"] * width))
        for i in range(cell.number("WORDS")):
            word = value_of(data[i * width : (i + 1) * width])
            words[start + i] = words.get(start + i, 0) & ~mask | word & mask
    return {i: word for i, word in words.items() if word and 0 <= i - first < memory["size"]}


def as_table(
    read: Cell, memory: dict[str, Any], words: dict[int, int], wires: dict[str, Any]
) -> Cell:
    address, first = defined(read.nets["ADDR"]), memory["start_offset"]
    patterns = 1 << len(address)
    signed = _is_signed(read, wires) if first < 0 else False
    if signed is None:
        # An index out of range is undefined, so either sign will do unless both are in range.
        if max(first + patterns, patterns // 2) < min(patterns, first + memory["size"]):
            message = "Yosys does not say whether this index is signed, and both would be in range"
            raise RevcError(message, read.span, "give the index a wire of its own")
        low, high = -patterns // 2, patterns
    else:
        low, high = (-patterns // 2, patterns // 2) if signed else (0, patterns)
    entries = {i % patterns: word for i, word in words.items() if low <= i < high}
    return Cell(TABLE, {}, {"A": address, "Y": read.driven}, read.span, entries)


def _is_signed(read: Cell, wires: dict[str, Any]) -> bool | None:
    """The cell has no sign for its address, but a wire that the source names as the index has."""
    found = read.span and NAMED_INDEX.match(read.span.source.text, read.span.start)
    signs = {
        bool(wire.get("signed"))
        for name, wire in wires.items()
        if found and name.rpartition(".")[2] == found[1] and wire["bits"] == read.nets["ADDR"]
    }
    return signs.pop() if len(signs) == 1 else None
