"""Which names a statement mentions and which it changes, going by its text."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from revc.syntax import tree
from revc.syntax.modules import home_of


class NamesUsed(NamedTuple):
    mentioned: set[str]
    changed: set[str]
    """Updated, assigned to, or a `local` that starts or ends."""


class Usage:
    def __init__(self) -> None:
        self._statements: dict[tree.Statement, NamesUsed] = {}
        self._parameters: dict[tree.Parameter, bool] = {}
        self._nested: dict[tree.Statement, list[tree.Statement]] = {}

    def of(self, statement: tree.Statement, module: tree.Module) -> NamesUsed:
        if statement not in self._statements:
            changed = {
                name
                for name, passed_as in _targets(statement, module)
                if not passed_as or self.changes(*passed_as)
            }
            if isinstance(statement, tree.Delocal):
                changed.add(statement.name.name)
            elif isinstance(statement, tree.Declare) and statement.keyword == "local":
                changed.update(statement.names)
            self._statements[statement] = NamesUsed(names_in(statement), changed)
        return self._statements[statement]

    def statements_in(self, statement: tree.Statement) -> list[tree.Statement]:
        if statement not in self._nested:
            self._nested[statement] = [s for s in statement.walk() if isinstance(s, tree.Statement)]
        return self._nested[statement]

    def changes(self, parameter: tree.Parameter, routine: tree.Routine, home: tree.Module) -> bool:
        """Whether a procedure changes a parameter, itself or through the procedures it calls."""
        if parameter not in self._parameters:
            self._parameters[parameter] = _leads_to_a_change((parameter, routine, home), set())
        return self._parameters[parameter]


PassedAs = tuple[tree.Parameter, tree.Routine, tree.Module]


def names_in(syntax: tree.Syntax) -> set[str]:
    return {node.name for node in syntax.walk() if isinstance(node, tree.Name) and not node.module}


def applies_h(syntax: tree.Syntax, module: tree.Module, seen: set[tree.Routine]) -> bool:
    for node in syntax.walk():
        if isinstance(node, tree.Apply) and node.gate == "h":
            return True
        if isinstance(node, tree.Call):
            home = home_of(node.procedure, module)
            if (callee := home.routines.get(node.procedure.name)) and callee not in seen:
                seen.add(callee)
                if applies_h(callee, home, seen):
                    return True
    return False


def _leads_to_a_change(start: PassedAs, seen: set[tree.Parameter]) -> bool:
    parameter, routine, home = start
    if parameter in seen or not parameter.type:
        return False
    seen.add(parameter)
    return parameter.out or any(
        not passed_as or _leads_to_a_change(passed_as, seen)
        for name, passed_as in _targets(routine, home)
        if name == parameter.name
    )


def _targets(syntax: tree.Syntax, module: tree.Module) -> Iterator[tuple[str, PassedAs | None]]:
    """The variables that are changed, and those that are passed to a procedure."""
    for node in syntax.walk():
        places: list[tuple[tree.Expression, PassedAs | None]] = []
        if isinstance(node, tree.Update | tree.Apply):
            places = [(node.target, None)]
        elif isinstance(node, tree.Swap):
            places = [(node.left, None), (node.right, None)]
        elif isinstance(node, tree.Assign):
            places = [(target, None) for target in node.targets]
        elif isinstance(node, tree.Call):
            home = home_of(node.procedure, module)
            if callee := home.routines.get(node.procedure.name):
                pairs = zip(node.arguments, callee.parameters, strict=False)
                places = [(argument, (parameter, callee, home)) for argument, parameter in pairs]
        for place, passed_as in places:
            yield from ((name, passed_as) for name in variables_in(place))


def variables_in(place: tree.Expression) -> list[str]:
    match place:
        case tree.Name(name=name, module=None):
            return [name]
        case tree.Index(base=base) | tree.Slice(base=base):
            return variables_in(base)
        case tree.Invoke(function=tree.Name(name="concat"), arguments=parts):
            return [name for part in parts for name in variables_in(part)]
    return []
