"""Loading what is to be compiled."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from math import isfinite
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any

from revc.circuit.registers import Register
from revc.elaborate.guesser import guesser
from revc.elaborate.program import defined_constants, elaborate
from revc.errors import RevcError, Source, UsageError, did_you_mean
from revc.files import decode, read_bytes, source_of
from revc.limits import Limits, collector_paused
from revc.mdd.diagram import Diagram
from revc.netlist import SUFFIXES, is_netlist
from revc.syntax import tree
from revc.syntax.effects import names_in
from revc.syntax.janus import DEFAULT_WIDTH, parse_janus
from revc.syntax.mathematics import Real
from revc.syntax.modules import STDLIB, entry_point, library_modules, load

if TYPE_CHECKING:
    from revc.netlist.model import Netlist
    from revc.reference.machine import Domain
    from revc.reference.outcome import Outcome, Reference

VERILOG = (".v", ".sv")
KINDS = (".rev", ".j", *SUFFIXES, *VERILOG, ".cnf")
CONDITIONALS = ("control", "swap")


@dataclass(frozen=True)
class LoadedProgram:
    name: str
    diagrams: list[Diagram]
    """Of the same computation. If one has every call inlined, it is the last."""
    registers: list[Register]
    reference: Reference
    limits: Limits
    lean_diagrams: Callable[[], list[Diagram]] = list
    """More of them, which trade Toffolis for qubits."""


def locate(name: str | os.PathLike[str]) -> Path:
    """A file, or failing that a library module."""
    path = Path(name)
    if os.path.exists(path) and not os.path.isdir(path):
        return path
    modules = library_modules()
    if str(name) in modules:
        return STDLIB / f"{name}.rev"
    if os.path.isdir(path):
        raise UsageError(f"{path} is a folder", hint="name a file in it")
    nearby = [str(p) for p in path.parent.glob("*.*")] if os.path.isdir(path.parent) else []
    hint = did_you_mean(str(name), modules + nearby, f"the library has {', '.join(modules)}")
    raise UsageError(f"there is no file or library module `{name}`", hint=hint)


def is_text(given: str | os.PathLike[str]) -> bool:
    """Whether a string is a program, and not the name of one."""
    return isinstance(given, str) and ("\n" in given or "(" in given) and not os.path.exists(given)


@collector_paused()
def load_program(
    given: str | os.PathLike[str],
    entry: str | None,
    defines: Mapping[str, Any],
    width: int | None,
    limits: Limits,
    conditionals: str = "control",
    inlining: str = "auto",
    oracle: bool = False,
) -> LoadedProgram:
    if conditionals not in CONDITIONALS:
        raise UsageError(f"conditionals cannot be `{conditionals}`", hint="use `control` or `swap`")
    path = None if is_text(given) else locate(given)
    suffix = path.suffix.lower() if path else ".rev"
    if oracle and suffix != ".cnf":
        raise UsageError("`--oracle` is for `.cnf` files", hint="in a `.rev` file, write `phase`")
    if path and suffix in VERILOG:
        if defines or width:
            hint = "set the top module's parameters in the file"
            raise UsageError("Verilog takes no `-D` or `--width`", hint=hint)
        return _load_verilog(path, entry, limits)
    if suffix in (*SUFFIXES, ".cnf") and (entry or defines or width):
        message = "a netlist has no routines, constants or widths to choose"
        raise UsageError(message, hint="leave those options out")
    if path and is_netlist(path):
        return _load_netlist(path, limits)
    defines = {name: _plain(name, value) for name, value in defines.items()}
    if width is not None and suffix != ".j":
        raise UsageError("`--width` is for `.j` files", hint="set a generic width with `-D n=…`")
    with limits.stack():
        module = (
            _parse(path, width, oracle, limits)
            if path
            else load(source_of("<source>", str(given)), None, limits)
        )
        routine = entry_point(module, entry)
        swaps = conditionals == "swap"
        diagrams, registers, lean = elaborate(module, routine, defines, limits, swaps, inlining)

    guesses = guesser(defined_constants(module, defines), limits)

    def reference(*arguments: Any, **options: Any) -> Outcome:
        from revc.reference.program import Program

        return Program(module, routine, defines, registers, limits, guesses)(*arguments, **options)

    return LoadedProgram(routine.name, diagrams, registers, reference, limits, lean)


def routines_of(given: Path, limits: Limits) -> dict[str, set[str]]:
    """A `.rev` file's public routines, each with the names that `-D` might set for it."""
    path = locate(given)
    if path.suffix.lower() in KINDS[1:]:
        return {}
    with limits.stack():
        module = _parse(path, None, False, limits)
    return {
        name: {*module.constants, *(x for p in routine.parameters for x in (p.name, *names_in(p)))}
        for name, routine in module.routines.items()
        if not name.startswith("_")
    }


