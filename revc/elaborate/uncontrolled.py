"""Two ways to run statements under a condition without controlling them."""

from collections.abc import Iterator
from contextlib import contextmanager

from revc.elaborate.context import Context
from revc.elaborate.places import joined
from revc.elaborate.values import Item, Place, Type, Value
from revc.lists import leaves
from revc.mdd.bits import FALSE, TRUE
from revc.mdd.operations import Exchange, Hadamard
from revc.syntax import effects, tree

OPPOSITE = {"+": "-", "-": "+", "^": "^", "<<<": ">>>", ">>>": "<<<"}


def mirrored_statements(context: Context, body: tree.Block) -> set[tree.Statement]:
    """The statements at both ends of a block that cancel if those between do nothing.

    So only the core of compute–act–uncompute is controlled.
    """
    first = next((i for i, s in enumerate(body) if not _is_let(s)), len(body))
    last = len(body) - 1
    found: set[tree.Statement] = set()
    while last - first > 1 and _are_inverses(body[first], body[last]):
        if effects.assigned(body) or not _can_run_anyway(context, body[first]):
            break
        found |= {body[first], body[last]}
        first, last = first + 1, last - 1
    return found


def run_guarded(context: Context, body: tree.Block) -> Item | None:
    """Run a branch. If asked to, swap its variables with a register in the state |+…+⟩ where the
    condition fails, since no permutation changes that state (thesis, appendix B.1.5).
    """
    memory, frame = context.memory, context.frame
    if not (context.swaps_conditionals and memory.guard > TRUE and _is_permutation(context, body)):
        return context.run_block(context, body)
    bindings = map(frame.names.get, sorted(context.effects.updated(body, frame.module)))
    changed = joined([binding.item for binding in bindings if binding])
    width, origin = len(changed.slots), context.net.origin
    plus = memory.allocate(Type(width), (FALSE,) * width, temporary=False)
    both, skip = joined([changed, plus]), Exchange((memory.guard ^ 1,))
    memory.change(plus, Hadamard(()))
    memory.change(both, skip)
    with unconditionally(context):
        context.run_block(context, body)
    context.net.origin = origin
    memory.change(both, skip)
    memory.change(plus, Hadamard(()))
    memory.erase(plus, Value.constant(0))
    return None


def _is_permutation(context: Context, body: tree.Block) -> bool:
    """Whether a block only permutes the values of the entry point's registers, whatever they are."""
    frame = context.frame
    bindings = [frame.names.get(name) for name in context.effects.updated(body, frame.module)]
    changed = [binding for binding in bindings if binding]
    if not changed or effects.assigned(body) or any(b.kind != "parameter" for b in changed):
        return False
    if max(joined([binding.item for binding in changed]).slots) >= context.register_slots:
        return False
    others = (tree.Phase, tree.Apply, tree.While)
    return not any(
        _relies_on_assertion(n) or isinstance(n, others)
        for n in effects.reachable(body, frame.module)
    )


def _relies_on_assertion(node: tree.Syntax) -> bool:
    return isinstance(node, tree.Delocal | tree.From) or (
        isinstance(node, tree.If) and bool(node.assertion)
    )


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
    return not any(map(_relies_on_assertion, effects.reachable([statement], context.frame.module)))
