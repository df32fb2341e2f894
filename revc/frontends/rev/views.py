"""What code can tell of a constant. Two values that look alike through all its views are alike to it.

`w[i % 16] += w[(i - 7) % 16]` has two views of `i`, and cannot tell 3 from 19.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from revc.frontends.rev import tree


class View(NamedTuple):
    expression: tree.Expression
    """It depends on the constant, and on nothing else that varies."""
    passed_to: tuple[tree.Routine, tree.Module, str] | None = None
    """A `const` parameter that gets its value, and has views of its own."""
    is_counted: bool = False
    """Only its length is seen."""


@dataclass(frozen=True)
class Viewer:
    name: str
    module: tree.Module
    fixed: frozenset[str]
    """Other names that a view may use."""
    skips_tables: bool
    """The entries of a comprehension count as data, which shapes nothing while it is not read."""

    def views(self, nodes: Iterable[tree.Syntax]) -> Iterator[View]:
        for node in nodes:
            if not any(map(self._is_the_name, node.walk())):
                continue
            if isinstance(node, tree.Expression) and self._is_view(node):
                yield View(node)
            elif isinstance(node, tree.Comprehension) and self.skips_tables:
                yield from self._of_table(node)
            elif isinstance(node, tree.Call):
                yield from self._of_call(node)
            else:
                yield from self.views(node.children())

    def _is_the_name(self, node: tree.Syntax) -> bool:
        return isinstance(node, tree.Name) and node.name == self.name and not node.module

    def _is_view(self, node: tree.Syntax) -> bool:
        match node:
            case tree.Name(name=name, module=module):
                return bool(module) or name == self.name or name in self.fixed
            case tree.Invoke(function=function, arguments=arguments):
                is_built_in = not function.module and function.name not in self.module.routines
                return is_built_in and all(map(self._is_view, arguments))
        return not isinstance(node, tree.Comprehension | tree.Gathering) and all(
            map(self._is_view, node.children())
        )

    def _of_table(self, table: tree.Comprehension) -> Iterator[View]:
        if self._is_the_name(table.over):
            yield View(table.over, is_counted=True)
        else:
            yield from self.views([table.over])
        if bound := bound_of(table, self.module):
            yield from self.views([bound])

    def _of_call(self, call: tree.Call) -> Iterator[View]:
        prefix = call.procedure.module
        home = self.module.imported.get(prefix) if prefix else self.module
        callee = home.routines.get(call.procedure.name) if home else None
        for position, argument in enumerate(call.arguments):
            parameters = callee.parameters[position : position + 1] if callee else []
            for view in self.views([argument]):
                is_passed = view.expression is argument and parameters and not parameters[0].type
                if is_passed and home and callee:
                    yield View(argument, (callee, home, parameters[0].name))
                else:
                    yield view


def bound_of(table: tree.Comprehension, module: tree.Module) -> tree.Syntax | None:
    """The modulus or the unsigned type that ends the computation of every entry, if there is one."""
    bound: tree.Syntax
    match table.item:
        case tree.Chain(operators=[*_, "%"], operands=[*_, modulus]):
            bound = modulus
        case tree.Invoke(
            function=tree.Name(name="pow", module=None), arguments=[_, _, modulus]
        ) if "pow" not in module.routines:
            bound = modulus
        case tree.Cast(type=tree.TypeName(signed=False) as type_name):
            bound = type_name
        case _:
            return None
    varies = any(isinstance(n, tree.Name) and n.name == table.variable for n in bound.walk())
    return None if varies else bound


def in_tables(nodes: Iterable[tree.Syntax]) -> set[tree.Syntax]:
    tables = (n for whole in nodes for n in whole.walk() if isinstance(n, tree.Comprehension))
    return {part for table in tables for part in table.walk()}


def declared_in(nodes: Iterable[tree.Syntax]) -> set[str]:
    names = set()
    for node in (part for whole in nodes for part in whole.walk()):
        match node:
            case tree.Declare():
                names.update(node.names)
            case (
                tree.For(variable=name)
                | tree.Comprehension(variable=name)
                | tree.Each(variable=name)
                | tree.Parameter(name=name)
            ):
                names.add(name)
    return names
