"""Undoing what has no direct inverse.

Guess the state at the start, run forwards to get the temporaries, and undo with those. The result
is the next guess. As nothing in an accepted program depends on itself, the temporaries settle. The
last guess must then lead to the end when it is run forwards.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import nullcontext
from typing import Any, NamedTuple

from revc.errors import Span
from revc.lists import leaves
from revc.reference.items import number
from revc.reference.machine import Machine, Place
from revc.reference.reals import Real
from revc.reference.shortcuts import UnreadTable

MORE_GUESSES = 64


class Action(NamedTuple):
    forwards: Callable[[], object]
    backwards: Callable[[Callable[[], None]], object]
    """It starts with the temporaries as it left them, and is given a way to rewind them."""
    splits: bool = False
    """It applies `h`, which a trial leaves out, and which cannot be taken back."""


class Snapshot:
    """The frame's temporaries, or else its other names, with what they hold."""

    def __init__(self, machine: Machine, of_temporaries: bool) -> None:
        self.frame, self.of_temporaries = machine.frame, of_temporaries
        self.names = self._named(of_temporaries)
        places = [p for item in self.names.values() for p in _places(item)]
        self.copies = {cell: machine.cell(cell.number) for p in places for cell, _, _ in p.pieces}

    def _named(self, temporary: bool) -> dict[Any, Any]:
        frame = self.frame
        return {n: x for n, x in frame.names.items() if (n in frame.temporaries) == temporary}

    def restore(self) -> None:
        self.frame.names = self._named(not self.of_temporaries) | self.names
        if self.of_temporaries:
            self.frame.temporaries = set(self.names)
        for cell, copy in self.copies.items():
            cell.number = copy.number

    def numbers(self, name: Any) -> list[Any]:
        item = self.names[name]
        if places := _places(item):
            return [self.copies[cell].number for place in places for cell, _, _ in place.pieces]
        return [number(part) for part in leaves(item) if not isinstance(part, Real | UnreadTable)]


def undo_by_guessing(
    machine: Machine,
    actions: list[Action],
    span: Span,
    first_guess: Callable[[int], None] = lambda _: None,
) -> None:
    """Leaves the temporaries as they are. `first_guess` is told how many actions are left."""
    while actions:
        # Up to the last `h`, the temporaries follow from a state that only undoing it gives.
        rest = max([i for i, action in enumerate(actions) if action.splits], default=0)
        _undo_from(machine, actions, 0 if machine.is_trial else rest, span, first_guess)
        actions = [] if machine.is_trial else actions[:rest]


def _undo_from(
    machine: Machine,
    actions: list[Action],
    first: int,
    span: Span,
    first_guess: Callable[[int], None],
) -> None:
    temporaries, end = Snapshot(machine, True), Snapshot(machine, False)
    splits = any(action.splits for action in actions) and not machine.is_trial
    eighths, failures = machine.eighths.number, len(machine.failures)

    def forwards(start: Snapshot) -> list[Snapshot]:
        temporaries.restore()
        start.restore()
        seen = [temporaries]
        with machine.trial():
            for action in actions:
                action.forwards()
                seen.append(Snapshot(machine, True))
        return seen

    def backwards(seen: list[Snapshot], first: int = 0) -> Snapshot:
        temporaries.restore()
        end.restore()
        for i in reversed(range(first, len(actions))):
            seen[i + 1].restore()
            actions[i].backwards(seen[i].restore)
        temporaries.restore()
        return Snapshot(machine, False)

    first_guess(len(actions))
    seen = forwards(Snapshot(machine, False))
    for _ in range(2 * len(actions) + MORE_GUESSES):
        machine.eighths.number, machine.failures[failures:] = eighths, []
        with machine.trial() if splits else nullcontext():
            guess = backwards(seen)
        used, seen = seen, forwards(guess)
        unsettled = _differ(machine, zip(used, seen, strict=True))
        if machine.domain.never(unsettled):
            break
    wrong = machine.cell(unsettled | _differ(machine, [(end, Snapshot(machine, False))]))
    temporaries.restore()
    guess.restore()
    if splits:
        backwards(seen, first)
    machine.require(wrong.number ^ 1, span, "no input leads here, to run this backwards to")


def _differ(machine: Machine, snapshots: Iterable[tuple[Snapshot, Snapshot]]) -> Any:
    pairs = {
        (id(a), id(b)): (a, b)
        for first, second in snapshots
        for name in filter(second.names.__contains__, first.names)
        for a, b in zip(first.numbers(name), second.numbers(name), strict=False)
        if a is not b
    }
    found: Any = 0
    for a, b in pairs.values():
        found = found | machine.domain.equal(a, b) ^ 1
    return found & machine.active.number


def _places(item: Any) -> list[Place]:
    """An array is all places, and a table has none."""
    return list(leaves(item)) if isinstance(next(leaves(item), None), Place) else []
