"""Simulate the circuit on one input."""

import argparse
import json

from revc.checks.running import admitted, require_simulable
from revc.checks.verdicts import show, show_amplitude
from revc.cli import options
from revc.progress import stage


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_shared(parser)
    parser.add_argument("inputs", nargs="*", metavar="NAME=VALUE", help="those left out are 0")
    parser.add_argument("--backend", choices=("revc", "cirq"), default="revc")
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(arguments: argparse.Namespace) -> None:
    inputs = options.assignments(arguments.inputs)
    circuit = options.compiled(arguments)
    with stage("simulating"):
        if arguments.backend == "cirq":
            from revc.checks import in_cirq

            layout = circuit._layout
            require_simulable(layout, circuit._program.limits)
            in_cirq.check_fits(layout)
            numbers = [
                int(column[0]) for column in admitted(layout, circuit._program.reference, [inputs])
            ]
            terms = in_cirq.run(layout, circuit.to_cirq(), circuit.qubits, numbers, arguments.seed)
        else:
            terms = circuit.evolve([(inputs, 1)])
    [(values, amplitude), *others] = terms
    if arguments.json:
        states = [{"state": state, "amplitude": [a.real, a.imag]} for state, a in terms]
        print(json.dumps(states if others else values))
    elif others or abs(amplitude - 1) > 1e-9:
        for state, amplitude in terms:
            print(f"{show_amplitude(amplitude):>12}  {show(state)}")
    else:
        print(show(values))
