"""The options that the commands share."""

import argparse
import contextlib
import json
import os
import re
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from revc.api import Circuit
from revc.circuit.cost import in_digits
from revc.cli.resources import resources_for
from revc.clock import polishing_within
from revc.elaborate.definitions import value_of
from revc.errors import RevcError, UsageError
from revc.files import check_writable, write_whole
from revc.limits import Limits
from revc.loading.load import CONDITIONALS, load_program
from revc.loading.program import LoadedProgram
from revc.loading.sources import VERILOG
from revc.pipeline.build import GATE_SETS, Request, check_precision, search_for
from revc.planning.planners.catalogue import PLANNERS
from revc.planning.resources import Resources
from revc.progress import stage
from revc.search.explanation import explanation
from revc.search.request import OBJECTIVES

NUMBER = re.compile(r"-?\w+")


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"`{text}` is not a positive whole number")
    return int(text)


def _count(text: str) -> int:
    return 0 if text == "0" else positive(text)


def _seconds(text: str) -> float:
    with contextlib.suppress(ValueError):
        if 0 < float(text) < 1e9:
            return float(text)
    raise argparse.ArgumentTypeError(f"`{text}` is not a positive number of seconds")


def add_search(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--planner", choices=PLANNERS, default="auto")
    add("--seed", type=int, default=0, help="for searches, samples and measurement outcomes")
    add("--time-limit", type=_seconds, metavar="SECONDS", help="stop then, or search until then")
    add("--jobs", type=positive, default=1, metavar="N", help="worker processes for searches")
    add("--scheduler", metavar="ADDRESS", help="run searches on a Dask cluster")
    add("--no-cache", dest="cache", action="store_false", help="neither read nor keep plans")
    add_limits(parser)


def add_limits(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--limit",
        dest="limits",
        metavar="NAME=N",
        action="append",
        default=[],
        help="raise a limit: file, nesting, width, size, constant or gates",
    )


def add_shared(parser: argparse.ArgumentParser) -> None:
    add_file(parser)
    add_choices(parser)


def add_file(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="a source, a netlist, Verilog, DIMACS, or a library module"
    )


def add_program(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--entry", metavar="NAME", help="the routine to compile (default: main, or the only one)")
    add(
        "-D",
        dest="defines",
        metavar="NAME=VALUE",
        action="append",
        default=[],
        help="set a constant, a generic width or a Verilog parameter",
    )
    add("--width", type=positive, help="the width of a .j file's variables (default: 4)")


def add_choices(parser: argparse.ArgumentParser) -> None:
    add_program(parser)
    add = parser.add_argument
    add(
        "--qubits",
        type=lambda text: text if text == "min" else positive(text),
        metavar="N|min",
        help="the fewest Toffolis on at most N qubits",
    )
    add("--measure", action="store_true", help="allow measurement-based uncomputation")
    add("--objective", choices=OBJECTIVES, default="toffoli", help="what to have the least of")
    add(
        "--depth",
        type=_count,
        metavar="D",
        help="the fewest Toffolis at a Toffoli depth of at most D",
    )
    add("--gates", choices=GATE_SETS, default="toffoli", help="the gate set")
    add("--precision", type=float, metavar="E", help="the total error of approximated rotations")
    add("--conditionals", choices=CONDITIONALS, default="control", help="how to run a branch")
    add("--oracle", action="store_true", help="mark a .cnf file's solutions by a phase")
    add("--routines", action="store_true", help="keep calls apart, and write each routine once")
    add_search(parser)


def assignments(words: Iterable[str], allow_text: bool = False) -> dict[str, Any]:
    """Words like `a=3`, `b=2**16-1` and `w=[1,2]`."""
    values = {}
    for word in words:
        name, equals, text = (part.strip() for part in word.partition("="))
        if not name or not equals:
            raise UsageError(f"`{word}` is not of the form NAME=VALUE", hint="write it like `a=3`")
        if name in values:
            raise UsageError(f"`{name}` is given twice", hint="keep one")
        values[name] = _value_or_text(name, text) if allow_text else _value(name, text)
    return values


def defines(arguments: argparse.Namespace) -> dict[str, Any]:
    file = Path(getattr(arguments, "file", ""))  # a notebook cell has none
    return assignments(arguments.defines, file.suffix.lower() in VERILOG)


def _value_or_text(name: str, text: str) -> Any:
    """A word needs no quotes, as the shell takes them off."""
    if quoted := re.fullmatch(r'"(.*)"', text, re.S):
        return quoted[1]
    try:
        return _value(name, text)
    except UsageError:
        if re.fullmatch(r"(?!\d)[\w./][\w./ -]*", text):
            return text
        raise


def _value(name: str, text: str) -> Any:
    with suppress(ValueError, RecursionError):
        if re.fullmatch(r"[\w\s,\[\]-]+", text):
            return json.loads(NUMBER.sub(lambda found: str(_integer(found[0])), text))
    try:
        return value_of(text, Limits())
    except RevcError as error:
        hint = "write a number like 3, 0x10, 2**255-19 or pi/8, or a list like [1,2]"
        raise UsageError(
            f"`{text}` is not a value for `{name}`: {error.message}", hint=hint
        ) from None


def _integer(text: str) -> int:
    return int(text, 10 if text.lstrip("-").isdecimal() else 0)


def limits(arguments: argparse.Namespace) -> Limits:
    return Limits.raised(assignments(arguments.limits))


def program(arguments: argparse.Namespace, text: str | None = None) -> LoadedProgram:
    with stage("elaborating"), polishing_within(arguments.time_limit):
        return load_program(
            text or Path(arguments.file),
            arguments.entry,
            defines(arguments),
            arguments.width,
            limits(arguments),
            arguments.conditionals,
            "routines" if arguments.routines else "auto",
            arguments.oracle,
        )


def request(arguments: argparse.Namespace) -> Request:
    return Request(
        arguments.planner,
        arguments.qubits,
        arguments.measure,
        arguments.objective,
        arguments.depth,
        arguments.gates,
    )


def compiled(arguments: argparse.Namespace, text: str | None = None) -> Circuit:
    return explained(arguments, text, is_wanted=False)[0]


def explained(
    arguments: argparse.Namespace, text: str | None = None, is_wanted: bool = True
) -> tuple[Circuit, dict[str, Any]]:
    with resources_for(arguments) as resources:
        return searched(arguments, resources, text, is_wanted)


def searched(
    arguments: argparse.Namespace,
    resources: Resources,
    text: str | None = None,
    explains: bool = False,
) -> tuple[Circuit, dict[str, Any]]:
    check_precision(arguments.precision, arguments.gates)
    with resources.meter.timing("loading"):
        loaded = program(arguments, text)
    search = search_for(loaded, request(arguments), resources)
    best = search.answer(explains=explains)
    with stage("building the circuit"):
        emitted, why = best.circuit, explanation(search, best) if explains else {}
        settings = arguments.gates, limits(arguments), arguments.routines, arguments.precision
        asked = search.request, arguments.time_limit
        return Circuit(loaded, emitted, arguments.seed, *settings, *asked), why


def add_output(parser: argparse.ArgumentParser, about: str) -> None:
    parser.add_argument("-o", "--output", metavar="OUT", type=Path, help=about)


def output(arguments: argparse.Namespace) -> Path | None:
    path: Path | None = arguments.output
    if path is None or str(path) == "-":
        return None
    if os.path.exists(path) and os.path.exists(arguments.file) and path.samefile(arguments.file):
        raise UsageError(
            f"writing to {path} would overwrite the source", hint="choose another name"
        )
    check_writable(path)  # before a long search, and not after it
    return path


def print_figures(figures: dict[str, int]) -> None:
    shown = {name: in_digits(count) for name, count in figures.items()}
    width = max(11, *map(len, shown.values()))
    for name, digits in shown.items():
        print(f"{name:<15}{digits:>{width}}")


def deliver(path: Path | None, data: bytes | str) -> None:
    if path:
        write_whole(path, [data])
    elif isinstance(data, str):
        sys.stdout.write(data)
    else:
        sys.stdout.buffer.write(data)


def add_points(parser: argparse.ArgumentParser, default: int) -> None:
    about = f"budgets to try for the trade-off (default: {default})"
    parser.add_argument("--points", type=positive, default=default, metavar="N", help=about)
