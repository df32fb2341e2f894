"""Undoing assignments in place, by finding the old values from which they lead to the new ones."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

from revc.errors import RevcError
from revc.frontends.rev import tree
from revc.frontends.rev.guesses import Operand, Unrounded
from revc.lists import leaves
from revc.reference.items import listed, read
from revc.reference.machine import Int, Place, wrapped
from revc.reference.reals import Real
from revc.reference.shortcuts import UnreadTable
from revc.reference.statements import Interpreter
from revc.reference.usage import names_in, variables_in

FEW_BITS = 3
"""For so many, all values are tried at once."""
MOST_BITS_TRIED = 8
"""For so many, all values are tried where a guess fails."""


class PreimageFinder(Interpreter):
    def undo_by_preimage(self, body: tree.Block, changed: set[str], cases: list[Any]) -> bool:
        """Of the `changed` registers only the places in `cases` change. False if it has no way."""
        machine, names = self.machine, self.machine.frame.names
        registers = _joined([names[name] for name in sorted(changed)])
        mentioned = set().union(*(machine.usage.of(s, machine.frame.module).changed for s in body))
        restore, end = self.keeping(mentioned & names.keys()), registers.read()

        def misses(candidate: Any) -> Any:
            """Where running forwards from it does not lead to the end."""
            machine.store(registers, candidate)
            self.block(body)
            wrong = self.domain.equal(registers.read(), end) ^ 1
            restore()
            return wrong & machine.active.number

        width = max([_joined(places).width for _, places in cases], default=0)
        found, wrong = end, machine.active.number
        with machine.trial():
            for guess in self._guesses(body, changed) if width > FEW_BITS else ():
                found = self.domain.select(wrong, guess, found)
                if self.domain.never(wrong := misses(found)):
                    break
            if found is end and width > MOST_BITS_TRIED:
                return False
            for value in range(1 << width) if width <= MOST_BITS_TRIED else ():
                if self.domain.never(wrong):
                    break
                for places in self.under_each(cases):
                    machine.store(_joined(places), value)
                found = self.domain.select(wrong, registers.read(), found)
                machine.store(registers, end)
                wrong = misses(found)

        eighths = machine.eighths.number
        message = "no input leads here, to run this backwards to"
        machine.require(misses(found) ^ 1, body[0].span, message)
        machine.add_phase(2 * (eighths - machine.eighths.number))
        machine.store(registers, found)
        return True

    def undo_assignment(self, statement: tree.Statement, targets: list[tree.Expression]) -> None:
        changed = {name for target in targets for name in variables_in(target)}
        if not self.undo_by_preimage([statement], changed, self.cases(targets, misses_too=True)):
            hint = "state its inverse with `local` and `delocal`, or check it without `uncall`"
            raise RevcError("the interpreter cannot run this backwards", statement.span, hint)

    def keeping(self, variables: set[str]) -> Callable[[], None]:
        """Returns a way to put back what they hold now."""
        pieces = _joined([self.machine.frame.names[name] for name in variables]).pieces
        held = {cell: cell.number for cell, _, _ in pieces}

        def restore() -> None:
            for cell, content in held.items():
                cell.number = content

        return restore

    def _guesses(self, body: tree.Block, changed: set[str]) -> Iterator[Any]:
        """The second depends on the bits that all inputs share, such as the low one of `2 * y + 1`."""
        frame, usage = self.machine.frame, self.machine.usage
        kinds = {name: "let" for s in body for name in names_in(s) & frame.names.keys()}
        kinds |= {n: "var" for s in body for n in usage.of(s, frame.module).changed & {*kinds}}
        kinds = dict.fromkeys(sorted(changed), "parameter") | {
            name: kinds[name] for name in sorted(kinds.keys() - changed)
        }
        size = _joined([frame.names[name] for name in changed]).width
        for looks_at_bits in (False, True):
            unknown: list[Any] = []
            names = [
                (name, self._described(frame.names[name], kind, looks_at_bits, unknown))
                for name, kind in kinds.items()
            ]
            if self.guesser and (
                inverse := self.guesser.inverse((*body,), frame.module, (*names,))
            ):
                yield self.domain.from_bits(inverse(unknown, self.domain.ones)[:size])

    def _described(self, item: Any, kind: str, looks_at_bits: bool, unknown: list[Any]) -> Any:
        """Adds the bits that it leaves open to `unknown`."""
        item = read(listed(item.entries) if isinstance(item, UnreadTable) else item)
        if isinstance(item, list):
            return tuple([self._described(part, kind, looks_at_bits, unknown) for part in item])
        if isinstance(item, int | Real):
            return item if isinstance(item, int) else Unrounded(item.exact)
        value, width, signed = item if isinstance(item, Int) else self._with_width(item)
        bits = self.domain.to_bits(wrapped(value, width), width)
        may_be_known = kind != "parameter" and (looks_at_bits or isinstance(value, int))
        known = [
            int(bit != 0) if may_be_known and bit in (0, self.domain.ones) else None for bit in bits
        ]
        unknown += [bit for bit, held in zip(bits, known, strict=True) if held is None]
        return Operand(kind, tuple(known), signed, isinstance(item, Int))

    def _with_width(self, value: Any) -> Int:
        domain = self.domain
        signed = not domain.never(domain.less(value, 0))
        fitting = (
            width
            for width in count(1)
            if domain.never(domain.equal(wrapped(value, width, signed), value) ^ 1)
        )
        return Int(value, next(fitting), signed)


def _joined(item: Any) -> Place:
    return Place(tuple([piece for place in leaves(item) for piece in place.pieces]))
