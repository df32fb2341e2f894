"""What each operation is meant to do, on symbolic bits."""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import reduce
from itertools import product

from revc.checks.proof.symbolic_bits import BitAlgebra, SymbolicBit
from revc.checks.proof.symbolic_numbers import SymbolicWord, Symbols, bits_of
from revc.mdd.bits import Bits, Literal
from revc.mdd.diagram import Operation
from revc.mdd.operations import (
    Divide,
    Exchange,
    Formula,
    Less,
    Logic,
    Lookup,
    Quadratic,
    Reduce,
    Sign,
    Sum,
    WithTemporary,
)

Reader = Callable[[Literal], SymbolicBit]
MOST_TERMS_EXPANDED = 16


def meaning(
    domain: Symbols, operation: Operation, read: Reader, target: SymbolicWord
) -> tuple[SymbolicWord, SymbolicBit] | None:
    """The target afterwards and where the sign flips, for operations that are no more than that."""
    algebra, width = domain.algebra, len(target)

    def word(bits: Bits) -> SymbolicWord:
        return tuple(map(read, bits))

    def xored(value: SymbolicWord, controls: Bits = ()) -> tuple[SymbolicWord, SymbolicBit]:
        holds = algebra.all_of(word(controls))
        return tuple(
            t ^ algebra.all_of([holds, bit]) for t, bit in zip(target, value, strict=True)
        ), 0

    match operation:
        case Logic(formula):
            return xored(tuple(_formula(algebra, formula, read, i) for i in range(width)))
        case Quadratic(ands, parities):
            sums = [reduce(operator.xor, word(parity), 0) for parity in parities]
            for left, right, positions in ands:
                pair = tuple((x,) for x in left), tuple((x,) for x in right)
                both = _formula(algebra, (pair,), read, 0)
                for position in positions:
                    sums[position] ^= both
            return xored(tuple(sums))
        case Sign(formula):
            return target, _formula(algebra, formula, read, 0)
        case Less(left, right, controls):
            return xored(
                bits_of(domain.less(domain.number(word(left)), domain.number(word(right))), 1),
                controls,
            )
        case Lookup(index, entries, controls):
            found = domain.look_up(
                [domain.number(word(e)) for e in entries], domain.number(word(index))
            )
            return xored(bits_of(found, width), controls)
        case Exchange(controls):
            swapped = target[width // 2 :] + target[: width // 2]
            return xored(tuple(map(operator.xor, target, swapped)), controls)
        case Sum(terms):
            total = domain.number(target)
            for factors, negate, controls in terms:
                term = reduce(
                    operator.mul, [domain.number(word(f.bits), f.signed) for f in factors]
                )
                if (minus := read(negate)) > 1:
                    flipped = domain.number(
                        tuple(algebra.xor(bit, minus) for bit in bits_of(total, width))
                    )
                    changed = domain.number(
                        tuple(algebra.xor(bit, minus) for bit in bits_of(flipped + term, width))
                    )
                else:
                    changed = total - term if minus else total + term
                holds, mask = domain.number((algebra.all_of(word(controls)),)), (1 << width) - 1
                total = domain.select(holds, changed & mask, total & mask) if controls else changed
            return bits_of(total, width), 0
        case Divide(divisor):
            return _divided(domain, target, word(divisor)), 0
        case Reduce(modulus, controls):
            number, amount = domain.number(target[:-1]), domain.number(word(modulus))
            [is_less] = bits_of(domain.less(number, amount), 1)
            flag = target[-1] ^ algebra.all_of([*word(controls), is_less ^ 1])
            rest = domain.select(
                domain.number((flag,)), (number - amount) & (1 << width - 1) - 1, number
            )
            return (*bits_of(rest, width - 1), flag), 0
        case WithTemporary(made, held, body):
            if not (meant := meaning(domain, made, read, (0,) * len(held))):
                return None
            inner = dict(zip(held, meant[0], strict=True))
            return meaning(
                domain,
                body,
                lambda x: inner[x & ~1] ^ x & 1 if x & ~1 in inner else read(x),
                target,
            )
    return None


def _formula(algebra: BitAlgebra, formula: Formula, read: Reader, position: int) -> SymbolicBit:
    total = 0
    for factors in formula:
        values = [[read(word[position]) for word in parity] for parity in factors]
        # The source may have multiplied this out, and then the same symbolic bits are there to be used.
        if len(values) == 2 and len(values[0]) * len(values[1]) <= MOST_TERMS_EXPANDED:
            known = [algebra.both(a, b, only_if_known=True) for a, b in product(*values)]
            if None not in known:
                total = reduce(operator.xor, filter(None, known), total)
                continue
        total ^= algebra.all_of(reduce(operator.xor, parity, 0) for parity in values)
    return total


def _divided(domain: Symbols, target: SymbolicWord, divisor: SymbolicWord) -> SymbolicWord:
    """Division without restoring, which is a bijection also where the quotient does not fit."""
    bits, width = list(target), len(divisor)
    subtract = 1
    for i in reversed(range(len(bits) - width)):
        window = domain.added(
            tuple(bit ^ subtract for bit in bits[i : i + width + 1]), (*divisor, 0)
        )
        bits[i : i + width + 1] = [bit ^ subtract for bit in window]
        subtract = bits[i + width] ^ 1
    restored = domain.added(tuple(bits[:width]), divisor)
    rest = [domain.algebra.select(subtract, a, b) for a, b in zip(bits, restored, strict=False)]
    return (*rest, *(bit ^ 1 for bit in bits[width:]))
