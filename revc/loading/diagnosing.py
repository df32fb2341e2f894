"""All that can be said against a file before a circuit is planned."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from revc.elaborate.entry import NeedsValue
from revc.errors import RevcError, UsageError
from revc.limits import Limits
from revc.loading.load import load_program, routines_of
from revc.planning.results import check_erasable


class Diagnostic(NamedTuple):
    severity: str
    """`error`, `warning`, or `note` for a routine that was left out."""
    error: RevcError


def diagnose(
    path: Path, entry: str | None, defines: Mapping[str, Any], width: int | None, limits: Limits
) -> list[Diagnostic]:
    """The first error in each public routine, or in the one that is named."""
    found: dict[str, Diagnostic] = {}

    def note(severity: str, error: RevcError) -> None:
        if isinstance(error, UsageError):
            raise error
        found.setdefault(str(error), Diagnostic(severity, error))

    try:
        routines = {} if entry else routines_of(path, limits)
    except RevcError as error:
        note("error", error)
        return list(found.values())
    strays = defines.keys() - set().union(*routines.values())
    for name, known in routines.items() or [(entry, set(defines))]:
        own = {key: value for key, value in defines.items() if key in known | strays}
        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                check_erasable(load_program(path, name, own, width, limits).diagrams[0])
            except NeedsValue as error:
                error.message = (
                    f"`{name}` is not checked, as {error.message}" if routines else error.message
                )
                note("note" if routines else "error", error)
            except RevcError as error:
                note("error", error)
        for warning in caught:
            note("warning", RevcError(str(warning.message)))
    return list(found.values())
