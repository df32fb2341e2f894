"""Write the circuit."""

import argparse
import os
import sys
from contextlib import nullcontext
from pathlib import Path

from revc.backends.formats import WRITERS, writer
from revc.cli import options
from revc.progress import stage


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_shared(parser)
    options.add_output(parser, "where to write (default: standard output)")
    parser.add_argument("--format", choices=WRITERS, help="default: from OUT's suffix, else qasm3")


def run(arguments: argparse.Namespace) -> None:
    output: Path | None = options.output(arguments)
    writer(arguments.format, output, arguments.routines)  # refuses before a long search
    circuit = options.compiled(arguments)
    with nullcontext() if _is_terminal(output) else stage("writing"):
        if output:
            circuit.write(output, arguments.format)
        else:
            sys.stdout.writelines(circuit._text(arguments.format))


def _is_terminal(output: Path | None) -> bool:
    if output is None:
        return sys.stdout.isatty()
    return output.is_char_device() and not output.samefile(os.devnull)
