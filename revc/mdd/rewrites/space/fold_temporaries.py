"""Rewrites for tight budgets, which pay Toffolis to give temporaries no wires of their own."""

from __future__ import annotations

from dataclasses import replace
from functools import cache

from revc.clock import stop_if_late
from revc.mdd.bits import FALSE, TRUE, Bits, Literal, Word, complement, numbers
from revc.mdd.diagram import Diagram, Node, Operation, nodes_of
from revc.mdd.formulas import size, substitute
from revc.mdd.operations import (
    PLACEHOLDERS,
    Call,
    Controlled,
    Formula,
    LazyLookup,
    Less,
    Logic,
    Lookup,
    Permute,
    Product,
    Sign,
    Sum,
    Term,
    WithTemporary,
)
from revc.mdd.paths import kept_nodes
from revc.mdd.rewrites.cleanup.fuse_into_readers import LARGEST_FORMULA, fuse_into_readers
from revc.mdd.rewrites.cleanup.merge_neighbours import merge_neighbours
from revc.mdd.rewrites.cleanup.prune import cut_terms, narrowed, prune
from revc.mdd.rewrites.cleanup.term_by_term import term_by_term

MOST_OPERATIONS = 12
"""In one node. Each level of borrowing multiplies the Toffolis."""
ALWAYS_WORTH_IT = 1000
"""Temporary bits. With more, folding is slow to price, and must at least halve them."""


def fold_temporaries(diagram: Diagram) -> Diagram:
    folded = term_by_term(fuse_into_readers(diagram, narrow_sums=True))
    for rewrite in (_carries_apart, _conditions_as_controls, merge_neighbours, _folded):
        folded = prune(rewrite(folded))
    before = _temporary_bits(diagram)
    return folded if before <= ALWAYS_WORTH_IT or 2 * _temporary_bits(folded) <= before else diagram


def _temporary_bits(diagram: Diagram) -> int:
    return sum(
        node.growth
        for node, kept in zip(diagram.nodes, kept_nodes(diagram), strict=True)
        if not kept
    )


class _Temporaries:
    """The nodes, as they are being rewritten in order."""

    def __init__(self, diagram: Diagram) -> None:
        self.diagram, self.nodes, self.kept = diagram, list(diagram.nodes), kept_nodes(diagram)
        self.expiry = cache(
            lambda node: min(nodes_of(node.reads, diagram.consumer), default=len(diagram.nodes))
        )
        """Where the first of a node's operands changes."""

    def usable(self, bits: set[int], reader: int) -> list[Node]:
        """The new values among some bits that could be computed afresh where a reader runs."""
        stop_if_late()
        found = []
        for position in sorted(nodes_of(bits, self.diagram.producer), reverse=True):
            node = self.nodes[position]
            if node.is_fresh and not self.kept[position] and self.expiry(node) > reader:
                found.append(node)
        return found

    def conjuncts(self, literal: Literal, reader: int) -> Bits:
        """Literals whose AND is this one."""
        for node in self.usable({literal >> 1}, reader):
            match node.operation:
                case Logic((product,)) if literal in node.result and all(
                    len(p) == 1 for p in product
                ):
                    return tuple([word[node.result.index(literal)] for (word,) in product])
        return (literal,)

    def controls(self, controls: Bits, reader: int) -> Bits:
        return tuple(
            dict.fromkeys(x for control in controls for x in self.conjuncts(control, reader))
        )

    def product(self, product: Product, reader: int) -> Product:
        factors: list[tuple[Bits, ...]] = []
        for parity in product:
            if len(parity) > 1:
                factors.append(parity)
                continue
            columns = [self.conjuncts(literal, reader) for literal in parity[0]]
            for i in range(max(map(len, columns))):
                factors.append(
                    (tuple([column[i] if i < len(column) else TRUE for column in columns]),)
                )
        return tuple(factors)

    def formula(self, formula: Formula, reader: int) -> Formula:
        for made in self.usable(numbers(Logic(formula).words()), reader):
            written = substitute(formula, made, True) if isinstance(made.operation, Logic) else None
            formula = (
                written if written is not None and size(written) <= LARGEST_FORMULA else formula
            )
        return tuple([self.product(product, reader) for product in formula])

    def term(self, term: Term, reader: int) -> Term:
        word = term.factors[0]
        variable = [literal for literal in word.bits if literal > TRUE]
        if len(term.factors) == 1 and len(set(variable)) == 1 and TRUE not in word.bits:
            constant = Word(tuple([int(literal > TRUE) for literal in word.bits]), word.signed)
            term = Term((constant,), term.negate, (*term.controls, variable[0]))
        return term._replace(controls=self.controls(term.controls, reader))


