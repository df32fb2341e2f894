"""Reading a value as a polynomial in the bits that it was computed from.

A phase by such a value is a turn of each parity, so the value itself is never built.
"""

from __future__ import annotations

from contextlib import suppress
from functools import reduce

from revc.elaborate.state.context import Context
from revc.elaborate.state.values import Value
from revc.mdd.bits import FALSE, TRUE, Bits, Literal, Word, numbers
from revc.mdd.diagram import Node
from revc.mdd.operations import Logic, Sum, Term
from revc.mdd.spectrum import NO_BITS, ONE, Spectrum, TooManyTerms

DENOMINATOR = ONE
ROTATIONS_FOR_A_SUM = 4
"""For each bit of a linear sum. Past that, adding up first saves more than it costs."""


class _Wraps(Exception):
    """A word is only some of a sum's bits, or may be."""


def weights(context: Context, value: Value) -> dict[Bits, int] | None:
    """Parities, whose weighted sum is `DENOMINATOR` times the value where the condition holds and
    elsewhere 0. The empty one stands for 1. None if the value's own bits serve better.
    """
    with suppress(TooManyTerms, _Wraps):
        reader, guard = _Reader(context), Spectrum.of(context.guard)
        if not reader.open((context.guard,) if value.is_constant else value.bits):
            return None
        if value.is_constant:
            guard = reader.exact(Word((context.guard,)))
            if guard.degree > 1:  # the branch is likely to need its condition anyway
                return None
        spectrum = reader.exact(value.word)
        is_linear = max(map(len, spectrum.terms), default=0) == 1
        if is_linear and len(spectrum.terms) > ROTATIONS_FOR_A_SUM * len(value.bits) + 1:
            return None
        terms = spectrum.times(guard).terms
        if context.net.draft.is_current(NO_BITS.union(*terms)):
            found = {tuple(sorted(2 * bit for bit in bits)): -2 * c for bits, c in terms.items()}
            return found | {(): sum(terms.values())}
    return None


class _Reader:
    """Opens the sums and formulas of temporaries. Any other bit is a variable."""

    def __init__(self, context: Context) -> None:
        self._net, self._var_bits = context.net, context.memory.var_bits
        self._bits: dict[int, Spectrum] = {}
        self._sums: dict[Node, Spectrum] = {}
        """What each adds to its source."""

    def _maker(self, literal: Literal) -> Node | None:
        node = self._net.producer(literal)
        if not node or node.backward or not isinstance(node.operation, Logic | Sum):
            return None
        is_value = self._net.draft.values.get((node.operation, node.source)) == node.result
        return node if is_value or literal >> 1 in self._var_bits else None

    def open(self, word: Bits) -> bool:
        """Whether it has temporaries. They go from the earliest, as a chain may be very long."""
        found: dict[int, Node] = {}
        nodes: set[Node] = set()
        pending = list(numbers([word]))
        for bit in pending:
            if bit in found or not (node := self._maker(2 * bit)):
                continue
            found[bit] = node
            if isinstance(node.operation, Logic):
                at = node.result.index(2 * bit)
                pending += numbers([(w[at],) for w in (node.source, *node.operation.words())])
            elif node not in nodes:
                nodes.add(node)
                pending += node.reads | node.consumes
        for bit, node in sorted(found.items()):
            if isinstance(node.operation, Sum):
                if node not in self._sums:
                    self._sums[node] = self._added(node.operation, len(node.result))
            elif self._original(2 * bit) == 2 * bit:
                self._bits[bit] = self._formula(node, node.result.index(2 * bit))
        return bool(found)

    def _original(self, literal: Literal) -> Literal:
        """What a copy was made of."""
        while (node := self._maker(literal)) and isinstance(node.operation, Logic):
            at = node.result.index(literal & ~1)
            if node.operation.copied is None or node.source[at] != FALSE:
                break
            literal = node.operation.copied[at] ^ literal & 1
        return literal

    def _bit(self, literal: Literal) -> Spectrum:
        literal = self._original(literal)
        if not (node := self._maker(literal)):
            return Spectrum.of(literal)
        if literal & 1:
            return self._bit(literal ^ 1).xor(Spectrum.of(TRUE))
        if isinstance(node.operation, Logic):
            return self._bits[literal >> 1]
        if literal != node.result[0]:
            raise _Wraps
        return self.exact(Word((literal,)))

    def _formula(self, node: Node, at: int) -> Spectrum:
        assert isinstance(node.operation, Logic)
        total = self._bit(node.source[at])
        for product in node.operation.formula:
            parities = ([self._bit(word[at]) for word in parity] for parity in product)
            factors = (reduce(Spectrum.xor, bits, Spectrum.of(FALSE)) for bits in parities)
            total = total.xor(reduce(Spectrum.times, factors, Spectrum.of(TRUE)))
        return total

    def _added(self, operation: Sum, width: int) -> Spectrum:
        if operation.bounds is None:
            return Spectrum.total((1, self._term(term, width)) for term in operation.terms)
        low, high = operation.bounds
        total = Spectrum.total((1, self._term(term, None)) for term in operation.terms)
        return total._replace(low=max(low, total.low), high=min(high, total.high))

    def _term(self, term: Term, width: int | None) -> Spectrum:
        """Modulo 2 ** width, if there is one."""
        factors = [
            self._congruent(word.bits) if width and len(word.bits) >= width else self.exact(word)
            for word in term.factors
        ]
        factors += [*map(self._bit, term.controls), self._bit(term.negate).as_sign()]
        return reduce(Spectrum.times, factors)

    def exact(self, word: Word) -> Spectrum:
        """The one number of the word's range that is congruent to it."""
        spectrum, size = self._congruent(word.bits), 1 << len(word.bits)
        least = -(size // 2) * word.signed
        turns = (spectrum.low - least) // size
        if (spectrum.high - least) // size == turns:
            return Spectrum.total([(1, spectrum), (-turns, Spectrum.constant(size))])
        top = len(word.bits) - 1
        if (node := self._maker(self._original(word.bits[top]))) and node in self._sums:
            raise _Wraps
        lower = self.exact(Word(word.bits[:top]))
        weight = -(1 << top) if word.signed else 1 << top
        return Spectrum.total([(1, lower), (weight, self._bit(word.bits[top]))])

    def _congruent(self, word: Bits) -> Spectrum:
        """Modulo 2 ** its length. Sums come off from the top, and leave their sources."""
        bits, parts = tuple(map(self._original, word)), []
        while bits and (node := self._maker(bits[-1])) in self._sums:
            assert node
            count = node.result.index(bits[-1] & ~1) + 1
            if bits[-count:] != node.result[:count]:
                break
            parts.append((1 << len(bits) - count, self._sums[node]))
            bits = bits[:-count] + tuple(map(self._original, node.source[:count]))
        return Spectrum.total([*parts, (1, self._unsummed(bits))])

    def _unsummed(self, bits: Bits) -> Spectrum:
        """Congruent to a word that does not end in a sum's bits."""
        shorter = Word(bits, signed=True).trimmed() if bits else Word(())
        if len(shorter.bits) < len(bits):
            return self.exact(shorter)
        ends = [i + 1 for i, x in enumerate(bits[:-1]) if self._maker(x) in self._sums]
        start = max(ends, default=0)
        parts = [(1 << i, self._bit(bits[i])) for i in range(start, len(bits))]
        return Spectrum.total([*parts, *[(1, self.exact(Word(bits[:end]))) for end in ends[-1:]]])
