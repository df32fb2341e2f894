"""Combinational BLIF: one flat model of `.names` tables."""

from revc.errors import RevcError, Source, Span
from revc.limits import Limits
from revc.netlist.model import LogicGate, Netlist, Port, lines, sequential

Words = tuple[list[str], Span]
TIMING = (
    ".area",
    ".delay",
    ".wire",
    ".default_",
    ".input_",
    ".output_",
    ".max_",
    ".attr",
    ".cname",
)


def read_blif(source: Source, limits: Limits) -> Netlist:
    netlist = Netlist(limits)
    commands: list[tuple[Words, list[Words]]] = []
    for text, span in lines(source):
        if text.startswith("."):
            commands.append(((text.split(), span), []))
        elif commands and commands[-1][0][0][0].lower() == ".names":
            commands[-1][1].append((text.split(), span))
        else:
            raise RevcError("this is not a line of a BLIF file", span, "a table follows `.names`")
    for ([written, *signals], span), rows in commands:
        keyword = written.lower()
        if keyword in (".end", ".exdc"):
            break
        if keyword in (".inputs", ".outputs"):
            ports = netlist.inputs if keyword == ".inputs" else netlist.outputs
            ports += [Port(signal, signal, span) for signal in signals]
        elif keyword == ".names" and signals:
            netlist.add(_table(signals, rows, span))
        elif keyword in (".latch", ".mlatch", ".clock"):
            raise sequential("a latch", span)
        elif keyword != ".model" and not keyword.startswith(TIMING):
            hint = "flatten the design to `.names` tables, each with an output"
            raise RevcError(f"`{written}` cannot be read here", span, hint)
    return netlist.finish(source.name)


def _table(signals: list[str], rows: list[Words], span: Span) -> LogicGate:
    *inputs, name = signals
    cubes, values = [], set()
    for (*parts, value), row_span in rows:
        cubes.append("".join(parts))
        values.add(value)
        if (
            len(cubes[-1]) != len(inputs)
            or set(cubes[-1]) - set("01-")
            or values not in ({"0"}, {"1"})
        ):
            hint = f"each row has {len(inputs)} of 0, 1 and -, then the same 0 or 1 as the others"
            raise RevcError(f"this is not a row of the table for `{name}`", row_span, hint)
    return LogicGate(name, tuple(inputs), tuple(cubes), values == {"0"}, span)
