"""Draw the diagram, the plan or the circuit."""

import argparse
import sys

from revc.cli import options
from revc.errors import UsageError
from revc.progress import stage
from revc.reports.breakdown import sizes

FORMATS = ("svg", "png", "dot", "text")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_shared(parser)
    options.add_output(parser, "where to write (default: standard output)")
    parser.add_argument("--view", choices=("mdd", "plan", "circuit"), default="mdd")
    parser.add_argument("--format", choices=FORMATS, help="default: from OUT's suffix, else svg")


def run(arguments: argparse.Namespace) -> None:
    output = options.output(arguments)
    kind = arguments.format or (output.suffix[1:].lower() if output else "") or "svg"
    kind = "text" if kind == "txt" else kind
    if kind not in FORMATS:
        raise UsageError(
            f"cannot draw as `{kind}`", hint="use .svg, .png, .dot or .txt, or give `--format`"
        )
    if kind in ("dot", "text") and arguments.view != "mdd":
        raise UsageError(
            "only the diagram is a graph for DOT or text", hint="use SVG or PNG for this view"
        )
    if kind == "png" and not output and sys.stdout.isatty():
        raise UsageError("a PNG cannot be shown here", hint="name a file with `-o`")
    circuit = options.compiled(arguments)
    emitted = circuit._emitted
    if kind == "text":
        from revc.pictures.text import as_text

        text = as_text(circuit._program.name, emitted.diagram, sizes(emitted))
        options.deliver(output, text)
        return

    from revc.pictures.canvas import rendered
    from revc.pictures.circuit import draw_circuit
    from revc.pictures.diagram import as_dot, draw_diagram
    from revc.pictures.plan import draw_plan

    with stage("drawing"):
        if kind == "dot":
            data = as_dot(emitted).encode()
        elif arguments.view == "circuit":
            data = rendered(draw_circuit(emitted, circuit._layout), kind)
        else:
            data = rendered(
                (draw_plan if arguments.view == "plan" else draw_diagram)(emitted), kind
            )
    options.deliver(output, data)
