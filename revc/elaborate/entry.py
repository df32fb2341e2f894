"""From an entry point to a finished diagram and its registers."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from revc.circuit.registers import Register, unused_name
from revc.elaborate.expressions import logic
from revc.elaborate.expressions.dispatch import evaluate, resolve
from revc.elaborate.state.context import Context, Elaboration, Frame
from revc.elaborate.state.values import BIT, Item, Type, as_value, declared_type, shape
from revc.elaborate.statements import calls, places, updates
from revc.elaborate.statements.parameters import generic_name
from revc.errors import RevcError, UsageError, did_you_mean
from revc.frontends.rev import tree
from revc.lists import leaves
from revc.mdd.bits import FALSE, Bits
from revc.mdd.diagram import Allocator, Diagram
from revc.mdd.draft import Draft
from revc.mdd.rewrites.cleanup.simplify import simplify
from revc.planning.results import with_results


class NeedsValue(RevcError):
    """A width or a constant of the entry point that nothing sets."""


def elaborate_entry(
    shared: Elaboration,
    module: tree.Module,
    routine: tree.Routine,
    defines: Mapping[str, Any],
    is_controlled: bool = False,
) -> tuple[Diagram, list[Register]]:
    """A control is the diagram's first bit, and is in none of the registers."""
    frame = Frame(module, (routine.name,), routine.is_function)
    context = shared.start(frame, Draft(Allocator()), routine.span)
    _bind_constants(context, routine, defines)
    control = context.net.draft.new_bits(1) if is_controlled else ()
    switch: list[Item] = [context.memory.allocate(BIT, control)] if control else []
    registers, variables = _bind_registers(context, routine)
    everything = places.joined([*switch, *variables])
    context = context.under(*control) if control else context
    inputs = context.memory.bits(everything)
    context.memory.registers = len(inputs)
    if not routine.is_function:
        calls.run_procedure(context, routine)
        return simplify(updates.diagram_of(context, inputs, everything)), registers

    result = calls.run_function(context, routine)
    bits = _add_result_registers(routine, result, registers)
    if control:
        bits = logic.and_words(context.net, bits, control * len(bits))
    return with_results(context.net.draft, inputs, bits, context.net.origin), registers


def _bind_constants(context: Context, routine: tree.Routine, defines: Mapping[str, Any]) -> None:
    """Generic widths and `const` parameters come from `-D`, or from defaults."""
    constants = [parameter for parameter in routine.parameters if parameter.type is None]
    generics = {
        name: size.span
        for parameter in routine.parameters
        if parameter.type
        for size in [*parameter.type.lengths, parameter.type.width]
        if (name := generic_name(context, routine, size))
    }
    known = [*context.frame.module.constants, *generics, *(p.name for p in constants)]
    for name in defines.keys() - known:
        hint = did_you_mean(name, known, f"`-D` can set: {', '.join(known) or 'nothing here'}")
        raise UsageError(f"`{routine.name}` has no constant or width `{name}`", hint=hint)
    wanted = [(name, span, None) for name, span in generics.items()]
    for name, span, default in [*wanted, *((p.name, p.span, p.default) for p in constants)]:
        if name not in defines and default is None:
            raise NeedsValue(f"`{name}` needs a value", span, f"give one, like `-D {name}=8`")
        item = defines[name] if name in defines or not default else evaluate(context, default)
        context.declare(name, "const", item, span)


def _bind_registers(context: Context, routine: tree.Routine) -> tuple[list[Register], list[Item]]:
    def allocate(declared: Type, lengths: tuple[int, ...], out: bool) -> Item:
        if lengths:
            return [allocate(declared, lengths[1:], out) for _ in range(lengths[0])]
        bits = (FALSE,) * declared.width if out else context.net.draft.new_bits(declared.width)
        return context.memory.allocate(declared, bits)

    registers, variables = [], []
    for parameter in routine.parameters:
        if parameter.type:
            declared, lengths = resolve(context, parameter.type)
            context.effort.spend(math.prod(lengths))
            registers.append(Register(parameter.name, *declared, lengths, parameter.out))
            variables.append(allocate(declared, lengths, parameter.out))
            kind = "argument" if routine.is_function else "parameter"
            context.declare(parameter.name, kind, variables[-1], parameter.span)
    return registers, variables


def _add_result_registers(routine: tree.Routine, result: Item, registers: list[Register]) -> Bits:
    if not routine.results:
        hint = "declare it, like `-> u8`"
        raise RevcError(f"the entry point `{routine.name}` has no result type", routine.span, hint)
    several = len(routine.results) > 1
    bits: list[int] = []
    for number, item in enumerate(result if several and isinstance(result, list) else [result]):
        values = [as_value(leaf) for leaf in leaves(item)]
        declared = declared_type(values[0], "a result")
        name = unused_name(f"result{number}" if several else "result", [r.name for r in registers])
        registers.append(Register(name, *declared, shape(item), out=True))
        bits += [bit for value in values for bit in value.resized(declared.width)]
    return tuple(bits)
