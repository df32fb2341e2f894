"""Sums that multiply one word by a factor."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from revc.bijections.cone import Cone
from revc.mdd.bits import FALSE, TRUE, Bits, Word, complement, constant_bits
from revc.mdd.columns import is_row
from revc.mdd.operations import Sum, Term
from revc.mdd.rewrites.cleanup.prune import cut_terms


def factor_of(word: Bits, terms: list[Term]) -> tuple[Word, tuple[Term, ...]] | None:
    """What the terms multiply a word by, modulo its width, and the constant that they add."""
    total, offset, width = 0, 0, len(word)
    for factors, negate, controls in terms:
        found = [(i, *use) for i, f in enumerate(factors) if (use := _use_of(word, f))]
        if controls or negate > TRUE or not found:
            return None
        own, shift, is_complement = found[0]
        other = factors[1 - own] if len(factors) > 1 else Word((TRUE,))
        low, high = other.bounds()
        if low != high:
            is_bare = len(terms) == 1 and not (negate or shift or is_complement)
            return (other, ()) if is_bare else None
        weight = (-low if negate != is_complement else low) << shift
        total, offset = total + weight, offset + weight * is_complement  # ~x = -x - 1
    added = Word(constant_bits(offset, width)).trimmed()
    return Word(constant_bits(total, width)), (Term((added,)),) * bool(added.bits)


def _use_of(word: Bits, factor: Word) -> tuple[int, bool] | None:
    """The shift, if the factor is the word or its complement moved to the left."""
    shift = factor.low_zeros()
    for is_complement, bits in ((False, word), (True, complement(word))):
        if factor.bits == ((FALSE,) * shift + bits)[: len(word)]:
            return shift, is_complement
    return None


def opened(cone: Cone, terms: Iterable[Term], width: int) -> Iterator[Term]:
    """With each term that is a sum itself replaced by that sum's terms."""
    for term in terms:
        word, shift = term.factors[0].bits, term.factors[0].low_zeros()
        node = cone.made[word[shift] >> 1][0] if word[shift] >> 1 in cone.made else None
        if not (
            node
            and node.is_fresh
            and isinstance(node.operation, Sum)
            and is_row(term)
            and not term.controls
            and len(word) == width
            and word[shift:] == node.result[: width - shift]
        ):
            yield term
            continue
        for (first, *second), negate, controls in node.operation.terms:
            moved = Word((FALSE,) * shift + first.bits, first.signed)
            yield from cut_terms((Term((moved, *second), negate ^ term.negate, controls),), width)
