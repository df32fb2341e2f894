"""Loading what is to be compiled."""

from __future__ import annotations

import os
from collections.abc import Mapping
from fractions import Fraction
from functools import partial
from math import isfinite
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any

from revc.elaborate.guesser import guesser
from revc.elaborate.program import defined_constants, elaborate
from revc.errors import RevcError, UsageError
from revc.files import source_of
from revc.frontends.rev import tree
from revc.frontends.rev.effects import names_in
from revc.frontends.rev.janus import DEFAULT_WIDTH, parse_janus
from revc.frontends.rev.mathematics import Real
from revc.frontends.rev.modules import entry_point, load
from revc.limits import Limits, collector_paused
from revc.loading.hardware import load_netlist, load_verilog
from revc.loading.program import LoadedProgram
from revc.loading.sources import KINDS, NETLISTS, VERILOG, is_text, kind_of, locate, read_source

if TYPE_CHECKING:
    from revc.reference.outcome import Outcome

CONDITIONALS = ("control", "swap")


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
    kind = kind_of(path, limits) if path else ".rev"
    if oracle and kind != ".cnf":
        raise UsageError("`--oracle` is for `.cnf` files", hint="in a `.rev` file, write `phase`")
    if kind in (*NETLISTS, ".cnf") and (entry or defines or width):
        message = "a netlist has no routines, constants or widths to choose"
        raise UsageError(message, hint="leave those options out")
    defines = {
        name: value if kind in VERILOG and isinstance(value, str) else _as_constant(name, value)
        for name, value in defines.items()
    }
    if width is not None and kind != ".j":
        raise UsageError("`--width` is for `.j` files", hint="set a generic width with `-D n=…`")
    if path and kind in NETLISTS:
        return load_netlist(path, limits)
    if path and kind in VERILOG:
        return load_verilog(path, entry, defines, limits)
    with limits.stack():
        module = (
            _parse(path, kind, width, oracle, limits)
            if path
            else load(source_of("<source>", str(given)), None, limits)
        )
        routine = entry_point(module, entry)
        swaps = conditionals == "swap"
        guesses = guesser(defined_constants(module, defines), limits)
        elaborated = partial(
            elaborate, module, routine, defines, limits, swaps, inlining, guesses=guesses
        )
        diagrams, registers, lean = elaborated()

    def reference(*arguments: Any, **options: Any) -> Outcome:
        from revc.reference.program import Program

        return Program(module, routine, defines, registers, limits, guesses)(*arguments, **options)

    under_control = partial(elaborated, is_controlled=True)
    return LoadedProgram(routine.name, diagrams, registers, reference, limits, lean, under_control)


def routines_of(given: Path, limits: Limits) -> dict[str, set[str]]:
    """A `.rev` file's public routines, each with the names that `-D` might set for it."""
    path = locate(given)
    if (kind := kind_of(path, limits)) in KINDS[1:]:
        return {}
    with limits.stack():
        module = _parse(path, kind, None, False, limits)
    return {
        name: {*module.constants, *(x for p in routine.parameters for x in (p.name, *names_in(p)))}
        for name, routine in module.routines.items()
        if not name.startswith("_")
    }


def _parse(path: Path, kind: str, width: int | None, oracle: bool, limits: Limits) -> tree.Module:
    """A file of an unknown kind is taken for `.rev`."""
    try:
        source = read_source(path, limits)
        if kind == ".j":
            return parse_janus(source, width or DEFAULT_WIDTH, limits)
        if kind == ".cnf":
            from revc.frontends.netlist.dimacs import as_source

            source = as_source(source, oracle, limits)
        return load(source, path, limits)
    except RevcError as error:
        if kind not in KINDS:
            error.hint = f"{path.name} was read as `.rev` source; revc reads {', '.join(KINDS)}"
        raise


def _as_constant(name: str, value: object) -> Any:
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return value
    if isinstance(value, float | Fraction) and isfinite(value):
        return Real(Fraction(value))
    if isinstance(value, list | tuple | range) or hasattr(value, "tolist"):
        return [_as_constant(name, part) for part in value]  # type: ignore[attr-defined]
    raise UsageError(f"`{name}` must be defined as a number or a list of them")
