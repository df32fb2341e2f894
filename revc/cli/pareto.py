"""Show what each qubit budget costs in Toffolis, or also in depth."""

import argparse
from collections.abc import Sequence
from typing import Any

from revc.cli import options, tables
from revc.cli.resources import resources_for
from revc.errors import UsageError
from revc.files import write_whole
from revc.pipeline.build import search_for
from revc.search.pareto import DepthPoint, Point, depth_front, front, least_volume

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
    request = options.request(arguments)
    with resources_for(arguments) as resources:
        program = options.program(arguments)
        search = search_for(program, request.for_a_front(), resources)
        points = (depth_front if request.wants_speed else front)(search, arguments.points)
    rows = _rows(points)
    print(tables.render(rows, arguments.style), end="")
    if output and kind in PICTURES:
        from revc.pictures.canvas import rendered
        from revc.pictures.front import draw_depth_front, draw_front

        draw: Any = draw_depth_front if request.wants_speed else draw_front
        write_whole(output, [rendered(draw(points, program.name), kind)])
    elif output:
        write_whole(output, [tables.render(rows, kind)])


def _rows(points: Sequence[Point | DepthPoint]) -> list[dict[str, Any]]:
    timed = [point for point in points if isinstance(point, DepthPoint)]
    if not timed:
        return [point._asdict() for point in points]
    best = least_volume(timed)
    return [p._asdict() | {"depth_x_width": p.volume, "least": "*" * (p is best)} for p in timed]
