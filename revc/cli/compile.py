"""Write the circuit."""

import argparse
import sys
from pathlib import Path

from revc.backends.formats import WRITERS, writer
from revc.cli import options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_shared(parser)
    options.add_output(parser, "where to write (default: standard output)")
    parser.add_argument("--format", choices=WRITERS, help="default: from OUT's suffix, else qasm3")


def run(arguments: argparse.Namespace) -> None:
    output: Path | None = options.output(arguments)
    writer(arguments.format, output, arguments.routines)  # refuses before a long search
    circuit = options.compiled(arguments)
    if output:
        circuit.write(output, arguments.format)
    else:
        sys.stdout.writelines(circuit._text(arguments.format))
