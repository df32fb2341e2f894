"""A loop's body as a procedure, whose parameters are the parts of variables that one pass picks."""

from __future__ import annotations

from collections import Counter
from copy import copy
from typing import Any

from revc.frontends.rev import tree


def with_picks_named(
    loop: tree.For, variables: set[str], constants: set[str]
) -> tuple[tree.Block, dict[str, tree.Expression]]:
    """The body with a name for each `x[i]`, where that is the only way in which it uses `x`.

    An index may use the loop's variable and the constants given.
    """
    nodes = [node for statement in loop.body for node in statement.walk()]
    picks: dict[tree.Syntax, str] = {}
    for node in nodes:
        if isinstance(node, tree.Index | tree.Slice) and isinstance(base := node.base, tree.Name):
            used = [part for bound in node.children() if bound is not base for part in bound.walk()]
            called = {part.function for part in used if isinstance(part, tree.Invoke)}
            names = {p.name for p in used if isinstance(p, tree.Name) and p not in called}
            if base.name in variables and not base.module and names - constants == {loop.variable}:
                picks[node] = base.name
    uses = Counter(node.name for node in nodes if isinstance(node, tree.Name))
    picked = Counter(picks.values())
    named = {
        node: " ".join(node.span.text.split())
        for node, variable in picks.items()
        if picked[variable] == uses[variable]
    }
    expressions = {name: node for node, name in named.items() if isinstance(node, tree.Expression)}
    return replaced(loop.body, named), expressions


def replaced(part: Any, names: dict[tree.Syntax, str]) -> Any:
    if isinstance(part, list):
        return [replaced(item, names) for item in part]
    if not isinstance(part, tree.Syntax):
        return part
    if part in names:
        name = tree.Name(part.span, names[part])
        name.provenance = part.provenance if isinstance(part, tree.Valued) else tree.CONSTANT
        return name
    twin = copy(part)
    vars(twin).update({field: replaced(value, names) for field, value in vars(part).items()})
    return twin
