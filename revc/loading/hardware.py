"""Loading netlists and Verilog. Either is judged against its gates, before they are rewritten."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache, cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from revc.elaborate.program import elaborate
from revc.limits import Limits
from revc.loading.program import LoadedProgram
from revc.loading.sources import VERILOG, read_source

if TYPE_CHECKING:
    from revc.frontends.netlist.model import Netlist
    from revc.frontends.verilog.top import Assertion
    from revc.reference.machine import Domain
    from revc.reference.outcome import Outcome, Reference


Result = TypeVar("Result")


class _Once(Generic[Result]):
    """Work that is put off, but not past pickling: the copy may have no files and no Yosys."""

    def __init__(self, work: Callable[[], Result]) -> None:
        self._work = work

    @cached_property
    def _result(self) -> Result:
        return self._work()

    def __call__(self) -> Result:
        return self._result

    def __getstate__(self) -> dict[str, Result]:
        return {"_result": self._result}


def read_gates(path: Path, limits: Limits) -> Netlist:
    """A netlist as its file has it, or Verilog as Yosys maps it."""
    if path.suffix.lower() not in VERILOG:
        from revc.frontends.netlist.readers import read_netlist

        return read_netlist(path, limits)
    from revc.frontends.verilog import gates, top, yosys

    design = yosys.Design(path, read_source(path, limits), limits)
    return gates.as_gates(design, top.top_of(design, None, {})).outputs


def load_netlist(path: Path, limits: Limits) -> LoadedProgram:
    netlist = read_gates(path, limits)
    return _from_gates(path.stem, netlist, _judge(lambda: netlist), limits)


def load_verilog(
    path: Path, entry: str | None, parameters: Mapping[str, Any], limits: Limits
) -> LoadedProgram:
    from revc.frontends.verilog import gates, top, words, yosys

    design = yosys.Design(path, read_source(path, limits), limits)
    found = top.top_of(design, entry, parameters)
    mapped = _Once(lambda: gates.as_gates(design, found))
    if found.latches:
        mapped()  # which refuses those that can hold
    reference = _judge(lambda: mapped().outputs)
    if found.assertions:
        reference = _asserting(reference, found.assertions, lambda: mapped().assertions)
    cells = words.word_cells(found)
    if cells is None:
        return _from_gates(found.name, mapped().outputs, reference, limits)
    with limits.stack():
        module = words.as_module(found, cells, limits)
        diagrams = elaborate(module, module.routines["main"], {}, limits).diagrams
    if words.gates_may_win(cells):
        from revc.frontends.netlist.lowering import to_diagram

        diagrams = [to_diagram(mapped().outputs), *diagrams]
    registers = [register for register, _ in found.ports]
    return LoadedProgram(found.name, diagrams, registers, reference, limits)


def _from_gates(name: str, netlist: Netlist, reference: Reference, limits: Limits) -> LoadedProgram:
    from revc.frontends.netlist.lowering import in_its_own_shape, to_diagram

    registers = [register for register, _ in netlist.registers()]
    lean = cache(lambda: [in_its_own_shape(netlist)])
    return LoadedProgram(name, [to_diagram(netlist)], registers, reference, limits, lean)


def _judge(netlist: Callable[[], Netlist]) -> Reference:
    from revc.reference.outcome import Outcome

    def reference(
        domain: Domain, inputs: list[Any], only_preamble: bool = False, shortcuts: object = None
    ) -> Outcome:
        return Outcome(inputs if only_preamble else netlist().evaluate(domain, inputs), 0, [])

    return reference


def _asserting(
    judge: Reference, assertions: list[Assertion], netlist: Callable[[], Netlist]
) -> Reference:
    """The netlist has the same inputs, and then a bit that says where each assertion is broken."""
    from revc.reference.machine import Cell, Failure

    def reference(
        domain: Domain, inputs: list[Any], only_preamble: bool = False, shortcuts: object = None
    ) -> Outcome:
        given = len(netlist().registers()) - len(assertions)
        broken = netlist().evaluate(domain, inputs[:given] + [0] * len(assertions))[given:]
        failures = [
            Failure(Cell(where), span, "this assertion fails", is_precondition)
            for (_, span, is_precondition), where in zip(assertions, broken, strict=True)
            if is_precondition or not only_preamble
        ]
        failures.sort(key=lambda failure: (not failure.is_precondition, failure.span.start))
        return judge(domain, inputs, only_preamble)._replace(failures=failures)

    return reference
