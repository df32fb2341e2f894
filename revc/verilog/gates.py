"""A design as single gates, which is what its circuit is judged against."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from revc.errors import RevcError
from revc.netlist.model import LogicGate, Netlist, Port
from revc.verilog.top import Net, top_of
from revc.verilog.yosys import AS_GATES, Design

CUBES = {
    "$_NOT_": ("0",),
    "$_AND_": ("11",),
    "$_OR_": ("1-", "-1"),
    "$_MUX_": ("1-0", "-11"),
    "$_XOR_": None,
    "$_XNOR_": None,
}


def as_netlist(design: Design, entry: str | None, parameters: Mapping[str, Any]) -> Netlist:
    top = top_of(design, AS_GATES, entry, parameters)
    netlist = Netlist(
        design.limits, buses=[(register, list(map(_signal, nets))) for register, nets in top.ports]
    )
    for register, nets in top.ports:
        ports = netlist.outputs if register.out else netlist.inputs
        ports += [Port(f"{register.name}[{i}]", _signal(net)) for i, net in enumerate(nets)]
    netlist.add(LogicGate("zero", (), ()))
    netlist.add(LogicGate("one", (), ("",)))
    for cell in top.cells:
        if cell.kind not in CUBES:
            raise RevcError(
                f"Yosys cannot turn its cell `{cell.kind}` into gates",
                cell.span,
                "write it with other operators",
            )
        inputs = tuple([_signal(cell.nets[port][0]) for port in "ABS" if port in cell.nets])
        netlist.add(
            LogicGate(
                _signal(cell.driven[0]), inputs, CUBES[cell.kind], cell.kind == "$_XNOR_", cell.span
            )
        )
    return netlist.finish(top.name)


def _signal(net: Net) -> str:
    return f"n{net}" if isinstance(net, int) else "one" if net == "1" else "zero"
