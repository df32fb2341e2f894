"""Loading netlists and Verilog. Either is judged against its gates, before they are rewritten."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from revc.elaborate.program import elaborate
from revc.limits import Limits
from revc.pipeline.loaded import LoadedProgram
from revc.pipeline.sources import VERILOG, read_source

if TYPE_CHECKING:
    from revc.netlist.model import Netlist
    from revc.reference.machine import Domain
    from revc.reference.outcome import Reference


def read_gates(path: Path, limits: Limits) -> Netlist:
    """A netlist as its file has it, or Verilog as Yosys maps it."""
    if path.suffix.lower() not in VERILOG:
        from revc.netlist.readers import read_netlist

        return read_netlist(path, limits)
    from revc.verilog import gates, yosys

    return gates.as_netlist(yosys.Design(path, read_source(path, limits), limits), None, {})


def load_netlist(path: Path, limits: Limits) -> LoadedProgram:
    return _from_gates(path.stem, read_gates(path, limits), limits)


def load_verilog(
    path: Path, entry: str | None, parameters: Mapping[str, Any], limits: Limits
) -> LoadedProgram:
    from revc.verilog import gates, top, words, yosys

    design = yosys.Design(path, read_source(path, limits), limits)
    found = top.top_of(design, yosys.AS_WORDS, entry, parameters)
    netlist = cache(lambda: gates.as_netlist(design, found.name, parameters))
    if not words.suits_words(found):
        return _from_gates(found.name, netlist(), limits)
    with limits.stack():
        module = words.as_module(found, limits)
        diagrams = elaborate(module, module.routines["main"], {}, limits).diagrams
    if words.gates_may_win(found):
        from revc.netlist.lowering import to_diagram

        diagrams = [to_diagram(netlist()), *diagrams]
    registers = [register for register, _ in found.ports]
    return LoadedProgram(found.name, diagrams, registers, _judge(netlist), limits)


def _from_gates(name: str, netlist: Netlist, limits: Limits) -> LoadedProgram:
    from revc.netlist.lowering import in_its_own_shape, to_diagram

    registers = [register for register, _ in netlist.registers()]
    reference, lean = _judge(lambda: netlist), cache(lambda: [in_its_own_shape(netlist)])
    return LoadedProgram(name, [to_diagram(netlist)], registers, reference, limits, lean)


def _judge(netlist: Callable[[], Netlist]) -> Reference:
    from revc.reference.outcome import Outcome

    def reference(
        domain: Domain, inputs: list[Any], only_preamble: bool = False, shortcuts: object = None
    ) -> Outcome:
        return Outcome(inputs if only_preamble else netlist().evaluate(domain, inputs), 0, [])

    return reference
