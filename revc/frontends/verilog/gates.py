"""A design as single gates, which is what its circuit is judged against."""

from __future__ import annotations

import json
import re
from dataclasses import replace
from typing import Any, NamedTuple

from revc.circuit.registers import Register
from revc.errors import Span
from revc.frontends.netlist.model import LogicGate, Netlist, Port, sequential
from revc.frontends.netlist.satisfying import can_be_true
from revc.frontends.verilog.cells import Builder, Cell, Net, cone, constant, refusal
from revc.frontends.verilog.top import Top
from revc.frontends.verilog.yosys import Design

AS_GATES = "techmap; setundef -zero; opt_expr -keepdc; opt_clean"
CUBES = {
    "$_BUF_": ("1",),
    "$_NOT_": ("0",),
    "$_AND_": ("11",),
    "$_OR_": ("1-", "-1"),
    "$_MUX_": ("1-0", "-11"),
    "$_XOR_": None,
    "$_XNOR_": None,
}
ORIGIN = re.compile(r"revc-cell-(\d+)")
"""Stands for a place in the source, and Yosys hands it down from a cell to its gates."""


class Gates(NamedTuple):
    outputs: Netlist
    assertions: Netlist
    """From the same inputs to a bit for each assertion, which is 1 where it is broken."""


def as_gates(design: Design, top: Top) -> Gates:
    """Refuses a latch that can hold."""
    ports = {
        "inputs": top.inputs,
        "outputs": top.outputs,
        "broken": [assertion.broken for assertion in top.assertions],
        "holding": [net for net, _ in top.latches],
    }
    cells, signals = _mapped(design, _without_tables(top), ports)

    def netlist(port: str, registers: list[Register]) -> Netlist:
        found = Netlist(design.limits)
        found.buses = []
        for register in [r for r, _ in top.ports if not r.out] + registers:
            own = found.outputs if register.out else found.inputs
            nets = signals[port if register.out else "inputs"][len(own) :][: register.width]
            own += [Port(f"{register.name}[{i}]", _signal(net)) for i, net in enumerate(nets)]
            found.buses.append((register, list(map(_signal, nets))))
        found.add(LogicGate("zero", (), ()))
        found.add(LogicGate("one", (), ("",)))
        for cell in cone(cells, signals[port]):
            found.add(_gate(cell))
        return found.finish(top.name) if registers else replace(found, gates={})

    def bits(port: str) -> Netlist:
        return netlist(port, [Register(port, 1, out=True)] * len(ports[port]))

    if top.latches:
        for (_, span), holds in zip(top.latches, can_be_true(bits("holding")), strict=True):
            if holds:
                raise sequential("a latch", span)
    return Gates(netlist("outputs", [r for r, _ in top.ports if r.out]), bits("broken"))


def _mapped(
    design: Design, cells: list[Cell], ports: dict[str, list[Net]]
) -> tuple[list[Cell], dict[str, list[Net]]]:
    """Yosys's gates for these cells, and the ports in its new numbering."""
    module: dict[str, Any] = {"ports": {}, "cells": {}}
    for name, nets in ports.items():
        if nets:
            direction = "input" if name == "inputs" else "output"
            module["ports"][name] = {"direction": direction, "bits": nets}
    for i, cell in enumerate(cells):
        module["cells"][f"$cell{i:08}"] = {
            "type": cell.kind,
            "parameters": {name: int(value) for name, value in cell.parameters.items()},
            "attributes": {"src": f"revc-cell-{i}"},
            "connections": cell.nets,
        }
    text = json.dumps({"modules": {"top": module}})
    mapped = design.run("json", AS_GATES, text).modules["top"]

    def span_of(gate: dict[str, Any]) -> Span | None:
        found = ORIGIN.search(gate["attributes"].get("src", ""))
        return cells[int(found[1])].span if found else None

    gates = [Cell(x["type"], {}, x["connections"], span_of(x)) for x in mapped["cells"].values()]
    return gates, {name: mapped["ports"][name]["bits"] if ports[name] else [] for name in ports}


def _without_tables(top: Top) -> list[Cell]:
    """Each becomes a tree of choices, from the lowest bit of its index up."""
    builder = Builder([*top.inputs, *(net for cell in top.cells for net in cell.driven)])
    for cell in top.cells:
        if cell.entries is None:
            builder.cells.append(cell)
            continue
        width = len(cell.driven)
        level = {index: constant(entry, width) for index, entry in cell.entries.items()}
        zero = constant(0, width)
        for bit in cell.nets["A"]:
            pairs = {i >> 1: (level.get(i & ~1, zero), level.get(i | 1, zero)) for i in level}
            level = {
                i: a if a == b else builder.add("$mux", width, cell.span, A=a, B=b, S=[bit])
                for i, (a, b) in pairs.items()
            }
        builder.connect(level.get(0, zero), cell.driven, cell.span)
    return builder.cells


def _gate(cell: Cell) -> LogicGate:
    if cell.kind not in CUBES:
        raise refusal(cell.kind, cell.span)
    inputs = tuple([_signal(cell.nets[port][0]) for port in "ABS" if port in cell.nets])
    name, inverted = _signal(cell.driven[0]), cell.kind == "$_XNOR_"
    return LogicGate(name, inputs, CUBES[cell.kind], inverted, cell.span)


def _signal(net: Net) -> str:
    return f"n{net}" if isinstance(net, int) else "one" if net == "1" else "zero"
