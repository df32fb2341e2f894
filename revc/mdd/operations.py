"""The kinds of operation: what a node can do to its target."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple, Self

from revc.angles import Angle
from revc.mdd.bits import FALSE, Bits, Literal, Word
from revc.mdd.diagram import Data, Diagram, Mapper, Operation
from revc.mdd.routine import Routine

ENTRIES_PER_NODE = 8
Parity = tuple[Bits, ...]
"""Words XORed together."""
Product = tuple[Parity, ...]
"""Parities ANDed together."""
Formula = tuple[Product, ...]
"""Products XORed together."""


def map_formula(formula: Formula, change: Mapper) -> Formula:
    return tuple([tuple([tuple(map(change, parity)) for parity in product]) for product in formula])


@dataclass(frozen=True)
class Logic(Operation):
    """`target ^= formula`, position by position."""

    formula: Formula

    @staticmethod
    def copy(bits: Bits) -> Logic:
        return Logic((((bits,),),))

    @property
    def copied(self) -> Bits | None:
        match self.formula:
            case (((word,),),):
                return word
        return None

    @property
    def is_linear(self) -> bool:
        return all(len(product) == 1 for product in self.formula)

    def map(self, change: Mapper) -> Self:
        return type(self)(map_formula(self.formula, change))


class SharedAnd(NamedTuple):
    """The AND of two parities, each given by its literals, and the positions that it goes to."""

    left: Bits
    right: Bits
    positions: tuple[int, ...]


@dataclass(frozen=True)
class Quadratic(Operation):
    """XORs each AND into several bits of the target, and a parity of its own into each bit."""

    ands: tuple[SharedAnd, ...]
    parities: tuple[Bits, ...]

    @property
    def is_linear(self) -> bool:
        return not self.ands

    def map(self, change: Mapper) -> Self:
        ands = [SharedAnd(change(left), change(right), to) for left, right, to in self.ands]
        return type(self)(tuple(ands), tuple(map(change, self.parities)))


class Term(NamedTuple):
    """One or two words multiplied; negated where `negate` is set; zero unless all controls are."""

    factors: tuple[Word, ...]
    negate: Literal = FALSE
    controls: Bits = ()

    def map(self, change: Mapper) -> Term:
        factors = tuple([Word(change(word.bits), word.signed) for word in self.factors])
        return Term(factors, change((self.negate,))[0], change(self.controls))

    def negated(self) -> Term:
        return Term(self.factors, self.negate ^ 1, self.controls)


def with_carries(terms: Sequence[Term]) -> list[tuple[Term, Term | None]]:
    """The terms, with those of one bit paired to wider ones, whose adder takes them in for free."""

    def width(term: Term) -> int:
        word = term.factors[0]
        is_bare = len(term.factors) == 1 and not term.negate and not term.controls
        return len(word.bits) + word.signed if is_bare and word.bits and word.bits[0] else 0

    bits = [i for i, term in enumerate(terms) if width(term) == 1]
    wider = [i for i, term in enumerate(terms) if width(term) > 1] or bits[1:2]
    bits = [i for i in bits if i not in wider]
    carries = dict(zip(reversed(wider), bits, strict=False))
    riding = set(carries.values())
    return [
        (term, terms[carries[i]] if i in carries else None)
        for i, term in enumerate(terms)
        if i not in riding
    ]


@dataclass(frozen=True)
class Sum(Operation):
    """`target += terms`, modulo the target's width."""

    terms: tuple[Term, ...]
    bounds: tuple[int, int] | None = None
    """The least and the greatest that the terms can add up to, where known."""

    def map(self, change: Mapper) -> Self:
        return type(self)(tuple([term.map(change) for term in self.terms]), self.bounds)

    def inverse(self) -> Self:
        return type(self)(tuple(term.negated() for term in self.terms))


@dataclass(frozen=True)
class Less(Operation):
    """`target ^= left < right`, on unsigned words of one width."""

    left: Bits
    right: Bits
    controls: Bits = ()

    def map(self, change: Mapper) -> Self:
        return type(self)(change(self.left), change(self.right), change(self.controls))


@dataclass(frozen=True)
class Lookup(Operation):
    """`target ^= entries[index]`, and nothing past the last entry."""

    index: Bits
    entries: tuple[Bits, ...]
    controls: Bits = ()

    def map(self, change: Mapper) -> Self:
        entries = tuple(map(change, self.entries))
        return type(self)(change(self.index), entries, change(self.controls))


@dataclass(frozen=True)
class Divide(Operation):
    """Turns a dividend into a remainder as wide as the divisor, and the quotient above it.

    The quotient must fit. If the divisor may be zero, the dividend must fit it and the quotient.
    """

    divisor: Bits

    def map(self, change: Mapper) -> Self:
        return type(self)(change(self.divisor))

    def inverse(self) -> None:
        return None


@dataclass(frozen=True)
class Reduce(Operation):
    """On a number with a flag above it: `flag ^= number >= modulus` where all controls are set,
    and then `number -= modulus` where the flag is.
    """

    modulus: Bits
    controls: Bits = ()

    def map(self, change: Mapper) -> Self:
        return type(self)(change(self.modulus), change(self.controls))

    def inverse(self) -> None:
        return None


@dataclass(frozen=True)
class Controlled(Operation):
    controls: Bits

    def map(self, change: Mapper) -> Self:
        return replace(self, controls=change(self.controls))


class Exchange(Controlled):
    """Swaps the two halves of the target."""


class Hadamard(Controlled):
    """An H gate on each bit of the target."""

    splits = True


