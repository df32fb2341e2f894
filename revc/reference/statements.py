"""Statements, run forwards, and those that have a direct inverse also backwards."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from functools import reduce
from operator import and_, or_, xor
from typing import Any, assert_never

from revc.errors import RevcError, Span
from revc.frontends.rev import tree
from revc.lists import leaves
from revc.reference import reals
from revc.reference.calls import Caller
from revc.reference.items import integers, number, read
from revc.reference.machine import Cell, Frame, Int, Place, wrapped
from revc.reference.reals import Real
from revc.reference.shortcuts import UnreadTable
from revc.reference.usage import names_in

EIGHTHS = {"z": 4, "s": 2, "sdg": 6, "t": 1, "tdg": 7}
MOST_PASSES = 100_000_000


def paired(target: Any, item: Any) -> Iterator[tuple[Place, Any]]:
    if isinstance(target, Place):
        yield target, item
    else:
        for pair in zip(
            target, item if isinstance(item, list) else itertools.repeat(item), strict=False
        ):
            yield from paired(*pair)


class Interpreter(Caller):
    def undo_block(self, body: tree.Block) -> None:
        raise NotImplementedError

    def block(self, body: tree.Block, backwards: bool = False) -> Any:
        if backwards:
            return self.undo_block(body)
        with self.machine.scope():
            return next((r for statement in body if (r := self.run(statement)) is not None), None)

    def run(self, statement: tree.Statement, backwards: bool = False) -> Any:
        machine = self.machine
        match statement:
            case tree.Update():
                self.update(statement, backwards)
            case tree.Swap(left=left, right=right):
                for a, b in self.each_case([left, right]):
                    for x, y in paired(a, b):
                        first, second = x.read(), y.read()
                        machine.store(x, second)
                        machine.store(y, first)
            case tree.Assign(targets=targets, value=value):
                self.assign(targets, value)
            case tree.Declare():
                self.declare(statement)
            case tree.Delocal(name=name, value=value):
                item = self.value(value)
                self.expect(name.name, machine.frame.names.pop(name.name), item, statement)
            case tree.If():
                return self.conditional(statement)
            case tree.For(variable=variable, body=body):
                for item in self.passes(statement):
                    machine.frame.names[variable] = item
                    result = self.block(body)
                    del machine.frame.names[variable]
                    if result is not None:
                        return result
            case tree.While():
                self.while_loop(statement)
            case tree.From():
                self.from_loop(statement, backwards)
            case tree.Call():
                self.call(statement, backwards)
            case tree.Assert(condition=condition):
                machine.require(self.truth(condition), statement.span, "this assertion fails")
            case tree.Phase(value=value, angle=angle):
                if angle:
                    machine.turn_by(number(self.value(value)), self.angle(angle, backwards))
                else:
                    machine.turn(self.truth(value), 4)
            case tree.Apply():
                self.apply(statement, backwards)
            case tree.Return(value=value):
                return self.value(value)
            case _:
                assert_never(statement)
        return None

    def assign(self, targets: list[tree.Expression], value: tree.Expression) -> None:
        items = self.value(value) if len(targets) > 1 else [self.value(value)]
        cases = [self.cases([target]) for target in targets]
        with self.machine.under(self.is_void(targets[0].span, cases) ^ 1):
            for found, item in zip(cases, items, strict=True):
                for [target] in self.under_each(found):
                    for place, part in paired(target, item):
                        self.machine.store(place, number(part))

    def is_void(self, first_target: Span, cases: list[list[tuple[Any, list[Any]]]]) -> Any:
        """Where indices out of range make a whole assignment do nothing."""
        void: Any = 0
        verdicts = self.guesser.does_nothing if self.guesser and len(cases) > 1 else {}
        for (span, misses), does_nothing in verdicts.items():
            if does_nothing and span == first_target:
                hits = [reduce(or_, [picked.number for picked, _ in found], 0) for found in cases]
                void = void | reduce(and_, map(xor, hits, map(int, misses)))
        return void

    def passes(self, loop: tree.For) -> list[Any]:
        items = self.sequence(loop.over)
        # `len` stops at 64 bits.
        count = items.index(items[-1]) + 1 if isinstance(items, range) and items else len(items)
        skipped = self.machine.shortcuts.skipped(loop, count)
        if count - max(0, skipped.stop - skipped.start) > MOST_PASSES:
            hint = f"it can follow {MOST_PASSES:,} passes; check the program with fewer"
            raise RevcError("this loop is too long for the interpreter", loop.over.span, hint)
        return [*items[: skipped.start], *items[skipped.stop :]] if skipped else list(items)

    def sequence(self, over: tree.Expression) -> Any:
        """A list, or a range that may be far too long for one."""
        match over:
            case tree.Invoke(function=tree.Name(name=name, module=None), arguments=arguments) if (
                name not in self.machine.frame.module.routines
            ):
                if name == "range":
                    return range(*map(self.static, arguments))
                if name == "reversed":
                    return self.sequence(arguments[0])[::-1]
        return self.held(self.value(over))

    def update(self, update: tree.Update, backwards: bool) -> Any:
        """Returns the operand. Backwards is only right if the update leaves that as it is."""
        operand, operator = self.value(update.value), update.operator
        for [target] in self.each_case([update.target]):
            for place, part in paired(target, operand):
                old, by = Place(place.pieces).read(), number(part)
                if operator == "^":
                    new = old ^ by
                elif operator == "*":
                    new = old * by
                elif operator in ("+", "-"):
                    new = old + by if (operator == "+") != backwards else old - by
                else:
                    rightwards = by if (operator == ">>>") != backwards else -by
                    new = self.rotated(Int(old, place.width), rightwards).number
                self.machine.store(place, new)
        return operand

    def declare(self, declaration: tree.Declare) -> None:
        frame, names = self.machine.frame, declaration.names
        if table := self.unread(declaration):
            frame.names[names[0]] = table
            frame.temporaries.add(names[0])
            return
        items = self.value(declaration.value)
        for name, item in zip(names, items if len(names) > 1 else [items], strict=True):
            item = self.cast(item, declaration.type) if declaration.type else item
            is_local = declaration.keyword == "local"
            frame.names[name] = (
                self.held(item) if declaration.keyword == "let" else self.variables(item, is_local)
            )
            if not is_local:
                frame.temporaries.add(name)

    def unread(self, declaration: tree.Declare) -> UnreadTable | None:
        machine, table = self.machine, declaration.value
        is_single_let = declaration.keyword == "let" and len(declaration.names) == 1
        if not (machine.shortcuts.reads_lazily and is_single_let) or declaration.type:
            return None
        if not isinstance(table, tree.Comprehension):
            return None
        names, over = machine.frame.names, self.sequence(table.over)
        frame = Frame(machine.frame.module, {n: read(names[n]) for n in names_in(table) & {*names}})

        def entry(position: int) -> Any:
            frame.names[table.variable] = over[position]
            with machine.entering(frame):
                return self.value(table.item)

        return UnreadTable(len(over), entry) if over and isinstance(entry(0), int) else None

    def variables(self, item: Any, is_state: bool) -> Any:
        if isinstance(item, list):
            return [self.variables(part, is_state) for part in item]
        return self.machine.variable(item, is_state)

    def expect(self, name: str, local: Any, item: Any, statement: tree.Statement) -> None:
        for place, part in paired(local, item):
            holds = self.domain.equal(
                Place(place.pieces).read(), wrapped(number(part), place.width)
            )
            self.machine.require(holds, statement.span, f"`{name}` does not hold this value")

    def conditional(self, statement: tree.If) -> Any:
        holds = self.machine.cell(self.truth(statement.condition))
        result = self.branches(statement, holds, backwards=False)
        if statement.assertion and result is None:
            self.require_telling(statement.assertion, holds)
        return integers(result) if self.is_run_time(statement.condition) else result

    def require_telling(self, test: tree.Expression, holds: Cell) -> None:
        agrees = self.domain.equal(self.truth(test), holds.number)
        self.machine.require(agrees, test.span, "this does not tell which branch ran")

    def branches(self, statement: tree.If | tree.While, holds: Any, backwards: bool) -> Any:
        sides = (
            [statement.then, statement.otherwise]
            if isinstance(statement, tree.If)
            else [statement.body, []]
        )
        results = []
        for negated, body in enumerate(sides):
            taken = holds.number ^ 1 if negated else holds.number
            if not self.domain.never(taken):
                with self.machine.under(taken):
                    results.append(self.block(body, backwards))
        if len(results) == 2 and results[0] is not None:
            return self.select(holds.number, *results)
        return results[0]

    def while_loop(self, loop: tree.While) -> None:
        for _ in range(self.static(loop.bound)):
            holds = self.truth(loop.condition)
            if self.domain.never(holds):
                return
            self.branches(loop, self.machine.cell(holds), backwards=False)
        self.require_finished(loop)

    def require_finished(self, loop: tree.While) -> None:
        self.machine.require(
            self.truth(loop.condition) ^ 1, loop.span, "this loop needs more passes"
        )

    def from_loop(self, loop: tree.From, backwards: bool) -> None:
        machine = self.machine
        entry, exit = (loop.exit, loop.entry) if backwards else (loop.entry, loop.exit)
        machine.require(self.truth(entry), entry.span, "this does not hold as the loop starts")
        self.block(loop.do, backwards)
        running = self.truth(exit) ^ 1
        for _ in range(self.static(loop.bound)):
            if self.domain.never(running):
                return
            with machine.under(running):
                self.block(loop.loop, backwards)
                machine.require(self.truth(entry) ^ 1, entry.span, "this holds again in the loop")
                self.block(loop.do, backwards)
                running = running & (self.truth(exit) ^ 1)
        machine.require(running ^ 1, loop.span, "this loop needs more passes")

    def angle(self, written: tree.Expression, backwards: bool) -> Real:
        item = read(self.value(written))
        radians = item if isinstance(item, Real) else self.domain.constant(number(item))
        return reals.combine("*", radians, -1 if backwards else 1)

    def apply(self, apply: tree.Apply, backwards: bool) -> None:
        machine, gate = self.machine, apply.gate
        angle = self.angle(apply.angle, backwards) if apply.angle else None
        for targets in self.each_case([apply.target]):
            for place in leaves(targets):
                for bit in (place.cut(i, i + 1) for i in range(place.width)):
                    if angle:
                        self.rotate(gate, bit, angle)
                    elif gate in EIGHTHS:
                        machine.turn(bit.read(), -EIGHTHS[gate] % 8 if backwards else EIGHTHS[gate])
                    elif gate != "h":
                        machine.turn(bit.read(), 4 * (gate == "y"))
                        machine.turn(1, 2 * (gate == "y"))
                        machine.store(bit, bit.read() ^ 1)
                    else:
                        self.hadamard(bit)

    def rotate(self, gate: str, bit: Place, angle: Real) -> None:
        """X is H Z H, and Y is S X S†."""
        machine = self.machine
        if gate == "p":
            machine.turn_by(bit.read(), angle)
        elif gate == "rz":
            machine.turn_by(2 * bit.read() - 1, reals.combine("/", angle, 2))
        elif gate == "rx":
            self.hadamard(bit)
            self.rotate("rz", bit, angle)
            self.hadamard(bit)
        else:
            machine.turn(bit.read(), EIGHTHS["sdg"])
            self.rotate("rx", bit, angle)
            machine.turn(bit.read(), EIGHTHS["s"])

    def hadamard(self, bit: Place) -> None:
        machine = self.machine
        if machine.shortcuts.flips_for_h and not machine.is_trial:
            machine.store(bit, bit.read() ^ 1)
        elif not machine.is_trial:
            self.domain.hadamard(machine, *bit.pieces[0][:2])
