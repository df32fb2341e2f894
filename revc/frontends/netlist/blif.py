"""Combinational BLIF: models of `.names` tables, of which the first is the design."""

import warnings

from revc.errors import RevcError, Source, Span, did_you_mean
from revc.frontends.netlist.hierarchy import Instance, Model, flatten
from revc.frontends.netlist.model import LogicGate, Netlist, Port, lines, sequential
from revc.limits import Limits

Words = tuple[list[str], Span]
Command = tuple[Words, list[Words]]
"""A line that starts with a dot, and the rows under it."""
ANNOTATIONS = (
    ".area",
    ".delay",
    ".wire",
    ".default_",
    ".input_",
    ".output_",
    ".max_",
    ".attr",
    ".cname",
    ".param",
)
YOSYS_CONSTANTS = {"$false": False, "$true": True, "$undef": False}


def read_blif(source: Source, limits: Limits) -> Netlist:
    first, *others = _split_into_models(source)
    texts: dict[str, list[list[Command]]] = {}
    for commands in (first, *others):
        texts.setdefault(_name(commands), []).append(commands)
    top = _model(first)
    models, pending = {top.name: top}, list(top.instances)
    # Only the models in use are read, so the others may hold anything.
    for instance in pending:
        if instance.model not in models:
            models[instance.model] = _model(_definition(instance, texts))
            pending += models[instance.model].instances
    netlist = flatten(top, models, limits).finish(source.name)
    _warn_if_part_of(top, others)
    return netlist


def _warn_if_part_of(top: Model, others: list[list[Command]]) -> None:
    for commands in others:
        for (words, span), _ in commands:
            if words[0].lower() == ".subckt" and words[1:2] == [top.name]:
                message = (
                    f"`{top.name}` comes first and is compiled, but is part of `{_name(commands)}`"
                )
                warnings.warn(f"{span}: {message}; put the top model first", stacklevel=2)
                return


def _split_into_models(source: Source) -> list[list[Command]]:
    models: list[list[Command]] = [[]]
    keyword, has_ended = "", False
    for text, span in lines(source):
        words = text.split()
        if text.startswith("."):
            keyword = words[0].lower()
            if keyword == ".model" and models[-1]:
                models.append([])
            has_ended = keyword in (".end", ".exdc") or (has_ended and keyword != ".model")
            if not has_ended:
                models[-1].append(((words, span), []))
        elif keyword != ".names":
            raise RevcError("this is not a line of a BLIF file", span, "a table follows `.names`")
        elif not has_ended:
            models[-1][-1][1].append((words, span))
    return models


def _name(commands: list[Command]) -> str:
    words = commands[0][0][0] if commands else [""]
    return " ".join(words[1:]) if words[0].lower() == ".model" else ""


def _definition(instance: Instance, texts: dict[str, list[list[Command]]]) -> list[Command]:
    if instance.model not in texts:
        hint = "define it in this file; in Yosys, run `synth` before `write_blif`"
        message = f"there is no model `{instance.model}`"
        raise RevcError(message, instance.span, did_you_mean(instance.model, texts, hint))
    commands, *repeats = texts[instance.model]
    if repeats:
        [(_, span), _] = repeats[0][0]
        raise RevcError(f"there are two models `{instance.model}`", span, "remove or rename one")
    return commands


def _model(commands: list[Command]) -> Model:
    model = Model(_name(commands))
    for ([written, *signals], span), rows in commands:
        keyword = written.lower()
        if keyword in (".inputs", ".outputs"):
            ports = model.inputs if keyword == ".inputs" else model.outputs
            ports += [Port(signal, signal, span) for signal in signals]
        elif keyword == ".names" and signals:
            model.gates.append(_table(signals, rows, span))
        elif keyword == ".conn" and len(signals) == 2:
            model.gates.append(LogicGate(signals[1], (signals[0],), None, span=span))
        elif keyword == ".subckt" and signals:
            model.instances.append(_instance(signals, span))
        elif keyword == ".blackbox":
            hint = "give the model its logic, or take it out of the design"
            raise RevcError(f"`{model.name}` is a black box", span, hint)
        elif keyword in (".latch", ".mlatch", ".clock"):
            raise sequential("a latch", span)
        elif keyword != ".model" and not keyword.startswith(ANNOTATIONS):
            hint = "logic looks like `.names a b y`, `.conn a y` or `.subckt model port=signal`"
            raise RevcError(f"`{written}` cannot be read here", span, hint)
    _define_constants(model)
    return model


def _define_constants(model: Model) -> None:
    """Yosys's `write_blif -impltf` uses them without tables."""
    defined = {*(gate.name for gate in model.gates), *(port.signal for port in model.inputs)}
    for name in sorted(model.used() & YOSYS_CONSTANTS.keys() - defined):
        model.gates.append(LogicGate(name, (), None, YOSYS_CONSTANTS[name]))


def _instance(words: list[str], span: Span) -> Instance:
    connections: dict[str, str] = {}
    for word in words[1:]:
        port, equals, signal = word.partition("=")
        if not port or not equals or port in connections:
            hint = "name each port once, like `.subckt adder a=x b=y sum=z`"
            raise RevcError(f"`{word}` does not connect a further port", span, hint)
        connections[port] = signal
    return Instance(words[0], {port: to for port, to in connections.items() if to}, span)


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