@dataclass(frozen=True)
class Linear(Controlled):
    """CNOTs within the target, each given by the positions of its control and of its own target."""

    steps: tuple[tuple[int, int], ...]

    def inverse(self) -> Self:
        return replace(self, steps=self.steps[::-1])


@dataclass(frozen=True)
class Permute(Controlled):
    """Each part of the target becomes its entry in a table, whose index has the operands on top."""

    table: tuple[int, ...]
    operands: Bits = ()
    routine: Routine | None = None
    """Another way than the table to get a part's new value, from it and the operands, onto zeros."""
    backward: bool = False
    """The routine gives the old value from the new."""

    @property
    def width(self) -> int:
        return len(self.table).bit_length() - 1 - len(self.operands)

    def map(self, change: Mapper) -> Self:
        return replace(self, controls=change(self.controls), operands=change(self.operands))

    def inverse(self) -> Self:
        return replace(self, table=_inverted(self.table, self.width), backward=not self.backward)


@lru_cache(maxsize=64)
def _inverted(table: tuple[int, ...], width: int) -> tuple[int, ...]:
    inverse, mask = [0] * len(table), (1 << width) - 1
    for index, entry in enumerate(table):
        inverse[index & ~mask | entry] = index & mask
    return tuple(inverse)


@dataclass(frozen=True)
class Turn(Controlled):
    """A phase where all controls are set. It has no target."""

    angle: Angle
    is_classical = False

    def inverse(self) -> Self:
        return replace(self, angle=-self.angle)


@dataclass(frozen=True)
class ParityTurn(Operation):
    """A phase where an odd number of the literals are set. It has no target."""

    parity: Bits
    angle: Angle
    is_classical = False

    def map(self, change: Mapper) -> Self:
        return type(self)(change(self.parity), self.angle)

    def inverse(self) -> Self:
        return type(self)(self.parity, -self.angle)


@dataclass(frozen=True)
class Sign(Operation):
    """A factor of -1 where a one-bit formula holds. It has no target."""

    formula: Formula
    is_classical = False

    def map(self, change: Mapper) -> Self:
        return type(self)(map_formula(self.formula, change))


@dataclass(frozen=True)
class LazyLookup(Operation):
    """`target ^= entries[index]`, for constant entries that `data` works out."""

    index: Bits
    length: int
    data: Data | None = None

    @property
    def unrolled_size(self) -> int:
        return self.length // ENTRIES_PER_NODE

    def map(self, change: Mapper) -> Self:
        return type(self)(change(self.index), self.length, self.data)


@dataclass(frozen=True)
class Call(Operation):
    """Runs a routine so many times. Where its target starts or ends as zero, the node says so."""

    routine: Routine
    operands: Bits
    backward: bool = False
    times: int = 1
    data: Data | None = None

    @property
    def splits(self) -> bool:
        return self.routine.splits

    @property
    def is_classical(self) -> bool:
        return self.routine.is_classical

    @property
    def unrolled_size(self) -> int:
        return self.routine.size * self.times

    def map(self, change: Mapper) -> Self:
        return type(self)(self.routine, change(self.operands), self.backward, self.times, self.data)

    def inverse(self) -> Self:
        return replace(self, backward=not self.backward)


def routines_in(diagrams: Iterable[Diagram]) -> list[Routine]:
    """Each routine that is called, at any depth."""
    found: dict[Routine, None] = {}
    pending = list(diagrams)
    for diagram in pending:
        for node in diagram.nodes:
            if isinstance(node.operation, Call) and node.operation.routine not in found:
                found[node.operation.routine] = None
                pending.append(node.operation.routine.diagram)
    return list(found)


PLACEHOLDERS = 1 << 50
"""Literals from here on stand for a temporary inside a `WithTemporary`."""


@dataclass(frozen=True)
class WithTemporary(Operation):
    """Computes a temporary, runs an operation that reads it as `held`, and erases it again.

    Inside one node, the temporary can do without wires of its own.
    """

    made: Operation
    held: Bits
    body: Operation

    def map(self, change: Mapper) -> Self:
        own = {literal >> 1 for literal in self.held}

        def around_held(word: Bits) -> Bits:
            if max(word, default=0) < PLACEHOLDERS:
                return change(word)
            others = iter(change(tuple([x for x in word if x >> 1 not in own])))
            return tuple([x if x >> 1 in own else next(others) for x in word])

        return type(self)(self.made.map(change), self.held, self.body.map(around_held))

    def inverse(self) -> Self | None:
        body = self.body.inverse()
        return None if body is None else replace(self, body=body)


_OnNumbers = Logic | Quadratic | Sum | Less | Lookup | LazyLookup | Divide | Reduce
_OnWires = Exchange | Linear | Permute | Hadamard | Turn | ParityTurn | Sign
AnyOperation = _OnNumbers | _OnWires | Call | WithTemporary
"""Every kind, so that the type checker can tell whether a `match` leaves one out."""


class Claim(NamedTuple):
    """What a block of gates is meant to do, in terms of its own wires."""

    operation: Operation
    target: Bits
    zeros: int
    """A bit for each wire of the target that is zero before the operation."""
    backward: bool


def claimed_call(claim: object) -> Call | None:
    """What a block with this claim calls, in the direction that it runs."""
    if not (isinstance(claim, Claim) and isinstance(claim.operation, Call)):
        return None
    return claim.operation.inverse() if claim.backward else claim.operation


def core_of(operation: Operation) -> Operation:
    return core_of(operation.body) if isinstance(operation, WithTemporary) else operation


XOR_OPERATIONS = (Logic, Less, Lookup, LazyLookup)
