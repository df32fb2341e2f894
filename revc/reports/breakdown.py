"""Where the Toffolis go, and what is alive at the peak. The parts add up to the totals."""

from __future__ import annotations

from collections import Counter
from itertools import chain, repeat
from typing import Any

from revc.errors import Source, Span
from revc.mdd.bits import TRUE
from revc.mdd.paths import mutation_paths
from revc.mdd.view import captions, variable_names
from revc.planning.game.rules import Step
from revc.reports.call_tree import branches, shares_of
from revc.reports.critical_path import Line, toffolis_on_critical_path
from revc.synthesis.emitted import Emitted

Table = list[dict[str, Any]]


def sizes(emitted: Emitted) -> list[tuple[str, int]]:
    return [(register.name, register.size) for register in emitted.layout.registers]


def toffolis_by_line(emitted: Emitted) -> dict[tuple[Source, int], int]:
    found = {line: count for line, count in shares_of(emitted).lines.items() if line}
    return dict(sorted(found.items(), key=lambda item: (item[0][0].name, item[0][1])))


def by_line(emitted: Emitted, critical: bool = False) -> Table:
    """A temporary that is folded into its only user counts towards that user's line."""
    on_path = toffolis_on_critical_path(emitted) if critical else None

    def row(name: str, line: Line, count: int, text: str) -> dict[str, Any]:
        depth = {} if on_path is None else {"toffoli_depth": on_path[line]}
        return {"line": name, "toffoli": count} | depth | {"source": text}

    rows = [
        row(f"{source.name}:{line}", (source, line), count, source.line(line).strip())
        for (source, line), count in toffolis_by_line(emitted).items()
        if count
    ]
    rest = emitted.layout.top.block.toffoli - sum(found["toffoli"] for found in rows)
    return rows + [row("(no line)", None, rest, "")] * bool(rest)


def by_procedure(emitted: Emitted) -> Table:
    """`toffoli` is a routine's own, and `with_calls` adds those of the routines that it calls."""
    shares = shares_of(emitted)
    return [
        {"procedure": name, "toffoli": shares.own[name], "with_calls": n}
        for name, n in shares.with_calls.most_common()
    ]


def call_tree(emitted: Emitted) -> Table:
    """The same for each chain of calls. `runs` is None where the calls are inlined."""
    shares = shares_of(emitted)
    return [
        {
            "path": list(path),
            "runs": shares.runs.get(path, 1 if len(path) == 1 else None),
            "toffoli": shares.paths[path],
            "with_calls": whole,
        }
        for path, whole in branches(shares)
    ]


def indented(tree: Table) -> Table:
    return [
        {
            "procedure": "  " * (len(row["path"]) - 1) + row["path"][-1],
            "runs": row["runs"] or "inlined",
        }
        | {column: row[column] for column in ("toffoli", "with_calls")}
        for row in tree
    ]


def at_peak(emitted: Emitted) -> Table:
    events = emitted.events
    peak = max(range(len(events)), key=lambda time: events[time].qubits, default=-1)
    done: set[int] = set()
    for event in events[: peak + 1]:
        done ^= {event.node}
    if events and _frees_wires(emitted, peak):
        done ^= {events[peak].node}

    alive = Counter(_holders(emitted, done).values())
    alive["(workspace)", ""] = emitted.layout.qubits - alive.total()
    return [{"value": name, "qubits": n, "from": place} for (name, place), n in alive.items() if n]


def _holders(emitted: Emitted, done: set[int]) -> dict[int, tuple[str, str]]:
    """For each live bit, its value's name and where that began. A register may have lent some."""
    diagram, registers = emitted.diagram, sizes(emitted)
    names, titles = variable_names(diagram, registers), captions(diagram, registers)
    inputs = [(name, "input") for name, size in registers for _ in range(size)]
    holders = {x >> 1: holder for x, holder in zip(diagram.inputs, inputs, strict=True) if x > TRUE}
    for first, *rest in mutation_paths(diagram):
        own = names[first] or f"({titles[first]})", _place(diagram.nodes[first].origin.span)
        for node in [diagram.nodes[position] for position in (first, *rest) if position in done]:
            freed = [holders.pop(bit, own) for bit in sorted(node.consumes)]
            holders.update(zip(sorted(node.produces), chain(freed, repeat(own)), strict=False))
    return holders


def _frees_wires(emitted: Emitted, time: int) -> bool:
    step, position, *_ = emitted.events[time]
    return (emitted.diagram.nodes[position].growth > 0) == (step in (Step.REMOVE, Step.GHOST))


def _place(span: Span | None) -> str:
    return f"{span.source.name}:{span.line}" if span else ""