def _conditions_as_controls(diagram: Diagram) -> Diagram:
    """Where a node reads an AND, it reads the AND's operands."""
    known = _Temporaries(diagram)
    for position, node in enumerate(diagram.nodes):
        operation = node.operation
        if isinstance(operation, Logic | Sign):
            operation = type(operation)(known.formula(operation.formula, position))
        elif isinstance(operation, Sum):
            operation = Sum(tuple([known.term(term, position) for term in operation.terms]))
        elif isinstance(operation, Controlled | Less | Lookup):
            operation = replace(operation, controls=known.controls(operation.controls, position))
        known.nodes[position] = replace(node, operation=operation)
    return diagram.having(known.nodes)


def _carries_apart(diagram: Diagram) -> Diagram:
    """Split the top bit off `a + b` and `a - b`. The rest fits on `a`, and the top is a comparison."""
    nodes = []
    for node, kept in zip(diagram.nodes, kept_nodes(diagram), strict=True):
        width = len(node.result) - 1
        match node.operation:
            case Sum((Term((a,), 0, ()), Term((b,), 0 | 1 as minus, ())) as terms) if (
                node.is_fresh
                and not kept
                and not a.signed
                and not b.signed
                and max(len(a.bits), len(b.bits)) == width
            ):
                left, zeros = a.resized(width), (FALSE,) * width
                carry = Less(left if minus else complement(left), b.resized(width))
                nodes.append(
                    Node(Sum(cut_terms(terms, width)), zeros, node.result[:-1], node.origin)
                )
                nodes.append(Node(carry, (FALSE,), node.result[-1:], node.origin))
            case _:
                nodes.append(node)
    return diagram.having(nodes)


def operations_in(operation: Operation) -> int:
    if isinstance(operation, WithTemporary):
        return operations_in(operation.made) + operations_in(operation.body)
    return 1


def _folded(diagram: Diagram) -> Diagram:
    """Move temporaries into their readers, if all that they come from can go there too."""
    known = _Temporaries(diagram)
    for position, node in enumerate(diagram.nodes):
        operation, spare = node.operation, PLACEHOLDERS
        # The widest go innermost, as borrowing a bit runs what is inside it again.
        for made in sorted(
            known.usable(numbers(operation.words()), position), key=lambda n: -len(n.result)
        ):
            is_shallow = all(known.kept[n] for n in nodes_of(made.reads, diagram.producer))
            is_small = operations_in(operation) + operations_in(made.operation) <= MOST_OPERATIONS
            can_nest = not any(
                isinstance(o, Call | LazyLookup | Permute) for o in (operation, made.operation)
            )
            if (
                can_nest
                and is_shallow
                and is_small
                and diagram.consumer.keys().isdisjoint(made.produces)
            ):
                made = narrowed(
                    made, [i for i, x in enumerate(made.result) if x >> 1 in node.reads]
                )
                held = tuple(range(spare, spare := spare + 2 * len(made.result), 2))
                names = {x >> 1: new ^ (x & 1) for x, new in zip(made.result, held, strict=True)}
                operation = WithTemporary(made.operation, held, operation.renamed(names))
        known.nodes[position] = replace(node, operation=operation)
    return diagram.having(known.nodes)
