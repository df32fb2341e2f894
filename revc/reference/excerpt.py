"""Running a routine, or some passes of a loop, apart from the program around it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from revc.frontends.rev import tree
from revc.frontends.rev.guesses import Guesser
from revc.reference.backwards import ReversibleInterpreter
from revc.reference.machine import Frame, Machine


class Excerpt(NamedTuple):
    syntax: tree.Routine | tree.For
    home: tree.Module
    constants: Mapping[tree.Constant, Any]
    """Those that the user has defined."""
    guesser: Guesser | None
    items: Sequence[Any] = ()
    """For a loop, what its variable runs through."""

    def run(self, machine: Machine, names: dict[str, Any], holds: Any, backwards: bool) -> Any:
        """Changes the places among the names, where a condition holds. Returns a function's result."""
        interpreter, syntax = ReversibleInterpreter(machine, {}, self.guesser), self.syntax
        interpreter.define(self.constants)
        frame = Frame(self.home, {name: interpreter.held(item) for name, item in names.items()})
        with machine.entering(frame), machine.under(holds):
            if isinstance(syntax, tree.Routine):
                result = interpreter.block(syntax.body, backwards)
                return interpreter.typed_result(syntax, result) if syntax.is_function else None
            for item in self.items[::-1] if backwards else self.items:
                frame.names[syntax.variable] = item
                interpreter.block(syntax.body, backwards)
        return None
