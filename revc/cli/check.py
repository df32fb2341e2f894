"""Report a program's errors and warnings, without planning a circuit."""

from __future__ import annotations

import argparse
import json
import sys
from pathlib import Path
from typing import Any

from revc.cli import Refused, options
from revc.errors import Span
from revc.loading.diagnosing import Diagnostic, diagnose
from revc.progress import stage


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_file(parser)
    options.add_program(parser)
    options.add_limits(parser)
    parser.add_argument(
        "--json", action="store_true", help="print a list of diagnostics, for editors"
    )


def run(arguments: argparse.Namespace) -> None:
    defines = options.defines(arguments)
    with stage("elaborating"):
        found = diagnose(
            Path(arguments.file),
            arguments.entry,
            defines,
            arguments.width,
            options.limits(arguments),
        )
    if arguments.json:
        print(json.dumps([_as_json(diagnostic, arguments.file) for diagnostic in found]))
    for severity, error in [] if arguments.json else found:
        print(str(error).replace("error:", f"{severity}:", 1), file=sys.stderr)
    if any(severity == "error" for severity, _ in found):
        raise Refused


def _as_json(diagnostic: Diagnostic, file: str) -> dict[str, Any]:
    severity, error = diagnostic
    notes = [{"message": note, **_place(span, file)} for note, span in error.notes]
    return {
        "severity": severity,
        "message": error.message,
        "hint": error.hint,
        **_place(error.span, file),
        "notes": notes,
    }


def _place(span: Span | None, file: str) -> dict[str, Any]:
    """Lines and columns count from 1, and the end is excluded."""
    end = span and span._replace(start=span.end)
    return {
        "file": span.source.name if span else file,
        "line": span and span.line,
        "column": span and span.column,
        "end_line": end and end.line,
        "end_column": end and end.column,
    }
