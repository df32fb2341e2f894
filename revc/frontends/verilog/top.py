"""The flattened top module: its ports, its cells, and what it asserts."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from revc.circuit.registers import Register
from revc.errors import RevcError, Span
from revc.frontends.netlist.model import sequential
from revc.frontends.verilog import memories
from revc.frontends.verilog.cells import (
    CHECKS,
    IGNORED,
    Builder,
    Cell,
    Net,
    cone,
    is_handled,
    refusal,
)
from revc.frontends.verilog.meanings import add_defined, defined
from revc.frontends.verilog.modules import flattened
from revc.frontends.verilog.yosys import Design, unescaped

RESULTS = {"$memrd": "DATA", "$memrd_v2": "DATA", "$dlatch": "Q"}
"""The cells whose result is not at `Y`."""


class Assertion(NamedTuple):
    broken: Net
    span: Span
    is_precondition: bool


class Top(NamedTuple):
    name: str
    ports: list[tuple[Register, list[Net]]]
    """The inputs, and then the outputs."""
    cells: list[Cell]
    assertions: list[Assertion]
    latches: list[tuple[Net, Span | None]]
    """Each has become a wire, which is right only if this net, on which it holds, is never 1."""

    @property
    def inputs(self) -> list[Net]:
        return [net for register, nets in self.ports if not register.out for net in nets]

    @property
    def outputs(self) -> list[Net]:
        return [net for register, nets in self.ports if register.out for net in nets]


def top_of(design: Design, entry: str | None, parameters: Mapping[str, Any]) -> Top:
    name, module = flattened(design, entry, parameters)
    top = Top(name, sorted(_ports(design, module), key=lambda port: port[0].out), [], [], [])
    if not top.outputs:
        hint = "check that it is the top module"
        raise RevcError(f"`{name}` has no outputs", design.span_at(module), hint)
    cells, checks = _cells(design, module)
    _check_drivers(design, module, top, cells, checks)
    builder = Builder([*top.inputs, *(net for cell in cells for net in cell.driven)])
    for cell in cone(cells, [*top.outputs, *(net for check in checks for net in check.read)]):
        if cell.kind == "$dlatch":
            enable, opening = defined(cell.nets["EN"]), str(cell.number("EN_POLARITY"))
            [holds] = builder.add("$xor", 1, cell.span, A=enable, B=[opening])
            top.latches.append((holds, cell.span))
        add_defined(builder, cell)
    computed = {net for cell in cone(cells, top.outputs) for net in cell.driven}
    for check in checks:
        claim, applies = defined(check.nets["A"]), defined(check.nets["EN"])
        [broken] = builder.add("$mux", 1, check.span, A=applies, B=["0"], S=claim)
        is_precondition = check.kind == "$assume" or _is_about_inputs(check, cells, computed)
        span = check.span or Span(design.source, 0, 0)
        top.assertions.append(Assertion(broken, span, is_precondition))
    return top._replace(cells=builder.cells)


def _ports(design: Design, module: dict[str, Any]) -> Iterator[tuple[Register, list[Net]]]:
    for port, about in module["ports"].items():
        name, nets, is_out = unescaped(port), about["bits"], about["direction"] == "output"
        span = design.span_at(module["netnames"][port])
        if about["direction"] == "inout":
            hint = "split it into an input and an output"
            raise RevcError(f"the port `{name}` goes both ways", span, hint)
        design.limits.check("width", len(nets), f"the port `{name}` is too wide", span)
        register = Register(name, len(nets), bool(about.get("signed")), out=is_out)
        yield register, defined(nets)


def _cells(design: Design, module: dict[str, Any]) -> tuple[list[Cell], list[Cell]]:
    """Those that compute, with each read of a memory as a table, and those that assert."""
    cells, checks = [], []
    initialisers: dict[str, list[Cell]] = {}
    reads: dict[str, list[Cell]] = {}
    for name, about in module["cells"].items():
        kind, parameters = about["type"], about["parameters"]
        if kind == "$check":
            kind = f"${parameters['FLAVOR']}"
        if IGNORED.fullmatch(kind):
            continue
        if not is_handled(kind):
            raise refusal(kind, design.span_at(about))
        numbers = {key: int(x, 2) for key, x in parameters.items() if x and not x.strip("01")}
        nets = {"Y" if x == RESULTS.get(kind) else x: n for x, n in about["connections"].items()}
        cell = Cell(kind, numbers, nets, design.span_at(about))
        if cell.number("CLK_ENABLE") or cell.number("TRG_WIDTH"):
            raise sequential("a clock", cell.span)
        if kind.startswith("$mem"):
            memory = unescaped(parameters["MEMID"])
            (reads if "rd" in kind else initialisers).setdefault(memory, []).append(cell)
        elif CHECKS.fullmatch(kind):
            is_inner = name.startswith("$flatten") or " " in about["attributes"].get("hdlname", "")
            checks.append(cell._replace(parameters={"IS_INNER": is_inner}))
        else:
            cells.append(cell)
    for name, memory in module.get("memories", {}).items():
        words = memories.contents(memory, initialisers.get(unescaped(name), []))
        for read in reads.get(unescaped(name), []):
            cells.append(memories.as_table(read, memory, words, module["netnames"]))
    return cells, checks


def _is_about_inputs(check: Cell, cells: list[Cell], computed: set[Net]) -> bool:
    """It stands in the top module, and reads inputs but nothing that the outputs are made of."""
    needed = cone(cells, check.read)
    inner = {net for cell in needed for net in cell.driven}
    read = {net for cell in (check, *needed) for net in cell.read if isinstance(net, int)}
    return not check.number("IS_INNER") and bool(read - inner) and computed.isdisjoint(inner)


def _check_drivers(
    design: Design, module: dict[str, Any], top: Top, cells: list[Cell], checks: list[Cell]
) -> None:
    def wire_of(net: Net) -> tuple[str, Span | None]:
        wires = [x for x in module["netnames"].items() if net in x[1]["bits"]]
        if not wires:
            return "a signal", None
        name, about = max(wires, key=lambda wire: (not wire[1]["hide_name"], wire[0]))
        return unescaped(name), design.span_at(about)

    driven: set[Net] = {"0", "1"}
    for net in top.inputs + [net for cell in cells for net in cell.driven]:
        if net in driven:
            name, span = wire_of(net)
            raise RevcError(f"`{name}` is driven twice", span, "remove one of its assignments")
        driven.add(net)
    for net in top.outputs + [net for cell in cells + checks for net in cell.read]:
        if isinstance(net, int) and net not in driven:
            name, span = wire_of(net)
            hint = "assign all of its bits, or make it an input"
            raise RevcError(f"nothing drives `{name}`", span, hint)
