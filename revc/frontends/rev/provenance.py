"""Marks the expressions that count as run-time values.

It goes by declarations alone, so that no meaning depends on which bits happen to be known.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import assert_never

from revc.frontends.rev import tree
from revc.frontends.rev.function_names import FUNCTIONS, ROUNDINGS
from revc.frontends.rev.tree import CONSTANT, Provenance

Names = dict[str, Provenance]
VARIABLE = Provenance(is_run_time=True)
ALWAYS_CONSTANT = {"len", "width", *FUNCTIONS} - {*ROUNDINGS}
KEEPING_DECIMALS = {"abs", "max", "min", "reversed", "sum"}


def mark_provenance(module: tree.Module) -> None:
    marker, constants = _Marker(module), Names()
    for name, constant in module.constants.items():
        constants[name] = marker.expression(constant.value, constants)
    for routine in module.routines.values():
        names = constants | {p.name: VARIABLE if p.type else CONSTANT for p in routine.parameters}
        marker.block(routine.body, names)


def _joined(parts: Iterable[Provenance]) -> Provenance:
    return Provenance(*map(any, zip(CONSTANT, *parts, strict=True)))


class _Marker:
    def __init__(self, module: tree.Module) -> None:
        self.routines = module.routines

    def block(self, body: tree.Block, outer: Names) -> None:
        names = dict(outer)
        for statement in body:
            self.parts(statement, names)
            if isinstance(statement, tree.For):
                self.block(statement.body, names | {statement.variable: statement.over.provenance})
                continue
            for part in vars(statement).values():
                if isinstance(part, list) and part and isinstance(part[0], tree.Statement):
                    self.block(part, names)
            if isinstance(statement, tree.Declare):
                names |= _declared(statement)
            elif isinstance(statement, tree.Delocal):
                names[statement.name.name] = outer.get(statement.name.name, CONSTANT)

    def parts(self, node: tree.Syntax, names: Names) -> None:
        for child in node.children():
            if isinstance(child, tree.Expression):
                self.expression(child, names)
            elif isinstance(child, tree.TypeName):
                self.parts(child, names)

    def expression(self, node: tree.Expression, names: Names) -> Provenance:
        if isinstance(node, tree.Comprehension):
            self.expression(node.item, names | {node.variable: self.expression(node.over, names)})
        elif isinstance(node, tree.Gathering):
            for clause in [*node.clauses, node.item]:
                if isinstance(clause, tree.Each):
                    names = names | {clause.variable: self.expression(clause.over, names)}
                else:
                    self.expression(clause, names)
        else:
            self.parts(node, names)
        node.provenance = self.of(node, names)
        return node.provenance

    def of(self, node: tree.Expression, names: Names) -> Provenance:
        """Its parts are marked."""
        numbers: list[tree.Expression] = []
        others: list[tree.Expression] = []
        """The parts whose decimals do not show in the result."""
        match node:
            case tree.Number(value=value):
                return Provenance(has_decimal=not isinstance(value, int))
            case tree.Name():
                return CONSTANT if node.module else names.get(node.name, CONSTANT)
            case tree.Chain(operators=["+" | "-" | "*" | "/" | "**", *_]):
                numbers = node.operands
            case tree.Unary(operator="-"):
                numbers = [node.operand]
            case tree.Chain() | tree.Comparison():
                others = node.operands
            case tree.Unary() | tree.Cast():
                others = [node.operand]
            case tree.ListOf():
                numbers = node.items
            case tree.Comprehension() | tree.Gathering():
                numbers = [node.item]
            case tree.Choice():
                numbers, others = [node.then, node.otherwise], [node.condition]
            case tree.Index():
                numbers, others = [node.base], [node.index]
            case tree.Slice():
                numbers = [node.base]
            case tree.Invoke(function=function, arguments=arguments):
                is_built_in = not function.module and function.name not in self.routines
                if is_built_in and function.name in KEEPING_DECIMALS:
                    numbers = arguments
                elif not (is_built_in and function.name in ALWAYS_CONSTANT):
                    others = arguments
            case _:
                assert_never(node)
        whole = Provenance(any(part.provenance.is_run_time for part in others))
        return _joined([whole, *(part.provenance for part in numbers)])


def _declared(declaration: tree.Declare) -> Names:
    names, value = declaration.names, declaration.value
    if declaration.keyword != "let":
        return dict.fromkeys(names, VARIABLE)
    is_tuple = isinstance(value, tree.ListOf) and len(value.items) == len(names) > 1
    items = value.items if is_tuple and isinstance(value, tree.ListOf) else [value] * len(names)
    return {
        name: Provenance(item.provenance.is_run_time) if declaration.type else item.provenance
        for name, item in zip(names, items, strict=True)
    }
