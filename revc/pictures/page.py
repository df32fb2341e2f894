"""HTML: the report, and what a notebook shows. Text from a source is always escaped."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from html import escape
from typing import Any

from matplotlib.figure import Figure
from pygments.token import Comment, Keyword, Number

from revc.circuit.cost import Cost, in_digits
from revc.circuit.flat import Layout
from revc.errors import Source
from revc.frontends.rev.highlighting import RevLexer
from revc.pictures.canvas import rendered
from revc.pictures.circuit import draw_circuit, is_small
from revc.pictures.diagram import draw_diagram
from revc.pictures.front import draw_front
from revc.pictures.plan import draw_plan
from revc.reports import breakdown
from revc.search.pareto import Point
from revc.synthesis.emitted import Emitted

MOST_LINES = 600
MOST_ROWS = 40
MOST_HIGHLIGHTED = 500_000
CLASSES = {Keyword.Type: "type", Keyword: "keyword", Comment: "comment", Number: "literal"}
STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1f2933; max-width: 1100px; margin: 2em auto; padding: 0 1em }
h2 { margin-top: 1.8em; border-bottom: 1px solid #e4e7eb }
table { border-collapse: collapse }
th, td { padding: .15em .8em; text-align: left }
td:first-child { white-space: pre }
th { color: #616e7c; font-weight: 500 }
.number { text-align: right; font-variant-numeric: tabular-nums }
.source { width: 100%; font: 13px/1.35 ui-monospace, monospace }
.source td { padding: 0 .6em; white-space: pre-wrap; overflow-wrap: anywhere }
.source .number { width: 1%; white-space: nowrap; color: #616e7c }
.keyword { color: #1d4ed8; font-weight: 600 }
.type, .literal { color: #0f766e }
.comment { color: #616e7c; font-style: italic }
.columns { display: flex; flex-wrap: wrap; gap: 1em 3em; align-items: flex-start }
figure, .wide { margin: 1em 0; overflow-x: auto }
figure svg { max-width: 100%; height: auto }
"""


def _table(rows: Sequence[Mapping[str, Any]]) -> str:
    def cell(tag: str, value: object, is_number: bool) -> str:
        text = in_digits(value) if isinstance(value, int | float) else escape(str(value))
        return f'<{tag} class="number">{text}</{tag}>' if is_number else f"<{tag}>{text}</{tag}>"

    numeric = [isinstance(v, int | float) for row in rows[:1] for v in row.values()]
    lines = ["".join(map(partial(cell, "th"), row, numeric)) for row in rows[:1]]
    lines += ["".join(map(partial(cell, "td"), row.values(), numeric)) for row in rows[:MOST_ROWS]]
    if len(rows) > MOST_ROWS:
        lines.append(f"<td>… and {len(rows) - MOST_ROWS:,} more</td>")
    return f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"


def _figure(figure: Figure) -> str:
    svg = rendered(figure, "svg").decode()
    return f"<figure>{svg[svg.index('<svg') :]}</figure>"


def summary(emitted: Emitted, layout: Layout, cost: Cost) -> str:
    return _table([cost._flat()]) + (
        _figure(draw_circuit(emitted, layout)) if is_small(layout) else ""
    )


def _highlighted(source: Source) -> list[str]:
    """Each line as HTML."""
    if len(source.text) > MOST_HIGHLIGHTED:
        return [escape(line) for line in source.text.split("\n")]
    lines = [""]
    for _, token, text in RevLexer().get_tokens_unprocessed(source.text):
        name = next((name for kind, name in CLASSES.items() if token in kind), None)
        for i, piece in enumerate(map(escape, text.split("\n"))):
            lines += [""] * bool(i)
            lines[-1] += f'<span class="{name}">{piece}</span>' if name and piece else piece
    return lines


def _listing(source: Source, costs: Mapping[int, int], most: int) -> str:
    numbers = range(1, source.text.rstrip("\n").count("\n") + 2)
    dearest = sorted(sorted(costs, key=costs.__getitem__)[-MOST_LINES:])
    rows, lines = [], _highlighted(source)
    for number in numbers if len(numbers) <= MOST_LINES else dearest:
        count = costs.get(number, 0)
        shade = (
            f' style="background: rgba(234, 138, 12, {0.08 + 0.5 * (count / most):.2f})"'
            if count
            else ""
        )
        cells = f'<td class="number">{number}</td><td class="number">{in_digits(count) if count else ""}</td>'
        rows.append(f"<tr{shade}>{cells}<td>{lines[number - 1]}</td></tr>")
    note = "" if len(numbers) <= MOST_LINES else " (its dearest lines)"
    return f'<h3>{escape(source.name)}{note}</h3><table class="source">{"".join(rows)}</table>'


def _trade_off(name: str, front: list[Point]) -> str:
    if not front:
        return "<p>A program this large is only searched with <code>--time-limit</code>.</p>"
    table = _table([point._asdict() for point in front])
    return f'<div class="columns">{_figure(draw_front(front, name))}{table}</div>'


def report(name: str, emitted: Emitted, layout: Layout, cost: Cost, front: list[Point]) -> str:
    by_source: dict[Source, dict[int, int]] = {}
    lines = breakdown.toffolis_by_line(emitted)
    for (source, line), count in lines.items():
        by_source.setdefault(source, {})[line] = count
    most = max(lines.values(), default=0)
    sections = {
        "Where the Toffolis go": _table(breakdown.indented(breakdown.call_tree(emitted)))
        + "".join(_listing(source, costs, most) for source, costs in by_source.items()),
        "Alive at the peak": _table(breakdown.at_peak(emitted)),
        "Qubits against Toffolis": _trade_off(name, front),
        "Diagram": _figure(draw_diagram(emitted)),
        "Plan": _figure(draw_plan(emitted)),
        "Circuit": _figure(draw_circuit(emitted, layout)),
    }
    policy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
    return (
        f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">'
        f'<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(name)}: revc report</title><style>{STYLE}</style></head>\n"
        f'<body><h1>{escape(name)}</h1><div class="wide">{_table([cost._flat()])}</div>\n'
        + "".join(f"<h2>{title}</h2>\n{body}\n" for title, body in sections.items())
        + "</body></html>\n"
    )
