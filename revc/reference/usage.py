"""Which names a statement mentions and which it changes, going by its text."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from revc.frontends.rev import tree
from revc.frontends.rev.modules import home_of


class NamesUsed(NamedTuple):
    mentioned: set[str]
    changed: set[str]
    """Updated, assigned to, or a `local` that starts or ends."""


class Usage:
    def __init__(self) -> None:
        self._statements: dict[tree.Statement, NamesUsed] = {}
        self._parameters: dict[tree.Parameter, bool] = {}
        self._blocks: dict[tree.Statement, bool] = {}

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

    def feeds_back(self, body: tree.Block) -> bool:
        if body and body[0] not in self._blocks:
            self._blocks[body[0]] = _changes_through_temporaries(body)
        return bool(body) and self._blocks[body[0]]

    def changes(self, parameter: tree.Parameter, routine: tree.Routine, home: tree.Module) -> bool:
        """Whether a procedure changes a parameter, itself or through the procedures it calls."""
        if parameter not in self._parameters:
            self._parameters[parameter] = _leads_to_a_change((parameter, routine, home), set())
        return self._parameters[parameter]


PassedAs = tuple[tree.Parameter, tree.Routine, tree.Module]


def names_in(syntax: tree.Syntax) -> set[str]:
    return {node.name for node in syntax.walk() if isinstance(node, tree.Name) and not node.module}


def _changes_through_temporaries(body: tree.Block) -> bool:
    """As in `let t = f(x); x = t`, where no statement can be undone by itself."""
    if not any(isinstance(s, tree.Declare) and s.keyword != "local" for s in body):
        return False
    sources: dict[str, set[object]] = {}
    """For each temporary, the forms of the places that it may come from."""
    nodes = [node for statement in body for node in statement.walk()]
    for node in sorted(nodes, key=lambda node: node.span.start):
        if not isinstance(node, tree.Declare | tree.Assign | tree.Update):
            continue
        indirect = set().union(*(sources.get(name, ()) for name in names_in(node.value)))
        if isinstance(node, tree.Declare):
            names = node.names * (node.keyword != "local")
        else:
            targets = node.targets if isinstance(node, tree.Assign) else [node.target]
            names = [name for target in targets for name in variables_in(target)]
            is_update = isinstance(node, tree.Update) and node.operator != "*"
            is_fed_back = _form(targets[0]) in indirect if is_update else indirect
            if is_fed_back and not sources.keys() >= {*names}:
                return True
            names = [name for name in names if name in sources]
        for name in names:
            sources.setdefault(name, set()).update(indirect, map(_form, node.value.walk()))
    return False


def _form(node: tree.Syntax) -> object:
    return node.form() if isinstance(node, tree.Name | tree.Index | tree.Slice) else None


def applies_h(syntax: tree.Syntax, module: tree.Module, seen: set[tree.Routine]) -> bool:
    for node in syntax.walk():
        if isinstance(node, tree.Apply) and node.splits:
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
