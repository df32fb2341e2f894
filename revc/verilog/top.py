"""The top module: its ports, and its cells in an order in which they can be computed."""

from __future__ import annotations

import re
from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

from revc.circuit.registers import Register
from revc.errors import RevcError, Span, UsageError, did_you_mean
from revc.netlist.model import sequential
from revc.verilog.yosys import Design, Modules

Net = int | str
"""A number, or a constant's digit."""
WRAPPER, INTEGER_BITS = "revc$wrapper", 32
OUTPUTS = ("Y", "RD_DATA")
STATEFUL = {"dff": "a flip-flop", r"^\$_?ff": "a flip-flop", r"latch|^\$_?sr": "a latch"}


class Cell(NamedTuple):
    kind: str
    parameters: dict[str, str]
    nets: dict[str, list[Net]]
    span: Span | None

    def number(self, name: str) -> int:
        return int(self.parameters.get(name, "0").replace("x", "0") or "0", 2)

    @property
    def driven(self) -> list[Net]:
        return [net for port in OUTPUTS for net in self.nets.get(port, ())]

    @property
    def read(self) -> list[Net]:
        return [net for port, nets in self.nets.items() if port not in OUTPUTS for net in nets]


class Top(NamedTuple):
    name: str
    ports: list[tuple[Register, list[Net]]]
    """The inputs, and then the outputs."""
    cells: list[Cell]
    is_ordered: bool
    """False if a cell reads its own result, though perhaps no single bit does."""


def top_of(design: Design, script: str, entry: str | None, parameters: Mapping[str, Any]) -> Top:
    written, flat = design.read(script)
    name = _choose(design, written, entry)
    module = flat[name]
    if parameters:
        written, flat = design.read(script, _wrapper(name, written[name], parameters))
        [instance] = written[WRAPPER]["cells"].values()
        module = flat[instance["type"]]

    def span_of(item: dict[str, Any]) -> Span | None:
        return design.span_of(item["attributes"].get("src", ""))

    cells = [
        Cell(c["type"], c["parameters"], c["connections"], span_of(c))
        for c in module["cells"].values()
    ]
    for cell in cells:
        _check_is_combinational(cell)
    ports = []
    for port, about in module["ports"].items():
        if about["direction"] == "inout":
            hint = "split it into an input and an output"
            raise RevcError(
                f"the port `{port}` goes both ways", span_of(module["netnames"][port]), hint
            )
        is_out = about["direction"] == "output"
        ports.append(
            (
                Register(port, len(about["bits"]), bool(about.get("signed")), out=is_out),
                about["bits"],
            )
        )
    ports.sort(key=lambda port: port[0].out)
    if not any(register.out for register, _ in ports):
        raise RevcError(
            f"`{name}` has no outputs", span_of(module), "check that it is the top module"
        )
    wires = {
        net: (wire, span_of(about))
        for wire, about in sorted(module["netnames"].items())
        for net in about["bits"]
    }
    _check_drivers(ports, cells, wires)
    return Top(name, ports, *_ordered(cells))


def _choose(design: Design, modules: Modules, entry: str | None) -> str:
    used = {cell["type"] for module in modules.values() for cell in module["cells"].values()}
    used |= {name.split("\\")[1] for name in used if name.startswith("$paramod")}
    names = [name for name in modules if not name.startswith("$")]
    if not names:
        raise RevcError(f"{design.source.name} has no module", hint="check that the file is whole")
    tops = [name for name in names if name not in used] or names
    choices = f"choose one with `--entry`: {', '.join(tops)}"
    if entry is None and len(tops) > 1:
        raise UsageError(f"{design.source.name} has several top modules", hint=choices)
    if entry is not None and entry not in names:
        raise UsageError(
            f"{design.source.name} has no module `{entry}`",
            hint=did_you_mean(entry, names, choices),
        )
    return entry or tops[0]


def _wrapper(name: str, module: dict[str, Any], parameters: Mapping[str, Any]) -> str:
    """Verilog that sets a module's parameters. It holds only names that Yosys found in the file."""
    known, settings = module.get("parameter_default_values", {}), []
    for parameter, value in parameters.items():
        if parameter not in known:
            hint = did_you_mean(parameter, known, f"it has {', '.join(known) or 'none'}")
            raise UsageError(f"`{name}` has no parameter `{parameter}`", hint=hint)
        if not isinstance(value, int):
            raise UsageError(f"the parameter `{parameter}` takes a whole number", hint="round it")
        width = max(INTEGER_BITS, value.bit_length() + 1)
        settings.append(f".\\{parameter} ({width}'sh{value % (1 << width):x})")
    return f"module {WRAPPER}; \\{name} #({', '.join(settings)}) top(); endmodule"


def _check_is_combinational(cell: Cell) -> None:
    if not cell.kind.startswith("$"):
        raise RevcError(
            f"the module `{cell.kind}` is not defined",
            cell.span,
            "define it, or `include` its file",
        )
    for pattern, what in STATEFUL.items():
        if re.search(pattern, cell.kind.lower()):
            raise sequential(what, cell.span)
    if cell.kind.startswith("$mem") and (cell.number("WR_PORTS") or cell.number("RD_CLK_ENABLE")):
        raise sequential("a memory that is written or clocked", cell.span)


def _check_drivers(
    ports: list[tuple[Register, list[Net]]],
    cells: list[Cell],
    wires: dict[Net, tuple[str, Span | None]],
) -> None:
    driven: set[Net] = {"0", "1"}
    for net in [x for r, nets in ports if not r.out for x in nets] + [
        x for c in cells for x in c.driven
    ]:
        if net in driven:
            name, span = wires.get(net, ("a signal", None))
            raise RevcError(f"`{name}` is driven twice", span, "remove one of its assignments")
        driven.add(net)
    for net in [x for r, nets in ports if r.out for x in nets] + [x for c in cells for x in c.read]:
        if isinstance(net, int) and net not in driven:
            name, span = wires.get(net, ("a signal", None))
            raise RevcError(
                f"nothing drives `{name}`", span, "assign all of its bits, or make it an input"
            )


def _ordered(cells: list[Cell]) -> tuple[list[Cell], bool]:
    driver = {net: i for i, cell in enumerate(cells) for net in cell.driven}
    needs = {
        i: sorted({driver[x] for x in cell.read if x in driver}) for i, cell in enumerate(cells)
    }
    try:
        return [cells[i] for i in TopologicalSorter(needs).static_order()], True
    except CycleError:
        return cells, False
