"""Testing one index against many constants by unary iteration (Babbush et al., arXiv 1805.03662).

The tests share a tree of ANDs, in which the second child of a node is the XOR of it and the first.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from revc.mdd.bits import FALSE, TRUE, Bits, Literal
from revc.mdd.diagram import Diagram, Node
from revc.mdd.operations import Formula, Logic, Product, Sign
from revc.mdd.rewrites.arithmetic.lifetimes import is_unchanged
from revc.mdd.rewrites.cleanup.prune import prune
from revc.mdd.rewrites.cleanup.skip_copies import skip_copies

Cube = frozenset[Literal]
"""Literals that all hold."""
FEWEST_TESTS = 3
MOST_LITERALS = 300
WIDEST_LEVEL = 64
"""Of the tree of ANDs that a test is made of. A wider node is work on data."""


def decode_once(diagram: Diagram) -> Diagram:
    candidates = [node for node in diagram.nodes if any(_cubes(node))]
    if sum(len(node.result) <= 1 for node in candidates) < FEWEST_TESTS:
        return diagram
    cubes = _Cubes(candidates)
    if not (paths := _paths(cubes.seen)):
        return diagram
    decoder = _Decoder(diagram, cubes, paths)
    for position, node in enumerate(diagram.nodes):
        decoder.add(position, node)
    decoded = diagram.having(decoder.nodes)
    return diagram if decoded is diagram else prune(skip_copies(prune(decoded)))


def _cubes(node: Node) -> Iterator[Product]:
    if isinstance(node.operation, Logic | Sign) and len(node.result) <= WIDEST_LEVEL:
        for product in node.operation.formula:
            if len(product) > 1 and all(len(parity) == 1 for parity in product):
                yield product


def _columns(product: Product) -> Iterator[Bits]:
    return zip(*(word for (word,) in product), strict=True)


class _Cubes:
    """What each AND comes to, once the ANDs that it reads are written out."""

    def __init__(self, nodes: list[Node]) -> None:
        self.of_literal: dict[Literal, Cube] = {}
        self.seen: set[Cube] = set()
        for node in nodes:
            for product in _cubes(node):
                cubes = list(map(self.all_of, _columns(product)))
                self.seen.update(cubes)
                if node.is_fresh and node.operation == Logic((product,)):
                    named = zip(node.result, cubes, strict=True)
                    self.of_literal |= {x: c for x, c in named if len(c) <= MOST_LITERALS}

    def all_of(self, literals: Iterable[Literal]) -> Cube:
        """That an earlier test failed goes without saying if this one contradicts it."""
        cube = {x for literal in literals for x in self.of_literal.get(literal, (literal,))}
        denied = {x ^ 1 for x in cube}
        return frozenset(
            x for x in cube if x != TRUE and denied.isdisjoint(self.of_literal.get(x ^ 1, ()))
        )


def _paths(cubes: set[Cube]) -> dict[Cube, Bits]:
    """The cubes that are tests of one index, each with its literals from the root of the tree."""
    families: dict[frozenset[int], list[Cube]] = defaultdict(list)
    for cube in cubes:
        bits = frozenset(x >> 1 for x in cube)
        if len(bits) == len(cube) > 1 and FALSE not in cube:
            families[bits].append(cube)
    by_index: dict[frozenset[int], list[frozenset[int]]] = defaultdict(list)
    for bits, family in families.items():
        if len(family) >= FEWEST_TESTS:
            by_index[bits - {x >> 1 for x in frozenset.intersection(*family)}].append(bits)
    # A guard that all tests share goes at the root. Data bits would each take a tree of their own.
    return {
        cube: tuple(sorted(cube, key=lambda x: (x >> 1 in index, -x)))
        for index, supports in by_index.items()
        for bits in supports
        if all(bits <= other or other <= bits for other in supports)
        for cube in families[bits]
    }


class _Decoder:
    def __init__(self, diagram: Diagram, cubes: _Cubes, paths: dict[Cube, Bits]) -> None:
        self.diagram, self.cubes, self.paths = diagram, cubes, paths
        self.nodes: list[Node] = []
        self.tree: dict[Bits, Literal] = {}

    def add(self, position: int, node: Node) -> None:
        if isinstance(node.operation, Logic | Sign) and (cubes := set(_cubes(node))):
            formula = tuple(
                part
                for product in node.operation.formula
                for part in (self._decoded(product, position) if product in cubes else (product,))
            )
            if formula != node.operation.formula:
                node = replace(node, operation=type(node.operation)(formula))
        self.nodes.append(node)

    def _decoded(self, product: Product, position: int) -> Formula:
        found = [self._as_parity(column, position) for column in _columns(product)]
        if not any(found):
            return (product,)
        words = zip(*(pair or (FALSE, FALSE) for pair in found), strict=True)
        linear = (tuple(filter(any, words)),)
        if all(found):
            return (linear,)
        [first], *others = product
        left_over = tuple([FALSE if pair else x for x, pair in zip(first, found, strict=True)])
        return ((left_over,), *others), linear

    def _as_parity(self, factors: Bits, position: int) -> tuple[Literal, Literal] | None:
        """An AND is a leaf, or it is an `else`: its guard, less the leaf of the other branch."""
        options = [(factors, FALSE)]
        if len(factors) == 2:
            options += [
                ((guard, test ^ 1), guard)
                for guard, test in (factors, factors[::-1])
                if test ^ 1 in self.cubes.of_literal
            ]
        for literals, guard in options:
            path = self.paths.get(self.cubes.all_of(literals))
            if path and is_unchanged(self.diagram, {x >> 1 for x in path}, position):
                return self._leaf(path, self.diagram.nodes[position]), guard
        return None

    def _leaf(self, path: Bits, user: Node) -> Literal:
        parent = path[0]
        for depth in range(2, len(path) + 1):
            *above, literal = here = path[:depth]
            if here not in self.tree:
                formula: Formula = ((((parent,),), ((literal,),)),)
                if sibling := self.tree.get((*above, literal ^ 1)):
                    formula = ((((parent,), (sibling,)),),)
                elif depth == 2 and (cousin := self.tree.get((parent ^ 1, literal))):
                    formula = ((((literal,), (cousin,)),),)
                [self.tree[here]] = bit = self.diagram.new_bits(1)
                self.nodes.append(Node(Logic(formula), (FALSE,), bit, user.origin))
            parent = self.tree[here]
        return parent
