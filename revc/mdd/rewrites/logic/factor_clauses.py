"""Factoring an AND of ORs: `(a | b | c) & (a | d | e)` is `a | (b | c) & (d | e)`.

An OR of ANDs is the complement of one, and so is factored too.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from heapq import heapify, heappop, heappush

from revc.clock import stop_if_late
from revc.mdd.bits import FALSE, TRUE, Bits, Literal
from revc.mdd.diagram import Diagram, Node, Origin
from revc.mdd.formulas import ands, at_position, substitute
from revc.mdd.operations import Formula, Logic, Product, Sign
from revc.mdd.paths import kept_nodes
from revc.mdd.rewrites.arithmetic.lifetimes import is_unchanged
from revc.mdd.rewrites.cleanup.prune import prune
from revc.mdd.rewrites.space.bit_by_bit import depth_first

Clause = frozenset[Literal]
FEWEST_CLAUSES = 4
"""Fewer are left to the minimiser. Nearly every AND of a netlist has two."""
LONGEST_CLAUSE = 32
"""A longer OR is left whole. Clauses may share their ORs, and each is written out for itself."""
LEAST_SAVING = 1 / 16
"""Of the diagram's ANDs. Less does not pay for planning it all again."""


def factor_clauses(diagram: Diagram) -> Diagram:
    """The ANDs come as a balanced tree of single bits, depth first, which checkpoints cut well."""
    conjunctions, backwards = _Conjunctions(diagram), []
    for position, node in reversed(list(enumerate(diagram.nodes))):
        tree, operation = _Tree(diagram, node.origin), node.operation
        if isinstance(operation, Logic | Sign):
            formula = tuple([conjunctions.factored(x, position, tree) for x in operation.formula])
            if formula != operation.formula:
                root = substitute(formula, tree.nodes[-1], True) if tree.nodes else None
                node = replace(node, operation=type(operation)(root or formula))
        backwards += [node, *reversed(depth_first(tree.nodes, set(tree.nodes)))]
    factored = diagram.having(reversed(backwards))
    if factored is diagram:
        return diagram
    factored = prune(factored)
    return factored if _ands(factored) < (1 - LEAST_SAVING) * _ands(diagram) else diagram


def _ands(diagram: Diagram) -> int:
    return sum(
        ands(node.operation.formula) * max(1, len(node.result))
        for node in diagram.nodes
        if isinstance(node.operation, Logic | Sign)
    )


class _Conjunctions:
    """Reads a diagram's trees of ANDs as sets of clauses. Ask from the last node to the first."""

    def __init__(self, diagram: Diagram) -> None:
        self.diagram = diagram
        self.temporaries = {
            position: node.operation.formula
            for position, (node, kept) in enumerate(
                zip(diagram.nodes, kept_nodes(diagram), strict=True)
            )
            if isinstance(node.operation, Logic) and node.is_fresh and not kept
        }
        self.readers = Counter(bit for node in diagram.nodes for bit in node.reads)
        self.inner: set[Literal] = set()
        """The ANDs that have been seen as parts of a larger one."""
        self._known: dict[Literal, Bits] = {}

    def factored(self, product: Product, position: int, tree: _Tree) -> Product:
        words = [parity[0] for parity in product if len(parity) == 1]
        if len(words) < 2 or self.temporaries.keys().isdisjoint(
            self.diagram.dependencies[position]
        ):
            return product
        columns, result = list(zip(*words, strict=True)), self.diagram.nodes[position].result
        for i, column in enumerate(columns):
            if result and result[i] in self.inner:
                continue
            if len(conjuncts := self._conjuncts(column, position)) < FEWEST_CLAUSES:
                continue
            clauses = [self._clause(literal, position) for literal in conjuncts]
            if len({x >> 1 for clause in clauses for x in clause}) < sum(map(len, clauses)):
                columns[i] = (*tree.halves(clauses), *[TRUE] * (len(words) - 2))
        changed = list(zip(*columns, strict=True))
        if changed == words:
            return product
        factors = [(word,) for word in changed if set(word) != {TRUE}]
        return (*factors, *[parity for parity in product if len(parity) > 1]) or ((changed[0],),)

    def _conjuncts(self, literals: Bits, position: int) -> list[Literal]:
        found, pending = [], list(literals)
        while pending:
            literal = pending.pop()
            is_private = self.readers[literal >> 1] == 1 and literal not in self.inner
            if is_private and (factors := self._factors_at(literal, position)):
                self.inner.add(literal)
                pending += factors
            else:
                found.append(literal)
        return found[::-1]

    def _clause(self, literal: Literal, position: int) -> Clause:
        found, pending = set(), [literal]
        for _ in range(2 * LONGEST_CLAUSE):
            if factors := self._factors_at((part := pending.pop()) ^ 1, position):
                pending += [x ^ 1 for x in factors]
            else:
                found.add(part)
            if not pending:
                return frozenset(found)
        return frozenset([literal])

    def _factors_at(self, literal: Literal, position: int) -> Bits:
        """Literals whose AND is this one, if there are such, and they can still be read."""
        maker = self.diagram.producer.get(literal >> 1, -1)
        if maker not in self.temporaries:
            return ()
        if literal not in self._known:
            result = self.diagram.nodes[maker].result
            is_negated = literal not in result
            place = result.index(literal ^ is_negated)
            self._known[literal] = _as_and(self.temporaries[maker], place, is_negated)
        factors = self._known[literal]
        return factors if is_unchanged(self.diagram, {x >> 1 for x in factors}, position) else ()


