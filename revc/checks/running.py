"""Running a circuit on the inputs that a user gives."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from revc.checks.states import States, interpret, named, simulate
from revc.checks.verdicts import Component, VerificationError
from revc.circuit.flat import Layout
from revc.circuit.registers import ByRegister, Contents, Register, named_bits
from revc.errors import RevcError, UsageError, did_you_mean
from revc.lanes import Lanes, grouped
from revc.limits import Limits
from revc.reference.outcome import Reference
from revc.simulation.spread import refuse_if_too_wide

Given = Mapping[str, Contents]


def _with_bits_joined(given: Given, bits: Mapping[str, tuple[str, int]]) -> Given:
    joined: dict[str, Any] = {name: value for name, value in given.items() if name not in bits}
    for name in filter(bits.__contains__, given):
        register, position = bits[name]
        if register in given:
            raise UsageError(
                f"`{name}` is a bit of `{register}`, which is given too", hint="keep one"
            )
        joined[register] = joined.get(register, 0) | Register(name, 1).pack(given[name]) << position
    return joined


def _bit_of(number: int, position: int) -> Contents:
    return number >> position & 1


def _packed(registers: list[Register], given: Given) -> list[int]:
    names = [register.name for register in registers]
    for name in sorted(given.keys() - names):
        hint = did_you_mean(name, names, f"the registers are {', '.join(names[:40])}")
        raise UsageError(f"there is no register `{name}`", hint=hint)
    numbers = [r.pack(given[r.name]) if r.name in given else 0 for r in registers]
    for register, number in zip(registers, numbers, strict=True):
        if register.out and number:
            raise UsageError(
                f"`{register.name}` is an output, and starts at zero", hint="leave it out"
            )
    return numbers


def require_simulable(layout: Layout, limits: Limits) -> None:
    if (size := layout.top.block.size) > limits.simulated:
        about = "up to " * layout.top.block.is_bounded
        raise RevcError(
            f"the circuit has {about}{size:,} gates, and at most {limits.simulated:,} are simulated",
            hint="`verify` checks it routine by routine; to run it all the same, use `--limit simulated=N`",
        )


def admitted(layout: Layout, reference: Reference, inputs: Sequence[Given]) -> list[Any]:
    """A column for each register, once the source's assertions are seen to hold."""
    bits = named_bits(layout.registers)
    rows = [_packed(layout.registers, _with_bits_joined(given, bits)) for given in inputs]
    columns = [np.array(column, object) for column in zip(*rows, strict=True)]
    refuse_if_too_wide(layout, rows[0])
    for failure, origins in interpret(reference, columns, len(rows))[1]:
        if len(origins):
            raise VerificationError(
                failure.message, named(layout.registers, columns, origins[0]), failure.span
            )
    return columns


def on_basis_state(layout: Layout, given: Given, seed: int) -> tuple[dict[str, Contents], complex]:
    """The values and the phase that the gates give, with no source to admit the input."""
    numbers = [r.pack(given[r.name]) if r.name in given else 0 for r in layout.registers]
    refuse_if_too_wide(layout, numbers)
    columns = [np.array([number], object) for number in numbers]
    result = simulate(layout, columns, Lanes(np.arange(1), np.ones(1, complex)), seed)
    [component, *others] = _interfered(result).of(0, layout.registers)
    if others:
        raise RevcError("the result is a superposition", hint="use the circuit's `evolve`")
    return component


def _interfered(result: States) -> States:
    result.lanes.origin[:] = 0
    rows = result.lanes.merge(grouped(result.columns))
    return States(result.lanes, [column[rows] for column in result.columns])


def evolve(
    layout: Layout, reference: Reference, state: Sequence[tuple[Given, complex]], seed: int
) -> list[Component]:
    if not state:
        return []
    columns = admitted(layout, reference, [given for given, _ in state])
    lanes = Lanes(np.arange(len(state)), np.array([amplitude for _, amplitude in state], complex))
    # The parts are run apart, which linearity allows, and then interfere.
    components = _interfered(simulate(layout, columns, lanes, seed)).of(0, layout.registers)
    if bits := named_bits(layout.registers):
        return [(ByRegister(values, bits, _bit_of), weight) for values, weight in components]
    return components
