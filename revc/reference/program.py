"""Running an entry point on the registers' contents."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from revc.circuit.registers import Register
from revc.limits import Limits
from revc.lists import leaves, nested
from revc.reference.backwards import ReversibleInterpreter
from revc.reference.machine import Domain, Int, Machine, Place, wrapped
from revc.reference.outcome import Outcome
from revc.syntax import tree


@dataclass(frozen=True)
class Program:
    module: tree.Module
    routine: tree.Routine
    defines: Mapping[str, Any]
    registers: Sequence[Register]
    limits: Limits

    def __call__(self, domain: Domain, inputs: list[Any]) -> Outcome:
        machine = Machine(domain, self.module, self.defines, self.limits)
        interpreter = ReversibleInterpreter(machine)
        variables = [_variables(machine, r, x) for r, x in zip(self.registers, inputs, strict=True)]
        parameters = [parameter for parameter in self.routine.parameters if parameter.type]
        names = machine.frame.names
        names.update(self.defines)
        with self.limits.stack():
            for parameter in self.routine.parameters:
                if parameter.default and parameter.name not in names:
                    names[parameter.name] = interpreter.value(parameter.default)
            names.update(zip([p.name for p in parameters], variables, strict=False))
            result = self._run_body(interpreter)
            if self.routine.is_function:
                values = leaves(interpreter.typed_result(self.routine, result))
                for place, value in zip(leaves(variables[len(parameters) :]), values, strict=True):
                    place.write(value.number)
        outputs = [Place(sum((p.pieces for p in leaves(v)), ())).read() for v in variables]
        return Outcome(outputs, machine.eighths.number, machine.failures)

    def _run_body(self, interpreter: ReversibleInterpreter) -> Any:
        machine = interpreter.machine
        leading = True
        for statement in self.routine.body:
            is_let = isinstance(statement, tree.Declare) and statement.keyword == "let"
            machine.in_preamble = leading and isinstance(statement, tree.Assert)
            leading = machine.in_preamble or (leading and is_let)
            if (result := interpreter.run(statement)) is not None:
                return result
        return None


def _variables(machine: Machine, register: Register, packed: Any) -> Any:
    width = register.width
    items = [
        machine.variable(Int(wrapped(packed >> offset, width), width, register.signed), True)
        for offset in range(0, register.size, width)
    ]
    return nested(items, register.shape)
