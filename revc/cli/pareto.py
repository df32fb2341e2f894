"""Show what each qubit budget costs in Toffolis."""

import argparse

from revc.cli import options, tables
from revc.cli.resources import resources_for
from revc.errors import UsageError
from revc.files import write_whole
from revc.pipeline.pareto import front

PICTURES = ("svg", "png")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_shared(parser)
    options.add_output(parser, "a .csv, .json, .svg or .png file to write, besides the table")
    options.add_points(parser, 10)
    tables.add_styles(parser)


def run(arguments: argparse.Namespace) -> None:
    output = options.output(arguments)
    kind = output.suffix[1:].lower() if output else None
    if kind not in (None, "csv", "json", *PICTURES):
        raise UsageError(
            f"cannot tell what to write to {output}",
            hint="end its name in .csv, .json, .svg or .png",
        )
    with resources_for(arguments) as resources:
        program = options.program(arguments)
        points = front(
            program,
            options.request(arguments),
            resources,
            arguments.points,
        )
    rows = [point._asdict() for point in points]
    print(tables.render(rows, arguments.style), end="")
    if output and kind in PICTURES:
        from revc.pictures.canvas import rendered
        from revc.pictures.front import draw_front

        write_whole(output, [rendered(draw_front(points, program.name), kind)])
    elif output:
        write_whole(output, [tables.render(rows, kind)])
