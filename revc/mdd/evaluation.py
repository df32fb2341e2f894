"""What an operation makes of values that have `^` and `&`: bits, lanes of bits, or signals."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from typing import Any

from revc.mdd.bits import TRUE, Bits, Literal, constant_bits
from revc.mdd.diagram import Diagram, Operation
from revc.mdd.operations import (
    Call,
    Divide,
    Exchange,
    LazyLookup,
    Less,
    Linear,
    Logic,
    Lookup,
    Permute,
    Quadratic,
    Reduce,
    Sum,
    Term,
)

Reader = Callable[[Literal], Any]


def evaluated(
    operation: Operation, target: Sequence[Any], read: Reader, one: Any, backward: bool = False
) -> list[Any]:
    """The target afterwards, for an operation with no phase."""
    if backward and (inverse := operation.inverse()):
        operation, backward = inverse, False
    values, width, bits = list(target), len(target), _Arithmetic(one)

    def word(literals: Bits) -> list[Any]:
        return list(map(read, literals))

    def where(controls: Bits, changed: list[Any]) -> list[Any]:
        return bits.select(bits.all(word(controls)), changed, values) if controls else changed

    match operation:
        case Logic(formula):
            for product in formula:
                parities = [reduce(_xor, map(word, parity)) for parity in product if parity]
                if len(parities) == len(product):
                    values = _xor(values, reduce(_and, parities))
            return values
        case Quadratic(ands, parities):
            for left, right, positions in ands:
                both = bits.parity(word(left)) & bits.parity(word(right))
                for position in positions:
                    values[position] = values[position] ^ both
            return _xor(values, [bits.parity(word(parity)) for parity in parities])
        case Sum(terms):
            return reduce(lambda total, term: bits.add_term(total, term, read), terms, values)
        case Less(left, right, controls):
            total = bits.add([*bits.flip(word(left)), bits.zero], [*word(right), bits.zero])
            return where(controls, _xor(values, total[-1:]))
        case Lookup(index, entries, controls):
            return where(controls, _xor(values, bits.look_up(entries, word(index), read, width)))
        case LazyLookup(index, length, data) if data:
            entries = tuple([constant_bits(x, width) for x in data()[:length]])
            return _xor(values, bits.look_up(entries, word(index), read, width))
        case Exchange(controls):
            return where(controls, values[width // 2 :] + values[: width // 2])
        case Divide(divisor):
            return bits.divide(values, word(divisor), backward)
        case Reduce(modulus, controls):
            return bits.reduce_once(values, word(modulus), bits.all(word(controls)), backward)
        case Linear(controls, steps):
            changed = list(values)
            for control, wire in steps:
                changed[wire] = changed[wire] ^ changed[control]
            return where(controls, changed)
        case Permute(controls, table, operands):
            size, changed = operation.width, []
            entries = tuple([constant_bits(x, size) for x in table])
            for start in range(0, width, size):
                given = values[start : start + size] + word(operands)
                changed += bits.look_up(entries, given, read, size)
            return where(controls, changed)
        case Call(routine, operands, False, times) if not operation.data:
            for _ in range(times):
                values = run_diagram(routine.diagram, word(operands) + values, one)[len(operands) :]
            return values
    raise NotImplementedError(operation)


def run_diagram(diagram: Diagram, inputs: Sequence[Any], one: Any) -> list[Any]:
    values = {0: one ^ one}

    def read(literal: Literal) -> Any:
        return values[literal >> 1] ^ one if literal & 1 else values[literal >> 1]

    def hold(word: Bits, held: Sequence[Any]) -> None:
        values.update(
            {x >> 1: v ^ one if x & 1 else v for x, v in zip(word, held, strict=True) if x > TRUE}
        )

    hold(diagram.inputs, inputs)
    for node in diagram.nodes:
        if node.produces:
            start = list(map(read, node.result if node.backward else node.source))
            hold(node.after, evaluated(node.operation, start, read, one, node.backward))
    return list(map(read, diagram.outputs))


def _xor(left: Iterable[Any], right: Iterable[Any]) -> list[Any]:
    return list(map(operator.xor, left, right))


def _and(left: Iterable[Any], right: Iterable[Any]) -> list[Any]:
    return list(map(operator.and_, left, right))


class _Arithmetic:
    def __init__(self, one: Any) -> None:
        self.one, self.zero = one, one ^ one

    def all(self, values: list[Any]) -> Any:
        return reduce(operator.and_, values, self.one)

    def parity(self, values: list[Any]) -> Any:
        return reduce(operator.xor, values, self.zero)

    def flip(self, word: list[Any], where: Any = None) -> list[Any]:
        return [x ^ (self.one if where is None else where) for x in word]

    def select(self, condition: Any, then: list[Any], otherwise: list[Any]) -> list[Any]:
        return [b ^ (condition & (a ^ b)) for a, b in zip(then, otherwise, strict=True)]

    def add(self, left: list[Any], right: list[Any]) -> list[Any]:
        total, carry = [], self.zero
        for a, b in zip(left, right, strict=True):
            total.append(a ^ b ^ carry)
            carry = carry ^ ((a ^ carry) & (b ^ carry))
        return total

    def add_or_subtract(self, left: list[Any], right: list[Any], minus: Any) -> list[Any]:
        return self.flip(self.add(self.flip(left, minus), right), minus)

    def add_term(self, total: list[Any], term: Term, read: Reader) -> list[Any]:
        width, holds = len(total), self.all(list(map(read, term.controls)))
        first, *second = (factor.resized(width) for factor in term.factors)
        addend = list(map(read, first))
        for shift, literal in enumerate(second[0] if second else (TRUE,)):
            if literal:
                gate = holds & read(literal)
                row = [gate & x for x in addend[: width - shift]]
                total = total[:shift] + self.add_or_subtract(total[shift:], row, read(term.negate))
        return total

    def look_up(
        self, entries: Sequence[Bits], index: list[Any], read: Reader, width: int
    ) -> list[Any]:
        found = [self.zero] * width

        def visit(hit: Any, start: int, bits: int) -> None:
            if start >= len(entries) or hit == 0:
                return
            if bits:
                high = hit & index[bits - 1]
                visit(hit ^ high, start, bits - 1)
                visit(high, start + (1 << bits - 1), bits - 1)
                return
            for j, literal in enumerate(entries[start]):
                if literal:
                    found[j] = found[j] ^ (hit if literal == TRUE else hit & read(literal))

        visit(self.one, 0, len(index))
        return found

    def reduce_once(
        self, target: list[Any], modulus: list[Any], holds: Any, backward: bool
    ) -> list[Any]:
        *number, flag = target
        if backward:
            number = self.add(number, [flag & x for x in modulus])
        borrow = self.add([*self.flip(number), self.zero], [*modulus, self.zero])[-1]
        flag = flag ^ (holds & (borrow ^ self.one))
        if not backward:
            number = self.add_or_subtract(number, [flag & x for x in modulus], self.one)
        return [*number, flag]

    def divide(self, target: list[Any], divisor: list[Any], backward: bool) -> list[Any]:
        """Without restoring, as the circuit does it."""
        bits, width = list(target), len(divisor)
        places = range(len(bits) - width)

        def step(i: int, undoing: Any) -> None:
            minus = self.one if i == places[-1] else bits[i + width + 1] ^ self.one
            window = bits[i : i + width + 1]
            bits[i : i + width + 1] = self.add_or_subtract(
                window, [*divisor, self.zero], minus ^ undoing
            )

        def mend(undoing: Any) -> None:
            masked = [bits[width] & x for x in divisor]
            bits[:width] = self.add_or_subtract(bits[:width], masked, undoing)

        if backward:
            bits[width:] = self.flip(bits[width:])
            mend(self.one)
        for i in places if backward else reversed(places):
            step(i, self.one if backward else self.zero)
        if not backward:
            mend(self.zero)
            bits[width:] = self.flip(bits[width:])
        return bits
