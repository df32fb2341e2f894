"""Statements at both ends of a branch that cancel where it is not taken, and so need no control.

So only the core of compute–act–uncompute is controlled.
"""

from revc.elaborate.state.context import Context
from revc.elaborate.state.network import Rehearsal
from revc.elaborate.state.values import Item, Place
from revc.elaborate.statements import places
from revc.elaborate.statements.actions import Reversible, resolve_action
from revc.errors import RevcError
from revc.frontends.rev import effects, tree


def is_conjugation(context: Context, body: tree.Block) -> bool:
    """Whether the last statement undoes the first, given that those between do nothing."""
    if len(body) < 3:
        return False
    first, *core, last = body
    if not isinstance(first, Reversible) or not isinstance(last, type(first)):
        return False
    if isinstance(first, tree.Update) and first.operator == "*":
        return False
    if any(isinstance(s, tree.Assign | tree.Return) for s in effects.statements_in(core)):
        return False
    declared = {name for s in core if isinstance(s, tree.Declare) for name in s.names}
    if declared & effects.names_in(last) or effects.erases_by_assertion(
        [first, last], context.frame.module
    ):
        return False

    rehearsal = context.uncontrolled().building(Rehearsal(context.net.draft.new_bits))
    touched: list[Item] = []
    try:
        # Neither reads what it changes, so they can be resolved against the same memory.
        doing, undoing = (resolve_action(rehearsal, s, touched) for s in (first, last))
    except RevcError:
        return False  # running them will say what is wrong
    touched += [items for _, items in doing.cases]
    # The core may change a `var` of this very branch even where the branch is not taken.
    is_steady = not any(
        context.memory.is_declared_under(Place((slot,)), context.condition)
        for slot in places.joined(touched).slots
    )
    return is_steady and undoing.undoes(doing)
