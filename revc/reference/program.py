"""Running an entry point on the registers' contents."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from revc.circuit.registers import Register
from revc.errors import Span
from revc.frontends.rev import tree
from revc.frontends.rev.guesses import Guesser
from revc.limits import Limits
from revc.lists import leaves, nested
from revc.reference.backwards import ReversibleInterpreter
from revc.reference.machine import Domain, Int, Machine, Place, wrapped
from revc.reference.outcome import Outcome
from revc.reference.shortcuts import NONE, Shortcuts


@dataclass(frozen=True)
class Program:
    module: tree.Module
    routine: tree.Routine
    defines: Mapping[str, Any]
    registers: Sequence[Register]
    limits: Limits
    guesser: Guesser | None = None

    def __call__(
        self,
        domain: Domain,
        inputs: list[Any],
        only_preamble: bool = False,
        shortcuts: Shortcuts = NONE,
    ) -> Outcome:
        body, preamble = self.routine.body, _preamble(self.routine.body)
        if only_preamble and not preamble:
            return Outcome(inputs, 0, [])
        machine = Machine(domain, self.module, shortcuts)
        interpreter = ReversibleInterpreter(machine, self.defines, self.guesser)
        variables = [_variables(machine, r, x) for r, x in zip(self.registers, inputs, strict=True)]
        with self.limits.stack():
            results = self._bind(interpreter, variables)
            for statement in preamble:
                machine.in_preamble = isinstance(statement, tree.Assert)
                interpreter.run(statement)
            machine.in_preamble = False
            if only_preamble:
                return Outcome(inputs, 0, machine.failures)
            result = interpreter.block(body[len(preamble) :])
            if self.routine.is_function:
                result = interpreter.typed_result(self.routine, result)
                result = result if len(results) > 1 else [result]
                _require_alike(machine, results, result, self.routine.span)
                for place, value in zip(leaves(results), leaves(result), strict=False):
                    place.write(value.number)
        outputs = [Place(sum((p.pieces for p in leaves(v)), ())).read() for v in variables]
        return Outcome(outputs, machine.eighths.number, machine.failures)

    def _bind(self, interpreter: ReversibleInterpreter, variables: list[Any]) -> list[Any]:
        """Returns the registers that are left, for a function's results."""
        machine, remaining = interpreter.machine, iter(variables)
        names, defines = machine.frame.names, interpreter.defines
        names.update({n: x for n, x in defines.items() if n not in self.module.constants})
        for parameter in self.routine.parameters:
            if parameter.type is None and parameter.name in defines:
                names[parameter.name] = defines[parameter.name]
            elif parameter.default:
                names[parameter.name] = interpreter.value(parameter.default)
        for parameter in self.routine.parameters:
            if parameter.type:
                declared = interpreter.cast(0, parameter.type)
                names[parameter.name] = next(remaining)
                _require_alike(machine, names[parameter.name], declared, parameter.span)
        return list(remaining)


def _preamble(body: tree.Block) -> tree.Block:
    """The leading assertions, with any `let` before or among them."""
    end = 0
    for position, statement in enumerate(body, 1):
        if isinstance(statement, tree.Assert):
            end = position
        elif not isinstance(statement, tree.Declare) or statement.keyword != "let":
            break
    return body[:end]


def _require_alike(machine: Machine, register: Any, declared: Any, span: Span) -> None:
    def type_of(item: Any) -> object:
        return list(map(type_of, item)) if isinstance(item, list) else (item.width, item.signed)

    alike = type_of(register) == type_of(declared)
    machine.require(int(alike), span, "the circuit's register has another type than this")


def _variables(machine: Machine, register: Register, packed: Any) -> Any:
    width = register.width
    items = [
        machine.variable(Int(wrapped(packed >> offset, width), width, register.signed), True)
        for offset in range(0, register.size, width)
    ]
    return nested(items, register.shape)
