"""`%%rev` cells, after `%load_ext revc`."""

from __future__ import annotations

import argparse
import shlex
import sys
from typing import Any

from revc.api import Circuit
from revc.cli import options
from revc.errors import RevcError


def register(shell: Any) -> None:
    def rev(line: str, cell: str) -> Circuit | None:
        """`%%rev NAME [OPTIONS]` compiles the cell, with the commands' options, into the variable NAME."""
        parser = argparse.ArgumentParser("%%rev", allow_abbrev=False)
        parser.add_argument("name", nargs="?", help="the variable that gets the circuit")
        options.add_choices(parser)
        try:
            arguments = parser.parse_args(shlex.split(line))
            circuit = options.compiled(arguments, text=f"{cell}\n")
        except (RevcError, ValueError) as error:
            print(error, file=sys.stderr)
            raise _Stop from None
        except SystemExit:  # argparse has said why
            raise _Stop from None
        if arguments.name:
            shell.user_ns[arguments.name] = circuit
        return circuit

    shell.register_magic_function(rev, "cell")


class _Stop(Exception):
    """Fails the cell, and adds no traceback to the diagnostic."""

    def _render_traceback_(self) -> list[str]:
        return []
