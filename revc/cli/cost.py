"""Print the circuit's exact cost."""

import argparse
import json

from revc.cli import options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_shared(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(arguments: argparse.Namespace) -> None:
    figures = options.compiled(arguments).cost.as_dict()
    if arguments.json:
        print(json.dumps(figures))
        return
    other = figures.pop("other")
    options.print_figures(figures | other)
