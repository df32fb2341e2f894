"""A choice between sums that are nearly alike, as one sum: `c ? a + b : a - b` takes one adder."""

from collections import Counter
from typing import NamedTuple

from revc.elaborate.expressions import logic
from revc.elaborate.expressions.arithmetic import absolute, add, less, summed
from revc.elaborate.state.network import Network
from revc.elaborate.state.values import Value
from revc.mdd.bits import FALSE, TRUE, Bits, Literal, Word, is_constant
from revc.mdd.operations import Sum, Term


class _Side(NamedTuple):
    terms: list[Term]
    low: int
    high: int


def select(net: Network, condition: Literal, then: Value, otherwise: Value) -> Value:
    (a, b), signed = logic.aligned([then, otherwise])
    first, second = _as_sum(net, then, a), _as_sum(net, otherwise, b)
    if condition <= TRUE or a == b or not (terms := _merged(net, condition, first, second)):
        return logic.select(net, condition, then, otherwise)
    low, high = min(first.low, second.low), max(first.high, second.high)
    total = _distance(net, condition, first, second) or summed(net, terms, low, high)
    chosen = Value.of(Word(total.resized(len(a)), signed))
    return chosen.within(min(then.low, otherwise.low), max(then.high, otherwise.high))


def _as_sum(net: Network, value: Value, bits: Bits) -> _Side:
    """Terms whose sum has these low bits."""
    node = net.producer(bits[0]) if bits else None
    if node and node.is_fresh and isinstance(made := node.operation, Sum) and made.bounds:
        whole = Word(node.result, made.bounds[0] < 0)
        if whole.resized(len(bits)) == bits and net.draft.has_operands_of(node):
            return _Side(list(made.terms), *made.bounds)
    return _Side([Term((value.word,))], value.low, value.high)


def _distance(net: Network, condition: Literal, first: _Side, second: _Side) -> Value | None:
    """`a > b ? a - b : b - a` needs no comparison, as the difference has a sign."""
    terms = sorted(first.terms, key=lambda term: term.negate)
    if [term.negate for term in terms] != [FALSE, TRUE] or not all(map(_is_bare, terms)):
        return None
    if Counter(map(Term.negated, terms)) != Counter(second.terms):
        return None
    a, b = (Value.of(term.factors[0]) for term in terms)
    if condition not in (less(net, b, a), less(net, a, b) ^ 1):
        return None
    return absolute(net, add(net, [(a, False), (b, True)]))


def _merged(net: Network, condition: Literal, first: _Side, second: _Side) -> list[Term]:
    """Nothing, unless they differ only in signs and in one term of each."""
    terms, ours, theirs = [], [], list(second.terms)
    for term in first.terms:
        if term in theirs:
            theirs.remove(term)
            terms.append(term)
        elif term.negated() in theirs and _is_bare(term) and not is_constant(term.factors[0].bits):
            theirs.remove(term.negated())
            terms.append(term._replace(negate=condition ^ term.negate ^ 1))
        else:
            ours.append(term)
    if not ours and not theirs:
        return terms
    if not (terms and len(ours) == len(theirs) == 1 and all(map(_is_bare, ours + theirs))):
        return []
    return [*terms, _either(net, condition, ours[0], theirs[0])]


def _either(net: Network, condition: Literal, then: Term, otherwise: Term) -> Term:
    values = [Value.of(term.factors[0]) for term in (then, otherwise)]
    negate = then.negate if then.negate == otherwise.negate else condition ^ otherwise.negate
    if all(value.is_constant for value in values):
        signs = [-1 if term.negate else 1 for term in (then, otherwise)]
        values = [Value.constant(sign * v.low) for sign, v in zip(signs, values, strict=True)]
        negate = FALSE
    return Term((logic.select(net, condition, *values).word,), negate)


def _is_bare(term: Term) -> bool:
    return len(term.factors) == 1 and term.negate <= TRUE and not term.controls
