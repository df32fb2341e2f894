"""Calls, with their arguments and generic widths."""

from __future__ import annotations

from typing import Any

from revc.frontends.rev import tree
from revc.frontends.rev.modules import home_of
from revc.lists import leaves
from revc.reference.items import bare, read
from revc.reference.machine import Frame, Int, Place
from revc.reference.places import Locator
from revc.reference.reals import Real


class Caller(Locator):
    def block(self, body: tree.Block, backwards: bool = False) -> Any:
        raise NotImplementedError

    def call(self, call: tree.Call, backwards: bool) -> None:
        machine, backwards = self.machine, backwards != call.backwards
        home = home_of(call.procedure, machine.frame.module)
        routine = home.routines[call.procedure.name]
        changed = {p.name for p in routine.parameters if machine.usage.changes(p, routine, home)}
        written = list(zip(routine.parameters, call.arguments, strict=False))
        values = {p.name: self.held(self.value(e)) for p, e in written if p.name not in changed}
        for targets in map(iter, self.each_case([e for p, e in written if p.name in changed])):
            arguments = [
                read(values[p.name]) if p.name in values else next(targets) for p, _ in written
            ]
            with machine.entering(Frame(home)):
                self.bind(routine, arguments)
                if backwards:
                    self.procedure(routine, backwards=True)
                for parameter in (p for p in routine.parameters if p.out):
                    for place in leaves(machine.frame.names[parameter.name]):
                        message = f"the `out` parameter `{parameter.name}` is not zero"
                        machine.require(self.domain.equal(place.read(), 0), call.span, message)
                if not backwards:
                    self.procedure(routine, backwards=False)

    def procedure(self, routine: tree.Routine, backwards: bool) -> None:
        if not self.machine.shortcuts.stand_in(self, routine, backwards):
            self.block(routine.body, backwards)

    def call_function(
        self, routine: tree.Routine, home: tree.Module, arguments: list[Any], is_run_time: bool
    ) -> Any:
        is_formula = routine.is_formula and not is_run_time

        def run() -> Any:
            self.machine.frame.is_formula = is_formula
            self.bind(routine, arguments)
            return self.typed_result(routine, self.block(routine.body))

        if all(isinstance(part, int | Real) for part in leaves(bare(arguments))):
            return self.once((routine, is_formula, _key(arguments)), home, run)
        with self.machine.entering(Frame(home)):
            return run()

    def typed_result(self, routine: tree.Routine, result: Any) -> Any:
        if len(routine.results) > 1:
            return [self.cast(*pair) for pair in zip(result, routine.results, strict=True)]
        return self.cast(result, routine.results[0]) if routine.results else bare(result)

    def bind(self, routine: tree.Routine, arguments: list[Any]) -> None:
        frame = self.machine.frame
        given = list(zip(routine.parameters, arguments, strict=False))
        frame.names.update({p.name: self.held(item) for p, item in given if p.type is None})

        def learn(size: tree.Expression, value: int) -> None:
            if (
                isinstance(size, tree.Name)
                and not size.module
                and size.name not in frame.module.constants
                and size.name not in [p.name for p in routine.parameters]
            ):
                frame.names.setdefault(size.name, value)

        typed = [(p.type, item) for p, item in given if p.type]
        for type_name, item in typed:
            widths = [part.width for part in leaves(item) if isinstance(part, Int | Place)]
            for size in type_name.lengths:
                if isinstance(item, list):
                    learn(size, len(item))
                    item = item[0]
            if widths:
                learn(type_name.width, max(widths))
        for type_name, item in typed:
            known = [
                self.domain.constant(n)
                for n in leaves(item)
                if not isinstance(n, Int | Place | Real)
            ]
            widths = [
                (~n if n < 0 else n).bit_length() + (type_name.signed or n < 0) for n in known
            ]
            learn(type_name.width, max([1, *widths]))
        for parameter in routine.parameters[len(arguments) :]:
            assert parameter.default
            frame.names[parameter.name] = self.value(parameter.default)
        for parameter, item in given:
            if parameter.type and isinstance(next(leaves(item)), Place):
                frame.names[parameter.name] = _with_sign(item, parameter.type.signed)
            elif parameter.type:
                frame.names[parameter.name] = self.held(self.cast(item, parameter.type))


def _key(item: Any) -> object:
    return (list, *map(_key, item)) if isinstance(item, list) else item


def _with_sign(item: Any, signed: bool) -> Any:
    return (
        [_with_sign(part, signed) for part in item]
        if isinstance(item, list)
        else Place(item.pieces, signed)
    )