def _as_and(formula: Formula, place: int, is_negated: bool) -> Bits:
    products, linear = at_position(formula, place)
    rest = _as_literal([*linear, int(is_negated)])
    if not products:
        return () if rest is None else (rest,)
    literals = [x for x in map(_as_literal, products[0]) if x is not None]
    is_plain = len(products) == 1 and rest == FALSE and len(literals) == len(products[0])
    return tuple(literals) if is_plain else ()


def _as_literal(parity: Sequence[Literal]) -> Literal | None:
    bits = [x >> 1 for x in parity if x > TRUE]
    odd = [bit for bit, count in Counter(bits).items() if count % 2] if bits[1:] else bits
    return None if odd[1:] else 2 * sum(odd) + sum(parity) % 2


class _Tree:
    """New nodes of one AND each."""

    def __init__(self, diagram: Diagram, origin: Origin) -> None:
        self.diagram, self.origin = diagram, origin
        self.nodes: list[Node] = []
        self._sizes: Counter[int] = Counter()

    def halves(self, clauses: list[Clause]) -> tuple[Literal, Literal]:
        """Two literals whose AND says that all the clauses hold."""
        return self._paired(self._parts(clauses))

    def _parts(self, clauses: list[Clause]) -> list[Literal]:
        """The bit that most clauses mention is taken out of them, and so on with the rest."""
        stop_if_late()
        left = dict.fromkeys(c - {FALSE} for c in clauses if not _always_holds(c))
        if frozenset() in left:
            return [FALSE]
        mentions: dict[int, dict[Clause, None]] = defaultdict(dict)
        for clause in left:
            for literal in clause:
                mentions[literal >> 1][clause] = None
        parts, queue = [], sorted((-len(group), bit) for bit, group in mentions.items())
        while queue:
            count, bit = heappop(queue)
            group = [clause for clause in mentions[bit] if clause in left]
            if len(group) == -count:
                for clause in group:
                    del left[clause]
                parts.append(self._split(2 * bit, group))
            elif group:
                heappush(queue, (-len(group), bit))
        return parts

    def _split(self, literal: Literal, clauses: list[Clause]) -> Literal:
        """`(a | p) & (!a | q)` is `a ? q : p`, which is one AND in place of three."""
        if_set, if_clear = (
            self._both(*self.halves(rest)) if rest else TRUE
            for rest in ([c - {x} for c in clauses if x in c] for x in (literal ^ 1, literal))
        )
        for test, then, otherwise in (literal, if_set, if_clear), (literal ^ 1, if_clear, if_set):
            if otherwise <= TRUE:
                return self._both(test, then ^ otherwise) ^ otherwise
        choice = (((literal,),), ((if_set,), (if_clear,))), (((if_clear,),),)
        return self._made(choice, if_set, if_clear)

    def _paired(self, parts: list[Literal]) -> tuple[Literal, Literal]:
        """The smallest are joined first."""
        queue = [(self._sizes[x >> 1], x) for x in [*parts, *[TRUE] * (2 - len(parts))]]
        heapify(queue)
        while len(queue) > 2:
            joined = self._both(heappop(queue)[1], heappop(queue)[1])
            heappush(queue, (self._sizes[joined >> 1], joined))
        return queue[0][1], queue[1][1]

    def _both(self, left: Literal, right: Literal) -> Literal:
        if min(left, right) <= TRUE:
            return min(left, right) and max(left, right)
        return self._made(((((left,),), ((right,),)),), left, right)

    def _made(self, formula: Formula, *operands: Literal) -> Literal:
        [literal] = result = self.diagram.new_bits(1)
        self.nodes.append(Node(Logic(formula), (FALSE,), result, self.origin))
        self._sizes[literal >> 1] = 1 + sum(self._sizes[x >> 1] for x in operands)
        return literal


def _always_holds(clause: Clause) -> bool:
    return TRUE in clause or any(x ^ 1 in clause for x in clause)