def read_gates(path: Path, limits: Limits, entry: str | None = None) -> Netlist:
    """A netlist as its file has it, or Verilog as Yosys maps it."""
    if path.suffix.lower() not in VERILOG:
        from revc.netlist.readers import read_netlist

        return read_netlist(path, limits)
    from revc.verilog import gates, top, yosys

    design = yosys.Design(path, _read(path, limits))
    return gates.as_netlist(top.top_of(design, yosys.AS_GATES, entry), limits)


def _parse(path: Path, width: int | None, oracle: bool, limits: Limits) -> tree.Module:
    """A file of an unknown kind is taken for `.rev`."""
    suffix = path.suffix.lower()
    try:
        source = _read(path, limits)
        if suffix == ".j":
            return parse_janus(source, width or DEFAULT_WIDTH, limits)
        if suffix == ".cnf":
            from revc.netlist.dimacs import as_source

            source = as_source(source, oracle, limits)
        return load(source, path, limits)
    except RevcError as error:
        if suffix not in KINDS:
            error.hint = f"{path.name} was read as `.rev` source; revc reads {', '.join(KINDS)}"
        raise


def _load_netlist(path: Path, limits: Limits, entry: str | None = None) -> LoadedProgram:
    from revc.netlist.lowering import in_its_own_shape, to_diagram

    netlist = read_gates(path, limits, entry)
    registers = [register for register, _ in netlist.registers()]
    reference, lean = _judge(lambda: netlist), cache(lambda: [in_its_own_shape(netlist)])
    return LoadedProgram(
        entry or path.stem, [to_diagram(netlist)], registers, reference, limits, lean
    )


def _load_verilog(path: Path, entry: str | None, limits: Limits) -> LoadedProgram:
    from revc.verilog import top, words, yosys

    found = top.top_of(yosys.Design(path, _read(path, limits)), yosys.AS_WORDS, entry)
    if not words.suits_words(found):
        return _load_netlist(path, limits, found.name)
    with limits.stack():
        module = words.as_module(found, limits)
        diagrams = elaborate(module, module.routines["main"], {}, limits).diagrams
    reference = _judge(cache(lambda: read_gates(path, limits, found.name)))
    return LoadedProgram(
        found.name, diagrams, [register for register, _ in found.ports], reference, limits
    )


def _judge(netlist: Callable[[], Netlist]) -> Reference:
    from revc.reference.outcome import Outcome

    def reference(
        domain: Domain, inputs: list[Any], only_preamble: bool = False, shortcuts: object = None
    ) -> Outcome:
        return Outcome(inputs if only_preamble else netlist().evaluate(domain, inputs), 0, [])

    return reference


def _read(path: Path, limits: Limits) -> Source:
    return decode(
        f"stdlib/{path.name}" if path.parent == STDLIB else str(path), read_bytes(path, limits)
    )


def _plain(name: str, value: object) -> Any:
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return value
    if isinstance(value, float | Fraction) and isfinite(value):
        return Real(Fraction(value))
    if isinstance(value, list | tuple | range) or hasattr(value, "tolist"):
        return [_plain(name, part) for part in value]  # type: ignore[attr-defined]
    raise UsageError(f"`{name}` must be defined as a number or a list of them")
