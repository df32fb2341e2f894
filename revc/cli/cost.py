"""Print the circuit's cost, where it goes, or how it grows."""

from __future__ import annotations

import argparse
import json
import re
from dataclasses import asdict
from typing import Any

from revc.cli import options, tables
from revc.cli.sweeps import swept
from revc.errors import UsageError
from revc.planning.meter import Stop
from revc.progress import stage
from revc.reports import breakdown

SWEEP = re.compile(r"\s*(\w+)\s*=\s*([0-9]{1,9})\.\.([0-9]{1,9})(?::([0-9]{1,9}))?\s*")
COUNTS = ("qubits", "toffoli", "t_count", "cnot", "measurements")
MOST_SIZES = 10_000
STOPS = {
    Stop.FINISHED: "The search ran to its end",
    Stop.TIME_LIMIT: "The time limit ended the search",
    Stop.INTERRUPTED: "Ctrl-C ended the search",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_shared(parser)
    views = parser.add_mutually_exclusive_group()
    views.add_argument(
        "--by", choices=("line", "procedure"), help="where the Toffolis and qubits go"
    )
    views.add_argument(
        "--formula", metavar="NAME", help="fit closed forms in this constant or width"
    )
    views.add_argument("--explain", action="store_true", help="why the program got this circuit")
    parser.add_argument(
        "--critical",
        action="store_true",
        help="with `--by line`, each line's share of the Toffoli depth",
    )
    parser.epilog = "-D n=8..64 gives a table, and -D n=8..64:8 takes steps of 8."
    tables.add_styles(parser)


def run(arguments: argparse.Namespace) -> None:
    name, sizes = _take_sweep(arguments)
    if arguments.critical and arguments.by != "line":
        raise UsageError("the critical path is shown line by line", hint="add `--by line`")
    if arguments.formula:
        if name not in (None, arguments.formula):
            raise UsageError(f"the range is of `{name}`", hint=f"write `--formula {name}`")
        _formulas(arguments, sizes)
    elif name and sizes:
        if arguments.by or arguments.explain:
            option = "--by" if arguments.by else "--explain"
            raise UsageError(f"`{option}` describes one circuit", hint=f"give `{name}` one value")
        rows = [{name: size} | row for size, row in swept(arguments, name, sizes).items()]
        print(tables.render(rows, arguments.style), end="")
    elif arguments.by:
        _breakdown(arguments)
    else:
        _figures(arguments)


def _figures(arguments: argparse.Namespace) -> None:
    if arguments.explain and arguments.style == "csv":
        raise UsageError("an explanation is no single table", hint="use `--json`, or no style")
    circuit, why = options.explained(arguments, is_wanted=arguments.explain)
    with stage("counting"):
        figures = circuit.cost.as_dict() if arguments.style == "json" else circuit.cost._flat()
    if arguments.style == "json":
        print(json.dumps(figures | ({"explain": why} if why else {})))
    elif arguments.style:
        print(tables.render([figures], arguments.style), end="")
    else:
        options.print_figures(figures)
        if why:
            _print_explanation(why)


def _print_explanation(why: dict[str, Any]) -> None:
    rows = []
    for routine in why["routines"]:
        rows.append({key: cell for key, cell in routine.items() if key != "runners_up"})
        rows += [{"routine": "  or"} | runner_up for runner_up in routine["runners_up"]]
    times = [{"stage": stage, "seconds": f"{spent:.2f}"} for stage, spent in why["seconds"].items()]
    for table in filter(None, (rows, times)):
        print("\n" + tables.render(table, None), end="")
    recalled = f", with {why['cache_hits']:,} results from the cache" * bool(why["cache_hits"])
    print(f"\n{STOPS[why['stopped']]}{recalled}")


def _take_sweep(arguments: argparse.Namespace) -> tuple[str | None, range | None]:
    sweeps = [found for word in arguments.defines if (found := SWEEP.fullmatch(word))]
    if not sweeps:
        return None, None
    if len(sweeps) > 1:
        raise UsageError("only one `-D` can be a range", hint="give the others one value each")
    arguments.defines.remove(sweeps[0][0])
    name, first, last, step = sweeps[0].groups("1")
    sizes = range(int(first), int(last) + 1, int(step)) if int(step) else range(0)
    if not 0 < len(sizes) <= MOST_SIZES:
        hint = f"write it like `{name}=8..64` or `{name}=8..64:8`"
        raise UsageError(
            f"the range of `{name}` must have from 1 to {MOST_SIZES:,} values", hint=hint
        )
    return name, sizes


def _formulas(arguments: argparse.Namespace, given: range | None) -> None:
    from revc.reports.formula import growth, sizes_for

    name = arguments.formula
    counts = swept(arguments, name, sizes_for(given), COUNTS)
    fits = {
        figure: growth(name, {n: row[figure] for n, row in counts.items()}) for figure in COUNTS
    }
    if arguments.style == "json":
        print(json.dumps({figure: asdict(fit) for figure, fit in fits.items()}))
        return
    rows = [
        {
            "figure": figure,
            "formula": str(fit),
            "fitted at": _listed(fit.fitted),
            "checked at": _listed(fit.checked),
        }
        for figure, fit in fits.items()
    ]
    print(tables.render(rows, arguments.style), end="")


def _listed(sizes: list[int]) -> str:
    runs: list[list[int]] = []
    for size in sizes:
        if runs and runs[-1][-1] == size - 1:
            runs[-1][1:] = [size]
        else:
            runs.append([size])
    return " ".join("..".join(map(str, run)) for run in runs)


def _breakdown(arguments: argparse.Namespace) -> None:
    emitted = options.compiled(arguments)._emitted
    critical = arguments.critical
    with stage("counting"):
        parts = (
            breakdown.by_line(emitted, critical)
            if arguments.by == "line"
            else breakdown.by_procedure(emitted)
        )
        peak = breakdown.at_peak(emitted)
    toffoli, qubits = emitted.layout.top.block.toffoli, emitted.layout.qubits
    tree = {"tree": breakdown.call_tree(emitted)} if arguments.by == "procedure" else {}
    if arguments.style == "json":
        print(
            json.dumps({"toffoli": toffoli, "qubits": qubits, "parts": parts, "peak": peak} | tree)
        )
    elif arguments.style:
        print(tables.render(parts, arguments.style), end="")
    else:
        parts = breakdown.indented(tree["tree"]) if tree else parts
        total = {arguments.by: "total", "toffoli": toffoli}
        total |= {"toffoli_depth": sum(part["toffoli_depth"] for part in parts)} if critical else {}
        print(tables.render([*parts, total], None))
        print(
            tables.render([*peak, {"value": "total at the peak", "qubits": qubits}], None), end=""
        )
