"""Running a block backwards.

Most statements have a direct inverse, and so has a `let` whose operands stay as they are while it is
in use. Other temporaries follow from a state that is yet to be found, which `guessing` does.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, assert_never

from revc.frontends.rev import tree
from revc.lists import leaves
from revc.reference.guessing import Action, undo_by_guessing
from revc.reference.items import number
from revc.reference.preimages import PreimageFinder
from revc.reference.statements import paired
from revc.reference.usage import (
    NamesUsed,
    applies_h,
    names_in,
    variables_in,
)


class ReversibleInterpreter(PreimageFinder):
    """A block is undone from the variables as it left them, and the temporaries as it found them."""

    def undo_block(self, body: tree.Block) -> None:
        if not (self.machine.usage.feeds_back(body) and self.undo_whole(body)):
            self.undo_part(body, range(len(body)))

    def undo_whole(self, body: tree.Block) -> bool:
        frame = self.machine.frame
        changed = {name for s in body for name in self.used(s).changed if name in frame.names}
        if not changed or changed & frame.temporaries or any(map(self.splits, body)):
            return False
        cases = [(self.machine.cell(1), [frame.names[name] for name in sorted(changed)])]
        return self.undo_by_preimage(body, changed, cases)

    def undo_part(self, body: tree.Block, part: range) -> None:
        frame = self.machine.frame
        for segment in reversed(list(self.segments(body, part))):
            first = body[segment.start]
            if self.is_steady_let(body, segment):
                assert isinstance(first, tree.Declare)
                self.declare(first)
                self.undo_part(body, segment[1:])
                for name in first.names:
                    del frame.names[name]
                    frame.temporaries.remove(name)
            elif self.temporaries_set_by(first):
                self.undo_segment(body, segment)
            else:
                self.undo(body, segment.start, rewind=lambda: None)

    def undo_segment(self, body: tree.Block, segment: range) -> None:
        frame = self.machine.frame

        def first_guess(count: int) -> None:
            """The state after so many statements, with the locals that there were before them."""
            done = body[segment.start : segment.start + count]
            started = {name for s in done if isinstance(s, tree.Declare) for name in s.names}
            frame.names = {n: x for n, x in frame.names.items() if n not in started}
            started = set()
            for statement in done:
                if isinstance(statement, tree.Declare):
                    started.update(statement.names)
                elif isinstance(statement, tree.Delocal) and statement.name.name not in started:
                    place = self.new_local(statement.name.name, body[: segment.start])
                    frame.names[statement.name.name] = place

        actions = [
            Action(partial(self.run, body[i]), partial(self.undo, body, i), self.splits(body[i]))
            for i in segment
        ]
        undo_by_guessing(self.machine, actions, body[segment.start].span, first_guess)

    def segments(self, body: tree.Block, part: range) -> Iterator[range]:
        """Each is one statement, or lasts until the temporaries that it sets are used no more."""
        last_use = {name: i for i in part for name in self.used(body[i]).mentioned}
        start = end = part.start
        for i in part:
            statement = body[i]
            names = self.temporaries_set_by(statement)
            if i > start and isinstance(statement, tree.Declare) and statement.type:
                is_generic = bool(names_in(statement.type))  # `delocal` needs the width again
                names = names | set(statement.names if is_generic else ())
            end = max([end, i, *(last_use.get(name, i) for name in names)])
            if i == end:
                yield range(start, i + 1)
                start = i + 1

    def used(self, statement: tree.Statement) -> NamesUsed:
        return self.machine.usage.of(statement, self.machine.frame.module)

    def temporaries_set_by(self, statement: tree.Statement) -> set[str]:
        if isinstance(statement, tree.Declare):
            return set() if statement.keyword == "local" else set(statement.names)
        return self.used(statement).changed & self.machine.frame.temporaries

    def is_steady_let(self, body: tree.Block, segment: range) -> bool:
        first = body[segment.start]
        if not isinstance(first, tree.Declare) or first.keyword != "let":
            return False
        operands = self.used(first).mentioned
        return all(operands.isdisjoint(self.used(body[i]).changed) for i in segment)

    def splits(self, statement: tree.Statement) -> bool:
        return applies_h(statement, self.machine.frame.module, set())

    def undo(self, body: tree.Block, position: int, rewind: Callable[[], None]) -> None:
        """The temporaries are as the statement left them, and after `rewind` as it found them."""
        machine, statement = self.machine, body[position]
        match statement:
            case tree.Declare(keyword="local", names=names):
                places = [machine.frame.names.pop(name) for name in names]
                items = self.value(statement.value)
                items = items if len(names) > 1 else [items]
                for name, place, item in zip(names, places, items, strict=True):
                    self.expect(name, place, item, statement)
            case tree.Delocal(name=name, value=value):
                item = self.value(value)
                place = self.new_local(name.name, body[:position])
                machine.frame.names[name.name] = place
                for part, content in paired(place, item):
                    part.write(number(content))
            case tree.Declare():
                rewind()
                with machine.scope():
                    self.run(statement)  # for the assertions in it
            case tree.Assign(targets=targets):
                self.undo_change(statement, targets, rewind)
            case tree.Update(target=target):
                if not self.undo_directly(statement):
                    self.undo_change(statement, [target], rewind)
            case tree.For():
                rewind()
                self.undo_for(statement)
            case tree.While():
                rewind()
                passes = self.tested(statement) * self.static(statement.bound)
                check = partial(self.require_finished, statement)
                undo_by_guessing(
                    machine, [*passes, Action(check, lambda _: check())], statement.span
                )
            case tree.If(assertion=assertion, condition=condition) if assertion:
                holds = machine.cell(self.truth(assertion))
                rewind()
                self.branches(statement, holds, backwards=True)
                self.require_telling(condition, holds)
            case tree.If(condition=condition):
                rewind()
                if names_in(condition) & self.used(statement).changed:
                    undo_by_guessing(machine, self.tested(statement), statement.span)
                else:
                    self.branches(statement, machine.cell(self.truth(condition)), backwards=True)
            case tree.From():
                with machine.scope():
                    machine.frame.temporaries = (
                        set()
                    )  # it changes a `var` reversibly, like the rest
                    self.from_loop(statement, backwards=True)
            case (
                tree.Swap()
                | tree.Call()
                | tree.Assert()
                | tree.Phase()
                | tree.Apply()
                | tree.Return()
            ):
                self.run(statement, backwards=True)
            case _:
                assert_never(statement)

    def undo_directly(self, update: tree.Update) -> bool:
        """Changes nothing if the operand turns out to depend on the bits that are updated."""
        machine, changed = self.machine, self.used(update).changed
        if update.operator == "*":
            return False
        if changed.isdisjoint(names_in(update.value)):
            self.update(update, True)
            return True
        restore, failures = self.keeping(changed), len(machine.failures)
        operands = leaves(self.update(update, True)), leaves(self.value(update.value))
        if all(
            self.domain.never(machine.active.number & (self.domain.equal(*map(number, pair)) ^ 1))
            for pair in zip(*operands, strict=True)
        ):
            return True
        restore()
        del machine.failures[failures:]
        return False

    def undo_change(
        self, statement: tree.Statement, targets: list[tree.Expression], rewind: Callable[[], None]
    ) -> None:
        temporaries = self.machine.frame.temporaries
        registers = [target for target in targets if {*variables_in(target)} - temporaries]
        restore = self.keeping({name for target in registers for name in variables_in(target)})
        rewind()
        restore()
        if registers:
            self.undo_assignment(statement, registers)
        else:
            self.run(statement)  # for the assertions in it

    def undo_for(self, loop: tree.For) -> None:
        def one_pass(item: Any, rewind: Callable[[], None] | None = None) -> None:
            if rewind:
                rewind()
            with self.machine.scope():
                self.machine.frame.names[loop.variable] = item
                self.block(loop.body, backwards=rewind is not None)

        passes = [partial(one_pass, item) for item in self.passes(loop)]
        if self.temporaries_set_by(loop):
            splits = self.splits(loop)
            undo_by_guessing(self.machine, [Action(p, p, splits) for p in passes], loop.span)
        else:
            for undo_pass in reversed(passes):
                undo_pass(lambda: None)

    def tested(self, statement: tree.If | tree.While) -> list[Action]:
        """A branch whose condition is a temporary like any other."""
        frame = self.machine.frame

        def test() -> None:
            frame.names[statement] = self.machine.cell(self.truth(statement.condition))
            frame.temporaries.add(statement)

        def untest(_: object) -> None:
            self.truth(statement.condition)  # for the assertions in it

        def branch() -> None:
            self.branches(statement, frame.names[statement], backwards=False)

        def unbranch(rewind: Callable[[], None]) -> None:
            rewind()
            self.branches(statement, frame.names[statement], backwards=True)

        return [Action(test, untest), Action(branch, unbranch, self.splits(statement))]

    def new_local(self, name: str, earlier: tree.Block) -> Any:
        """A place of a local's type, found by declaring it, after whatever that mentions."""
        frame, wanted, declarations = self.machine.frame, {name}, []
        for statement in reversed(earlier):
            if isinstance(statement, tree.Declare) and not wanted.isdisjoint(statement.names):
                declarations.append(statement)
                wanted.difference_update(statement.names)
                wanted |= self.used(statement).mentioned - frame.temporaries
        with self.machine.scope(), self.machine.trial():
            for declaration in reversed(declarations):
                self.declare(declaration)
            return frame.names[name]
