"""What an assignment does to its other targets where the index of one is out of range.

They are assigned, unless that would lose information. A statement has one verdict for the whole
program, so that it means the same in every call, at compile time, and to the reference.
"""

from __future__ import annotations

import warnings

from revc.elaborate.state.context import Context
from revc.elaborate.statements.places import Choice
from revc.errors import RevcError
from revc.frontends.rev import tree
from revc.frontends.rev.guesses import Guesser, Miss

DOES_NOTHING = (
    "where an index is out of range this whole assignment does nothing, as the rest of it would"
    " lose information; assert that it is in range, or use `<=>`"
)


class Overruled(RevcError):
    """An earlier use of the statement assigned the other targets, so it has to be done again."""

    def __init__(self, miss: Miss) -> None:
        hint = "assert before this that its indices are in range, or use `<=>`"
        super().__init__("this loses information where an index is out of range", miss[0], hint)
        self.miss = miss


def of(targets: list[tree.Expression], choice: Choice) -> Miss | None:
    missing = tuple([item is None for item in choice.items])
    return (targets[0].span, missing) if any(missing) else None


def verdict(context: Context, miss: Miss) -> bool | None:
    """Whether the assignment does nothing, or None if that is still open."""
    return context.shared.guesser.does_nothing.get(miss) if context.shared.guesser else None


def record(context: Context, miss: Miss, does_nothing: bool) -> None:
    guesser = context.shared.guesser
    if guesser is None or context.shared.only_guesses:
        return
    if not does_nothing:
        guesser.does_nothing[miss] = False
    elif miss in guesser.does_nothing:
        raise Overruled(miss)
    else:
        make_void(guesser, miss)


def make_void(guesser: Guesser, miss: Miss) -> None:
    guesser.does_nothing[miss] = True
    warnings.warn(f"{miss[0]}: {DOES_NOTHING}", stacklevel=1)
