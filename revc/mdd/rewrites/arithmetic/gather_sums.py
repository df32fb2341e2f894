"""Gathering a chain of small additions into one sum, which can be added in columns."""

from dataclasses import dataclass, replace

from revc.mdd.bits import Bits, Word, numbers
from revc.mdd.columns import is_row, suits_columns
from revc.mdd.diagram import Diagram, nodes_of
from revc.mdd.operations import Sum, Term
from revc.mdd.paths import kept_nodes
from revc.mdd.rewrites.arithmetic.lifetimes import expiries
from revc.mdd.rows import shifted, term_bounds


@dataclass
class _Chain:
    """Nodes that together take a source to a result by adding terms."""

    members: list[int]
    source: Bits
    result: Bits
    terms: list[Term]
    bounds: tuple[int, int]
    expires: int
    """It has to run before this node, which changes its operands."""


def gather_sums(diagram: Diagram, wide_too: bool = False) -> Diagram:
    """Wide terms gain no Toffolis by it, only depth."""
    sums = [
        position
        for position, node in enumerate(diagram.nodes)
        if isinstance(node.operation, Sum)
        and not (node.copies or node.backward or node.releases)
        and all(map(is_row, node.operation.terms))
    ]
    if len(sums) < 2:
        return diagram
    gathering = _Gathering(diagram)
    for position in sums:
        gathering.add(position)
    nodes = dict(enumerate(diagram.nodes))
    for last, chain in gathering.chains.items():
        if len(chain.members) > 1 and (wide_too or suits_columns(chain.terms, len(chain.result))):
            total = Sum(tuple(chain.terms))
            nodes[last] = replace(
                nodes[last], operation=total, source=chain.source, result=chain.result
            )
            for member in set(chain.members) - {last}:
                del nodes[member]
    return diagram.having(nodes.values())


class _Gathering:
    def __init__(self, diagram: Diagram) -> None:
        self.diagram, self.expiries = diagram, expiries(diagram)
        self.users, self.kept = diagram.users(), kept_nodes(diagram)
        self.chains: dict[int, _Chain] = {}
        """By their last nodes."""

    def add(self, position: int) -> None:
        node = self.diagram.nodes[position]
        assert isinstance(node.operation, Sum)
        chain = _Chain([position], node.source, node.result, [], (0, 0), self.expiries[position])
        for term in node.operation.terms:
            if not self._open(chain, term, position):
                _include(chain, [term], term_bounds(term))
        self.chains[position] = self._continued(chain, position)

    def _open(self, chain: _Chain, term: Term, position: int) -> bool:
        """Put in the terms of a temporary sum that is only read here, if it has not wrapped round."""
        [word] = term.factors
        shift = word.low_zeros()
        made = self.diagram.producer.get(word.bits[-1] >> 1, -1) if word.bits else -1
        inner = self.chains.get(made)
        if not inner or any(inner.source) or inner.result != word.bits[shift:] or self.kept[made]:
            return False
        low, high = Word(inner.result, word.signed).bounds()
        is_exact = low <= inner.bounds[0] and inner.bounds[1] <= high
        node = self.diagram.nodes[position]
        own = numbers([inner.result])
        mentions = sum(x >> 1 in own for bits in node.operation.words() for x in bits)
        is_private = mentions == len(own) and own.isdisjoint(node.consumes)
        if (
            not (is_private and (is_exact or len(word.bits) >= len(chain.result)))
            or self.users[made] != {position}
            or inner.result != self.diagram.nodes[made].result
            or inner.expires <= position
        ):
            return False
        terms = [
            Term((shifted(part, shift),), negate ^ term.negate, controls + term.controls)
            for [part], negate, controls in inner.terms
        ]
        ends = [(-end if term.negate else end) << shift for end in inner.bounds]
        ends += [0] * bool(term.controls)
        _include(chain, terms, (min(ends), max(ends)))
        chain.members += self.chains.pop(made).members
        chain.expires = min(chain.expires, inner.expires)
        return True

    def _continued(self, chain: _Chain, position: int) -> _Chain:
        """Joined to the chain that ends in its source. Either may leave some low bits alone."""
        made = self.diagram.producer.get(chain.source[-1] >> 1, -1)
        earlier = self.chains.get(made)
        if not earlier:
            return chain
        common = min(len(earlier.result), len(chain.source))
        makers = nodes_of(numbers([earlier.result]), self.diagram.producer)
        waiting = {user for maker in makers for user in self.users[maker] if 0 <= user < position}
        if (
            earlier.result[-common:] != chain.source[-common:]
            or earlier.expires <= position
            or not waiting.issubset(earlier.members)
            or not numbers([earlier.result]).isdisjoint(self._reads(chain))
        ):
            return chain
        below, skipped = chain.source[:-common], earlier.result[:-common]
        _shift(earlier, len(below))
        _shift(chain, len(skipped))
        _include(earlier, chain.terms, chain.bounds)
        earlier.members += chain.members
        earlier.source, earlier.result = below + earlier.source, skipped + chain.result
        earlier.expires = min(earlier.expires, chain.expires)
        return self.chains.pop(made)

    def _reads(self, chain: _Chain) -> set[int]:
        return set().union(*(self.diagram.nodes[member].reads for member in chain.members))


def _include(chain: _Chain, terms: list[Term], bounds: tuple[int, int]) -> None:
    chain.terms += terms
    chain.bounds = chain.bounds[0] + bounds[0], chain.bounds[1] + bounds[1]


def _shift(chain: _Chain, places: int) -> None:
    if places:
        chain.terms = [t._replace(factors=(shifted(t.factors[0], places),)) for t in chain.terms]
        chain.bounds = chain.bounds[0] << places, chain.bounds[1] << places
