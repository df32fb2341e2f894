"""Check the circuit against its source: values, ancillas and phase."""

import argparse

from revc.cli import options
from revc.progress import stage


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_shared(parser)
    parser.add_argument(
        "--prove", action="store_true", help="prove it for all inputs, by SAT (default limit: 60 s)"
    )


def run(arguments: argparse.Namespace) -> None:
    circuit = options.compiled(arguments)
    with stage("proving" if arguments.prove else "simulating"):
        verdict = circuit.verify(prove=arguments.prove, time_limit=arguments.time_limit)
    print(verdict)
