"""Folding a temporary into its only reader, so that it needs no qubits of its own."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

from revc.mdd.bits import FALSE, TRUE, Bits, Word, complement, numbers
from revc.mdd.diagram import Diagram, Operation, nodes_of
from revc.mdd.formulas import ands, quadratic_form, size, substitute
from revc.mdd.operations import XOR_OPERATIONS, Formula, Logic, Sign, Sum, Term
from revc.mdd.paths import kept_nodes
from revc.mdd.rewrites.cleanup.prune import cut_terms

LARGEST_FORMULA = 48
"""Words in a fused formula. It keeps long loops of XORs from growing without bound."""
LARGEST_CONE = 10
SHORT_SUM = 8


def fuse_into_readers(diagram: Diagram, narrow_sums: bool = False) -> Diagram:
    """With `narrow_sums`, a narrow sum goes into a wide one too, which trades Toffolis for qubits."""
    return _Fusion(diagram, narrow_sums).run()


class _Fusion:
    def __init__(self, diagram: Diagram, narrow_sums: bool) -> None:
        self.narrow_sums = narrow_sums
        self.diagram = diagram
        self.nodes = list(diagram.nodes)
        self.kept = kept_nodes(diagram)
        self.users = diagram.users()
        self.expires = [min(later, default=len(self.nodes)) for later in diagram.overwriters]
        self.gone: set[int] = set()

    def run(self) -> Diagram:
        # Sums go from the last, so that a long chain is flattened once and not at every link.
        for reader in reversed(range(len(self.nodes))):
            if reader not in self.gone:
                self.absorb_copy(reader)
                self.flatten_sum(reader)
        for reader, node in enumerate(self.nodes):
            if reader not in self.gone and isinstance(node.operation, Logic | Sign):
                self.splice_logic(reader)
                self.collapse_quadratic(reader)
        return self.diagram.having(n for i, n in enumerate(self.nodes) if i not in self.gone)

    def is_current(self, temporary: int, reader: int) -> bool:
        """It is a new temporary value, whose operands are unchanged when `reader` runs."""
        is_new = self.nodes[temporary].is_fresh and not self.kept[temporary]
        return is_new and self.expires[temporary] > reader

    def is_foldable(self, temporary: int, owner: int, reader: int) -> bool:
        return self.users[temporary] == {owner} and self.is_current(temporary, reader)

    def operands(self, node: int) -> set[int]:
        return nodes_of(self.nodes[node].reads | self.nodes[node].consumes, self.diagram.producer)

    def sources(self, word: Bits) -> set[int]:
        return nodes_of(numbers([word]), self.diagram.producer)

    def rewrite(self, reader: int, operation: Operation, folded: list[int]) -> None:
        """Give the reader an operation that does the work of some temporaries too."""
        before = self.operands(reader)
        self.nodes[reader] = replace(self.nodes[reader], operation=operation)
        after = self.operands(reader)
        for used in after - before:
            self.users[used].add(reader)
        for used in before - after:
            self.users[used].discard(reader)
        for temporary in sorted(folded, reverse=True):
            self.expires[reader] = min(self.expires[reader], self.expires[temporary])
            if not self.users[temporary]:
                self.gone.add(temporary)
                for used in self.operands(temporary):
                    self.users[used].discard(temporary)

    def absorb_copy(self, reader: int) -> None:
        """`x ^= t` takes over the operation that makes `t`."""
        node = self.nodes[reader]
        word = node.operation.copied if isinstance(node.operation, Logic) else None
        if word is None or node.copies or len(found := self.sources(word)) != 1:
            return
        [temporary] = found
        made = self.nodes[temporary]
        if isinstance(made.operation, Logic) or not self.is_foldable(temporary, reader, reader):
            return
        onto_zero = not any(node.source)
        if made.result == word and (onto_zero or isinstance(made.operation, XOR_OPERATIONS)):
            self.rewrite(reader, made.operation, [temporary])
        elif onto_zero and isinstance(made.operation, Sum):
            # Zero or sign extension: the flattening below decides if the sum may be widened.
            signed = word[-1] != FALSE and len(word) > len(made.result)
            as_sum = Sum((Term((Word(word, signed).trimmed(),)),))
            if self.inlined(as_sum.terms[0], len(word), reader, reader):
                self.rewrite(reader, as_sum, [])
        elif isinstance(made.operation, XOR_OPERATIONS) and made.result == complement(word):
            flipped = complement(node.result)
            self.rewrite(reader, made.operation, [temporary])
            self.nodes[reader] = replace(self.nodes[reader], result=flipped)

    def flatten_sum(self, reader: int) -> None:
        node = self.nodes[reader]
        if not isinstance(node.operation, Sum):
            return
        width = len(node.result)
        terms: list[Term] = []
        folded = []
        pending = self.with_owner(cut_terms(node.operation.terms, width), reader)
        while pending:
            term, owner = pending.pop()
            found = self.inlined(term, width, owner, reader) if owner is not None else None
            if found is None:
                terms.append(term)
            else:
                folded.append(found[0])
                pending += self.with_owner(cut_terms(found[1], width), found[0])
        if tuple(terms) != node.operation.terms:
            self.rewrite(reader, Sum(tuple(terms)), folded)

    def with_owner(self, terms: tuple[Term, ...], owner: int) -> list[tuple[Term, int | None]]:
        """The terms, last first. One that shares a temporary with another has no owner."""
        if len(terms) == 1:
            return [(terms[0], owner)]
        used = [nodes_of(numbers(Sum((t,)).words()), self.diagram.producer) for t in terms]
        counts = Counter(node for nodes in used for node in nodes)
        alone = [all(counts[node] == 1 for node in nodes) for nodes in used]
        return [(t, owner if a else None) for t, a in zip(terms, alone, strict=True)][::-1]

    def inlined(
        self, term: Term, width: int, owner: int, reader: int
    ) -> tuple[int, tuple[Term, ...]] | None:
        """The temporary that a term stands for, and the terms to put in its place."""
        if len(term.factors) > 1:
            return None
        [word] = term.factors
        shift = word.low_zeros()
        bits = word.bits[shift:]
        temporary = self.diagram.producer.get(bits[0] >> 1) if bits else None
        if temporary is None or not self.is_foldable(temporary, owner, reader):
            return None
        made = self.nodes[temporary]
        inner = made.operation
        if not isinstance(inner, Sum) or made.result[: len(bits)] != bits:
            return None
        is_wide = len(word.bits) >= width or len(bits) >= max(SHORT_SUM, width // 2)
        if len(inner.terms) > 1 and not (is_wide or self.narrow_sums):
            return None
        low, high = Word(bits, word.signed).bounds()
        is_exact = inner.bounds and low <= inner.bounds[0] and inner.bounds[1] <= high
        if not (is_exact or len(word.bits) >= width):
            return None
        if not made.produces.isdisjoint(numbers([term.controls, (term.negate,)])):
            return None
        terms = []
        for factors, negate, controls in inner.terms:
            if min(negate, term.negate) > TRUE:
                return None
            shifted = Word((FALSE,) * shift + factors[0].bits, factors[0].signed)
            both = controls + term.controls
            terms.append(Term((shifted, *factors[1:]), negate ^ term.negate, both))
        return temporary, tuple(terms)

    def formula(self, node: int) -> Formula:
        operation = self.nodes[node].operation
        assert isinstance(operation, Logic | Sign)
        return operation.formula

    def logic_operands(self, owner: int, reader: int) -> list[int]:
        logic = [n for n in self.operands(owner) if isinstance(self.nodes[n].operation, Logic)]
        return sorted(node for node in logic if self.is_current(node, reader))

    def set_formula(self, reader: int, formula: Formula, folded: list[int]) -> None:
        is_sign = isinstance(self.nodes[reader].operation, Sign)
        self.rewrite(reader, Sign(formula) if is_sign else Logic(formula), folded)

    def splice_logic(self, reader: int) -> None:
        """Substitute XORs anywhere, and other formulas where they are only XORed in."""
        # Undoing a temporary's update would pay for its ANDs again, where measuring pays nothing.
        takes_ands = self.kept[reader] or self.nodes[reader].is_fresh
        candidates = [n for n in self.logic_operands(reader, reader) if self.users[n] == {reader}]
        for temporary in candidates if len(candidates) <= LARGEST_FORMULA else []:
            made = self.nodes[temporary]
            formula = substitute(self.formula(reader), made, takes_ands)
            if formula is not None and size(formula) <= LARGEST_FORMULA:
                self.set_formula(reader, formula, [temporary])

    def collapse_quadratic(self, reader: int) -> None:
        """Replace nested formulas by their algebraic form, if that has degree two or less."""
        if not (self.kept[reader] or self.nodes[reader].is_fresh):
            return
        private = self.cone(reader, shared=False)
        allowance = sum(ands(self.formula(node)) for node in private)
        wider = self.cone(reader, shared=True)
        for cone in [wider, private] if wider != private else [private]:
            results = {self.nodes[node].result: self.formula(node) for node in cone[1:]}
            formula = quadratic_form(self.formula(reader), results) if results else None
            if formula is not None and ands(formula) <= allowance:
                self.set_formula(reader, formula, cone[1:])
                return

    def cone(self, reader: int, shared: bool) -> list[int]:
        """Formulas below a reader that only it uses, and if `shared` also ANDs that others use."""
        cone = [reader]
        for owner in cone:
            for node in self.logic_operands(owner, reader):
                is_private = self.users[node].issubset(cone)
                if (
                    len(cone) < LARGEST_CONE
                    and node not in cone
                    and (is_private or (shared and ands(self.formula(node))))
                ):
                    cone.append(node)
        return cone
