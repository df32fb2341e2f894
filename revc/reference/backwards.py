"""Running a block backwards.

A statement is undone given the temporaries that it saw, but those follow from a state that is yet
to be found. So guess that state, run forwards to get the temporaries, undo with them to get a better
guess, and repeat. As nothing in an accepted program depends on itself, the guess settles.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from revc.lists import leaves
from revc.reference.expressions import number
from revc.reference.machine import Cell, Place
from revc.reference.statements import Interpreter, paired
from revc.syntax import effects, tree

MORE_GUESSES = 64
NOTICEABLE = (
    tree.Assert,
    tree.Phase,
    tree.Apply,
    tree.Delocal,
    tree.If,
    tree.While,
    tree.From,
    tree.Call,
)
Saved = list[tuple[Cell, Cell]]
"""Cells, each with a copy."""


class Step(NamedTuple):
    forwards: Callable[[], object]
    backwards: Callable[[], object]
    from_its_end: bool = False
    """It is undone with the temporaries as it left them, not as it found them."""


class ReversibleInterpreter(Interpreter):
    def undo_block(self, body: tree.Block) -> None:
        frame = self.machine.frame
        outer = dict(frame.names), set(frame.temporaries)
        # The width of a local without a type is only found by running forwards.
        declares = any(
            isinstance(s, tree.Declare) and not (s.keyword == "local" and s.type) for s in body
        )
        steps = [self.step(statement, body[:position]) for position, statement in enumerate(body)]
        self.undo_steps(steps, body, declares)
        frame.names, frame.temporaries = outer

    def changed(self, body: tree.Block) -> set[str]:
        return effects.assigned(body) | self.machine.effects.updated(
            body, self.machine.frame.module
        )

    def step(self, statement: tree.Statement, earlier: tree.Block) -> Step:
        is_plain = isinstance(statement, tree.Call | tree.Swap | tree.From | tree.Update)
        return Step(partial(self.run, statement), partial(self.undo, statement, earlier), is_plain)

    def undo(self, statement: tree.Statement, earlier: tree.Block) -> None:
        frame = self.machine.frame
        match statement:
            case tree.Declare(keyword="local", names=names, type=type_name):
                items = self.value(statement.value)
                for name, item in zip(names, items if len(names) > 1 else [items], strict=True):
                    self.expect(name, self.cast(item, type_name) if type_name else item, statement)
            case tree.Delocal(name=name):
                declaration = next(
                    s
                    for s in reversed(earlier)
                    if isinstance(s, tree.Declare) and name.name in s.names
                )
                self.revive(name.name, declaration, self.value(statement.value))
            case tree.For(variable=variable, over=over, body=body):

                def one_pass(item: Any, backwards: bool) -> None:
                    frame.names[variable] = item
                    self.block(body, backwards)
                    del frame.names[variable]

                items = self.held(self.value(over))
                steps = [
                    Step(partial(one_pass, x, False), partial(one_pass, x, True)) for x in items
                ]
                self.undo_steps(steps, body, False)
            case tree.While():
                passes = self.tested(statement) * self.static(statement.bound)
                check = partial(self.require_finished, statement)
                self.undo_steps([*passes, Step(check, check)], [statement], True)
            case tree.If(assertion=None) if effects.names_in(statement.condition) & self.changed(
                [statement]
            ):
                self.undo_steps(self.tested(statement), [statement], True)
            case tree.Declare() | tree.Assign():
                self.run(statement)  # for the assertions in it
            case _:
                self.run(statement, backwards=True)

    def tested(self, statement: tree.If | tree.While) -> list[Step]:
        """A branch whose condition is a temporary like any other."""
        frame = self.machine.frame

        def test() -> None:
            frame.names[statement] = self.machine.cell(self.truth(statement.condition))
            frame.temporaries.add(statement)

        def branch(backwards: bool) -> None:
            self.branches(statement, frame.names[statement], backwards)

        return [Step(test, lambda: None), Step(partial(branch, False), partial(branch, True))]

    def revive(self, name: str, declaration: tree.Declare, item: Any) -> None:
        like = (
            self.cast(item, declaration.type)
            if declaration.type
            else self.first_values[declaration, name]
        )
        place = self.machine.frame.names[name] = self.variables(like, is_state=True)
        for part, value in paired(place, item):
            part.write(number(value))

    def undo_steps(self, steps: list[Step], body: tree.Block, has_temporaries: bool) -> None:
        machine, frame = self.machine, self.machine.frame
        if not has_temporaries and frame.temporaries.isdisjoint(self.changed(body)):
            for step in reversed(steps):
                step.backwards()
            return
        names, temporaries = dict(frame.names), set(frame.temporaries)
        variables, end = self.save(temporaries), self.save(names.keys() - temporaries)
        was_trial, machine.is_trial = machine.is_trial, True
        eighths = machine.eighths.number
        guess = end

        def undo_all() -> None:
            self.restore(end)
            frame.names = dict(names)
            for step, (held, saved) in zip(reversed(steps), reversed(seen), strict=True):
                frame.names = {
                    n: x for n, x in frame.names.items() if n not in frame.temporaries
                } | held
                frame.temporaries = set(held)
                self.restore(saved)
                step.backwards()

        for _ in range(2 * len(steps) + MORE_GUESSES):
            self.restore(guess + variables)
            frame.names, frame.temporaries = dict(names), set(temporaries)
            seen = [self.observe(step) for step in steps]
            undo_all()
            unsettled: Any = 0
            for cell, copy in guess:
                unsettled = unsettled | self.domain.equal(cell.number, copy.number) ^ 1
            guess = self.save(names.keys() - temporaries)
            if self.domain.never(unsettled):
                break
        machine.is_trial, machine.eighths.number = was_trial, eighths
        machine.require(
            unsettled ^ 1, body[0].span, "no input leads here, to run this backwards to"
        )
        if not was_trial and any(
            isinstance(n, NOTICEABLE) for n in effects.reachable(body, frame.module)
        ):
            undo_all()  # once more, now with assertions, phases and gates
        frame.names = {n: x for n, x in frame.names.items() if n not in frame.temporaries} | names
        frame.temporaries = temporaries

    def observe(self, step: Step) -> tuple[dict[Any, Any], Saved]:
        """Run a step, and return the temporaries with which to undo it."""
        frame = self.machine.frame
        if step.from_its_end:
            step.forwards()
        seen = {name: frame.names[name] for name in frame.temporaries}, self.save(frame.temporaries)
        if not step.from_its_end:
            step.forwards()
        return seen

    def save(self, names: set[Any]) -> Saved:
        items = [item for name in names for item in leaves(self.machine.frame.names[name])]
        cells = {cell for item in items if isinstance(item, Place) for cell, _, _ in item.pieces}
        return [(cell, self.machine.cell(cell.number)) for cell in cells]

    def restore(self, saved: Saved) -> None:
        for cell, copy in saved:
            cell.number = copy.number
