"""Under a condition, only the core of compute–act–uncompute needs controlling."""

from collections.abc import Iterator
from contextlib import contextmanager

from revc.elaborate.context import Context
from revc.elaborate.values import Place, leaves
from revc.mdd.bits import TRUE
from revc.syntax import effects, tree

OPPOSITE = {"+": "-", "-": "+", "^": "^", "<<<": ">>>", ">>>": "<<<"}
RELY_ON_ASSERTIONS = (tree.Delocal, tree.From)


def mirrored_statements(context: Context, body: tree.Block) -> set[tree.Statement]:
    """The statements at both ends of a block that cancel if those between do nothing."""
    first = next((i for i, s in enumerate(body) if not _is_let(s)), len(body))
    last = len(body) - 1
    found: set[tree.Statement] = set()
    while last - first > 1 and _are_inverses(body[first], body[last]):
        if effects.assigned(body) or not _can_run_anyway(context, body[first]):
            break
        found |= {body[first], body[last]}
        first, last = first + 1, last - 1
    return found


@contextmanager
def unconditionally(context: Context) -> Iterator[None]:
    outer = context.memory.guards, context.assertions_hold
    context.memory.guards, context.assertions_hold = [TRUE], False
    try:
        yield
    finally:
        context.memory.guards, context.assertions_hold = outer


def _is_let(statement: tree.Statement) -> bool:
    return isinstance(statement, tree.Declare) and statement.keyword == "let"


def _text(*parts: tree.Syntax) -> list[str]:
    return ["".join(part.span.text.split()) for part in parts]


def _are_inverses(a: tree.Statement, b: tree.Statement) -> bool:
    if type(a) is not type(b) or _text(*a.children()) != _text(*b.children()):
        return False
    if isinstance(a, tree.Update) and isinstance(b, tree.Update):
        return OPPOSITE[a.operator] == b.operator
    if isinstance(a, tree.Call) and isinstance(b, tree.Call):
        return a.backwards != b.backwards
    return isinstance(a, tree.Swap)


def _can_run_anyway(context: Context, statement: tree.Statement) -> bool:
    memory = context.memory
    for binding in map(context.frame.names.get, effects.names_in(statement)):
        for place in leaves(binding.item if binding else []):
            if isinstance(place, Place) and memory.control(place) == TRUE:
                return False  # the core may change it whatever the condition
    return not any(
        isinstance(node, RELY_ON_ASSERTIONS) or (isinstance(node, tree.If) and node.assertion)
        for node in effects.reachable([statement], context.frame.module)
    )
