"""Statements that change places, once their names, indices and operands are resolved."""

from __future__ import annotations

from typing import NamedTuple, assert_never

from revc.elaborate.expressions.dispatch import evaluate
from revc.elaborate.state.context import Context
from revc.elaborate.state.values import Item
from revc.elaborate.statements import places
from revc.elaborate.statements.parameters import evaluate_argument, find_routine
from revc.frontends.rev import tree

OPPOSITE = {"+": "-", "<<<": ">>>", "call": "uncall"}
OPPOSITE |= {second: first for first, second in OPPOSITE.items()}
Reversible = tree.Update | tree.Swap | tree.Call


class Action(NamedTuple):
    verb: str
    """An update's operator, `<=>`, `call` or `uncall`."""
    cases: list[places.Case]
    """What it changes."""
    operands: list[Item]
    """What it reads."""
    routine: tree.Routine | None = None

    def undoes(self, other: Action) -> bool:
        return self._replace(verb=OPPOSITE.get(self.verb, self.verb)) == other


def resolve_action(context: Context, statement: Reversible, reads: list[Item]) -> Action:
    """The places that it reads are added to `reads`."""
    context = context.noting(reads)
    match statement:
        case tree.Update(target=target, operator=operator, value=value):
            action = Action(operator, places.cases(context, [target]), [evaluate(context, value)])
        case tree.Swap(left=left, right=right):
            action = Action("<=>", places.cases(context, [left, right]), [])
        case tree.Call():
            routine, home = find_routine(context, statement)
            changed = context.shared.effects.changed_parameters(routine, home)
            written = list(zip(routine.parameters, statement.arguments, strict=False))
            action = Action(
                "uncall" if statement.backwards else "call",
                places.cases(context, [e for p, e in written if p.name in changed]),
                [evaluate_argument(context, p, e) for p, e in written if p.name not in changed],
                routine,
            )
        case _:
            assert_never(statement)
    places.check_unread(action.cases, reads, statement.span)
    return action
