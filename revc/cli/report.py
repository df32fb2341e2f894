"""Write one HTML page with the cost, the shaded source, the trade-off and the pictures."""

import argparse
from dataclasses import replace

from revc.cli import options
from revc.cli.resources import resources_for
from revc.mdd.routine import unrolled_size
from revc.pipeline.build import search_for
from revc.progress import stage
from revc.search.pareto import front

MOST_NODES_SEARCHED = 5000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_shared(parser)
    options.add_output(parser, "where to write (default: standard output)")
    options.add_points(parser, 6)


def run(arguments: argparse.Namespace) -> None:
    from revc.pictures.page import report

    output, circuit = options.output(arguments), options.compiled(arguments)
    program, request = circuit._program, replace(options.request(arguments), qubits=None)
    points = []
    if arguments.time_limit or unrolled_size(program.diagrams[0].nodes) <= MOST_NODES_SEARCHED:
        with resources_for(arguments) as resources:
            points = front(search_for(program, request.for_a_front(), resources), arguments.points)
    with stage("drawing"):
        page = report(program.name, circuit._emitted, circuit._layout, circuit.cost, points)
    options.deliver(output, page.encode())
