"""AIGER files, ASCII and binary. The gate with literal 2k is named `nk`."""

import io
import re
import string

from revc.errors import RevcError, Source, Span
from revc.files import decode
from revc.frontends.netlist.model import LogicGate, Netlist, Port, sequential
from revc.limits import Limits

SYMBOL = re.compile(r"([io])([0-9]{1,9})\s+(\S.*)", re.IGNORECASE | re.ASCII)
WHOLE = "check that the file is whole, and that its header's counts are right"


class _Reader:
    def __init__(self, name: str, data: bytes) -> None:
        self.is_binary = data[:3].lower() == b"aig"
        self.source = Source(name, data.decode("latin-1")) if self.is_binary else decode(name, data)
        self.stream = io.StringIO(self.source.text, newline="\n")
        self.span = Span(self.source, 0, 0)
        # In a binary file a character is a byte, and 0x85 or 0xA0 is part of a name, not a space.
        self.spaces = string.whitespace + "\x1a" if self.is_binary else None

    def line(self) -> str | None:
        """The next line that says something."""
        while text := self.stream.readline():
            self.span = Span(self.source, self.stream.tell() - len(text), self.stream.tell() - 1)
            if text := text.strip(self.spaces):
                return text
        return None

    def numbers(self, words: list[str], counts: range, what: str) -> list[int]:
        if len(words) not in counts or not all(re.fullmatch("[0-9]{1,18}", word) for word in words):
            raise RevcError(f"expected {what}", self.span, WHOLE)
        return list(map(int, words))

    def literals(self, count: int, what: str) -> list[int]:
        return self.numbers((self.line() or "").split(), range(count, count + 1), what)

    def delta(self) -> int:
        number = 0
        for shift in range(0, 63, 7):
            byte = self.stream.read(1)
            if not byte:
                break
            number |= (ord(byte) & 0x7F) << shift
            if ord(byte) < 0x80:
                return number
        raise RevcError(f"the gates of {self.source.name} are cut short or damaged", hint=WHOLE)


def read_aiger(name: str, data: bytes, limits: Limits) -> Netlist:
    reader = _Reader(name, data)
    kind, *header = (reader.line() or "?").split()
    expected = "a header like `aag 3 2 0 1 1`"
    _, inputs, latches, outputs, ands, *properties = reader.numbers(
        header if kind.lower() in ("aag", "aig") else [], range(5, 10), expected
    )
    if latches or any(properties):
        raise sequential("latches" if latches else "model-checking properties", reader.span)
    limits.check("size", inputs + outputs + ands, "the header claims too many gates", reader.span)

    netlist = Netlist(limits)
    netlist.add(LogicGate("n0", (), None))
    for i in range(inputs):
        literal = (
            2 * i + 2 if reader.is_binary else _defined(reader, reader.literals(1, "an input")[0])
        )
        netlist.inputs.append(Port(f"i[{i}]", f"n{literal >> 1}", reader.span))
    for i in range(outputs):
        [literal] = reader.literals(1, "an output")
        netlist.add(
            LogicGate(f"o{i}", (f"n{literal >> 1}",), None, bool(literal & 1), reader.span, True)
        )
        netlist.outputs.append(Port(f"o[{i}]", f"o{i}", reader.span))
    for i in range(ands):
        if reader.is_binary:
            literal = 2 * (inputs + i + 1)
            left = literal - reader.delta()
            right = left - reader.delta()
        else:
            literal, left, right = reader.literals(3, "an AND gate: three literals")
        signals, cube = (f"n{left >> 1}", f"n{right >> 1}"), f"{1 - left % 2}{1 - right % 2}"
        span = None if reader.is_binary else reader.span
        netlist.add(LogicGate(f"n{_defined(reader, literal) >> 1}", signals, (cube,), span=span))
    _read_symbols(reader, netlist)
    return netlist.finish(name)


def _defined(reader: _Reader, literal: int) -> int:
    if literal & 1:
        raise RevcError("a negated literal cannot be defined", reader.span, "use an even number")
    return literal


def _read_symbols(reader: _Reader, netlist: Netlist) -> None:
    while (line := reader.line()) is not None and line[0] not in "cC":
        symbol = SYMBOL.fullmatch(line)
        ports = netlist.inputs if line[0] in "iI" else netlist.outputs
        if not symbol or int(symbol[2]) >= len(ports):
            raise RevcError("expected a symbol like `i0 name`, or the end", reader.span, WHOLE)
        name = (
            decode(reader.source.name, symbol[3].encode("latin-1")).text
            if reader.is_binary
            else symbol[3]
        )
        ports[int(symbol[2])] = ports[int(symbol[2])]._replace(name=name.strip() or name)
