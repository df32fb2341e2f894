"""What follows `if c then … return e fi` becomes its other side, so that both sides return."""

from __future__ import annotations

from collections.abc import Iterator

from revc.errors import RevcError
from revc.frontends.rev import tree

PRIME = "'"
"""No name in a source has one."""


def with_both_sides_returning(body: tree.Block) -> tree.Block:
    body = [*body]
    for position in reversed(range(len(body) - 1)):
        statement = body[position]
        if _returns([statement]):
            where = body[position + 1].span
            raise RevcError("this comes after `return`", where, "remove it, or move it up")
        if isinstance(statement, tree.If) and _returns(statement.then):
            statement.otherwise = _continued(statement.otherwise, body[position + 1 :])
            del body[position + 1 :]
        elif isinstance(statement, tree.If) and _returns(statement.otherwise):
            statement.then = _continued(statement.then, body[position + 1 :])
            del body[position + 1 :]
    return body


def as_written(name: str) -> str:
    return name.rstrip(PRIME)


def _returns(body: tree.Block) -> bool:
    last = body[-1] if body else None
    if isinstance(last, tree.If):
        return _returns(last.then) and _returns(last.otherwise)
    return isinstance(last, tree.Return)


def _continued(branch: tree.Block, rest: tree.Block) -> tree.Block:
    """The branch's own names end with it, so those that the rest has too are renamed."""
    ended = {s.name.name: i for i, s in enumerate(branch) if isinstance(s, tree.Delocal)}
    later: set[str] | None = None
    for position, statement in enumerate(branch):
        if isinstance(statement, tree.Declare):
            later = {*_names(rest)} if later is None else later
            for name in later.intersection(statement.names):
                if ended.get(name, -1) < position:
                    new, taken = name, later.union(_names(branch))
                    while new in taken:
                        new += PRIME
                    statement.names = [new if x == name else x for x in statement.names]
                    _rename(branch[position + 1 :], name, new)
    return with_both_sides_returning(branch + rest)


def _nodes(body: tree.Block) -> list[tree.Syntax]:
    """All but the names of routines and of what other modules define."""
    nodes = [node for statement in body for node in statement.walk()]
    others = {node.function for node in nodes if isinstance(node, tree.Invoke)}
    others |= {node.procedure for node in nodes if isinstance(node, tree.Call)}
    others |= {node for node in nodes if isinstance(node, tree.Name) and node.module}
    return [node for node in nodes if node not in others]


def _names(body: tree.Block) -> Iterator[str]:
    for node in _nodes(body):
        if isinstance(node, tree.Name):
            yield node.name
        elif isinstance(node, tree.Declare):
            yield from node.names
        elif isinstance(node, tree.For | tree.Comprehension | tree.Each):
            yield node.variable


def _rename(body: tree.Block, old: str, new: str) -> None:
    for node in _nodes(body):
        if isinstance(node, tree.Name) and node.name == old:
            node.name = new
        elif isinstance(node, tree.Declare):
            node.names = [new if name == old else name for name in node.names]
        elif isinstance(node, tree.For | tree.Comprehension | tree.Each) and node.variable == old:
            node.variable = new
