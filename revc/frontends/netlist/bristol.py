"""Bristol Fashion circuits, and the older Bristol format.

The registers are `in0`, `in1`, … and `out0`, …, with the lowest wire as the lowest bit.
"""

import re
from collections.abc import Iterator
from itertools import chain, islice

from revc.errors import RevcError, Source, Span
from revc.frontends.netlist.model import LogicGate, Netlist, Port, lines
from revc.limits import Limits

HEADER = "it starts with the gates and wires, then the inputs' count and widths, then the outputs'"
# Inputs for each output.
GATES = {"XOR": 2, "AND": 2, "MAND": 2, "INV": 1, "NOT": 1, "EQW": 1, "EQ": 1}


def _numbers(words: list[str], span: Span, hint: str) -> list[int]:
    if not all(re.fullmatch("[0-9]{1,18}", word) for word in words):
        raise RevcError("this is not a line of a Bristol circuit", span, hint)
    return list(map(int, words))


def read_bristol(source: Source, limits: Limits) -> Netlist:
    rest = lines(source)
    start = list(islice(rest, 3))
    # The older header has no third line, and its second has two inputs' widths and one output's.
    has_third = len(start) == 3 and start[2][0].split()[-1].isdecimal()
    is_older = len(start) > 1 and len(start[1][0].split()) == 3 and not has_third
    length = 2 if is_older else 3
    header = [(_numbers(text.split(), span, HEADER), span) for text, span in start[:length]]
    if is_older:
        (first, second, output), span = header.pop()
        header += [([2, first, second], span), ([1, output], span)]
    if (
        len(header) < 3
        or len(header[0][0]) != 2
        or any(row[0] != len(row) - 1 for row, _ in header[1:])
    ):
        raise RevcError(
            f"{source.name} has no Bristol header", start[0][1] if start else None, HEADER
        )
    ((gates, wires), top), ((_, *input_widths), _), ((_, *output_widths), _) = header
    limits.check(
        "size",
        max(gates, sum(input_widths + output_widths)),
        "the header claims too many gates",
        top,
    )

    netlist = Netlist(limits)
    netlist.inputs += _ports("in", input_widths, 0, header[1][1])
    netlist.outputs += _ports("out", output_widths, wires - sum(output_widths), header[2][1])
    count = 0
    for text, span in chain(start[length:], rest):
        count += 1
        for gate in _gates(text.split(), span):
            netlist.add(gate)
    if count != gates:
        message = f"the header says {gates:,} gates, but there are {count:,}"
        raise RevcError(message, top, "check that the file is whole")
    return netlist.finish(source.name)


def _ports(prefix: str, widths: list[int], wire: int, span: Span) -> Iterator[Port]:
    for number, width in enumerate(widths):
        yield from (Port(f"{prefix}{number}[{i}]", str(wire + i), span) for i in range(width))
        wire += width


def _gates(words: list[str], span: Span) -> Iterator[LogicGate]:
    hint = f"a gate looks like `2 1 0 1 5 XOR`, and is one of {', '.join(GATES)}"
    kind = words[-1].upper()
    ins, outs, *wires = [*_numbers(words[:-1], span, hint), 0, 0][: max(2, len(words) - 1)]
    is_whole = kind in GATES and ins == outs * GATES[kind] and len(wires) == ins + outs
    if not is_whole or (outs != 1 and kind != "MAND") or (kind == "EQ" and wires[0] > 1):
        raise RevcError("this is not a gate of a Bristol circuit", span, hint)
    for i, output in enumerate(wires[ins:]):
        if kind == "EQ":
            yield LogicGate(str(output), (), None, bool(wires[0]), span)
        else:
            cubes = ("11",) if kind.endswith("AND") else None
            yield LogicGate(
                str(output), tuple(map(str, wires[i:ins:outs])), cubes, kind in ("INV", "NOT"), span
            )
