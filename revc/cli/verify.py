"""Check the circuit against its source: values, ancillas and phase."""

import argparse

from revc.cli import options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_shared(parser)


def run(arguments: argparse.Namespace) -> None:
    print(options.compiled(arguments).verify())
