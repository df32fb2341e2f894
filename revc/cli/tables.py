"""Table of figures as an aligned table, JSON or CSV."""

import argparse
import csv
import io
import json
from collections.abc import Mapping, Sequence
from typing import Any

from revc.circuit.cost import AtMost, in_digits

Table = Sequence[Mapping[str, Any]]
STARTS_A_FORMULA = ("=", "+", "-", "@", "\t", "\r")


def add_styles(parser: argparse.ArgumentParser) -> None:
    styles = parser.add_mutually_exclusive_group()
    for style in ("json", "csv"):
        styles.add_argument(
            f"--{style}",
            dest="style",
            action="store_const",
            const=style,
            help=f"print {style.upper()}",
        )


def render(rows: Table, style: str | None) -> str:
    if style and any(map(_bounds, rows)):
        listed = list if style == "json" else " ".join
        rows = [{**row, "at_most": listed(_bounds(row))} for row in rows]
    if style == "json":
        return json.dumps(rows) + "\n"
    columns = list(dict.fromkeys(column for row in rows for column in row))
    if style == "csv":
        text = io.StringIO()
        cells = [[_inert(row.get(column, "")) for column in columns] for row in rows]
        csv.writer(text, lineterminator="\n").writerows([list(map(_inert, columns)), *cells])
        return text.getvalue()
    shown = [columns, *([_shown(row.get(column, "")) for column in columns] for row in rows)]
    widths = [max(len(line[i]) for line in shown) for i in range(len(columns))]
    is_text = [isinstance(rows[0].get(column), str) for column in columns]
    lines = [
        "  ".join(
            cell.ljust(w) if left else cell.rjust(w)
            for cell, w, left in zip(line, widths, is_text, strict=True)
        )
        for line in shown
    ]
    return "".join(f"{line.rstrip()}\n" for line in lines)


def _bounds(row: Mapping[str, Any]) -> list[str]:
    return [column for column, cell in row.items() if isinstance(cell, AtMost)]


def _shown(cell: object) -> str:
    return (
        in_digits(cell)
        if isinstance(cell, int | float)
        else "".join(c if c.isprintable() else " " for c in str(cell))
    )


def _inert(cell: object) -> object:
    """A spreadsheet must not run text from the source."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(STARTS_A_FORMULA) else cell
