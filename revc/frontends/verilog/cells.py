"""Yosys's word-level cells, and what becomes of each kind."""

from __future__ import annotations

import re
from collections.abc import Iterable
from graphlib import CycleError, TopologicalSorter
from itertools import count
from typing import NamedTuple

from revc.errors import RevcError, Span
from revc.frontends.netlist.model import sequential
from revc.frontends.verilog.yosys import unescaped

Net = int | str
"""A number, or a constant's digit."""
TABLE = "table"
"""The kind of revc's own cell, whose `Y` is the entry at `A`, or 0 if there is none."""

MAPPED = re.compile(
    r"\$(not|pos|neg|and|or|xn?or|reduce_(and|or|xn?or|bool)|logic_(not|and|or)|s?sh[lr]|shift"
    r"|l[te]|g[te]|eqx?|nex?|add|sub|mul|(div|mod)(floor)?|[pb]?mux|bwmux|demux|slice|concat)"
)
"""Those that Yosys turns into gates as they are."""
REWRITTEN = re.compile(r"\$(buf|barrier|shiftx|pow|dlatch|initstate|mem(rd|init)(_v2)?)")
CHECKS = re.compile(r"\$(assert|assume|check)")
IGNORED = re.compile(r"\$(scopeinfo|print|cover|specify[23]|specrule)")
STATEFUL = {
    r"\$_?(a|al|s)?d?ff.*|\$(anyinit|fsm|future_ff)": "a flip-flop",
    r"\$_?(a?dlatch|sr).*": "a latch",
    r"\$mem(wr)?(_v2)?": "a memory that is written",
}
REFUSED = {
    r"\$(any|all)(const|seq)": ("a signal that may have any value", "make it an input"),
    r"\$(live|fair)": ("a property over time", "use a plain `assert` or `assume`"),
    r"\$(tribuf|_tbuf_)": ("a three-state driver", "choose the value with `?:`"),
    r"\$(alu|fa|lcu|macc(_v2)?|lut|sop|bweqx|equiv|connect|input_port|\w+_tag|_\w+_)": (
        "a cell that belongs to Yosys's own passes",
        "write it with Verilog's operators",
    ),
}


class Cell(NamedTuple):
    kind: str
    parameters: dict[str, int]
    nets: dict[str, list[Net]]
    """At each port. The result is at `Y`."""
    span: Span | None
    entries: dict[int, int] | None = None
    """Those of a table."""

    def number(self, name: str) -> int:
        return self.parameters.get(name, 0)

    @property
    def driven(self) -> list[Net]:
        return self.nets.get("Y", [])

    @property
    def read(self) -> list[Net]:
        return [net for port, nets in self.nets.items() if port != "Y" for net in nets]


class Builder:
    """Collects cells, and makes new ones on nets that are not in use."""

    def __init__(self, used: Iterable[Net]) -> None:
        self.cells: list[Cell] = []
        self._unused = count(1 + max((net for net in used if isinstance(net, int)), default=1))

    def add(
        self, kind: str, width: int, span: Span | None, signed: bool = False, **operands: list[Net]
    ) -> list[Net]:
        result: list[Net] = [next(self._unused) for _ in range(width)]
        nets = {**operands, "Y": result}
        parameters = {f"{port}_WIDTH": len(nets[port]) for port in nets}
        parameters |= {f"{port}_SIGNED": int(signed) for port in operands}
        self.cells.append(
            Cell(kind, {"WIDTH": width} if kind == "$mux" else parameters, nets, span)
        )
        return result

    def connect(self, source: list[Net], target: list[Net], span: Span | None) -> None:
        parameters = {"A_SIGNED": 0, "A_WIDTH": len(source), "Y_WIDTH": len(target)}
        self.cells.append(Cell("$pos", parameters, {"A": source, "Y": target}, span))


def is_handled(kind: str) -> bool:
    return any(kinds.fullmatch(kind) for kinds in (MAPPED, REWRITTEN, CHECKS, IGNORED))


def refusal(kind: str, span: Span | None) -> RevcError:
    if not kind.startswith("$") or kind.startswith(("$paramod", "$abstract")):
        message = f"the module `{unescaped(kind)}` is not defined"
        return RevcError(message, span, "define it, or `include` its file; a black box will not do")
    for pattern, what in STATEFUL.items():
        if re.fullmatch(pattern, kind.lower()):
            return sequential(what, span)
    for pattern, (what, hint) in REFUSED.items():
        if re.fullmatch(pattern, kind.lower()):
            return RevcError(f"this design has {what}, `{kind}`", span, hint)
    return RevcError(f"revc does not know Yosys's cell `{kind}`", span, "write it in another way")


def constant(value: int, width: int) -> list[Net]:
    return ["1" if value >> i & 1 else "0" for i in range(width)]


def value_of(nets: list[Net]) -> int:
    """Of a constant, whose undefined bits are 0."""
    return int("0" + "".join("1" if net == "1" else "0" for net in reversed(nets)), 2)


def variables(nets: Iterable[Net]) -> list[int]:
    return [net for net in nets if isinstance(net, int)]


def cone(cells: list[Cell], roots: Iterable[Net]) -> list[Cell]:
    """The cells that these nets depend on, in the order given."""
    driver = {net: i for i, cell in enumerate(cells) for net in cell.driven}
    needed, pending = set(), variables(roots)
    for net in pending:
        if (i := driver.get(net)) is not None and i not in needed:
            needed.add(i)
            pending += variables(cells[i].read)
    return [cells[i] for i in sorted(needed)]


def ordered(cells: list[Cell]) -> list[Cell] | None:
    """Each after those that it reads. None if one reads its own result, as no single bit may."""
    driver = {net: i for i, cell in enumerate(cells) for net in cell.driven}
    needs = {
        i: sorted({driver[x] for x in cell.read if x in driver}) for i, cell in enumerate(cells)
    }
    try:
        return [cells[i] for i in TopologicalSorter(needs).static_order()]
    except CycleError:
        return None
