"""A tree of ANDs as one wide product: a phase with many controls, or a count of what fails."""

from collections import Counter
from dataclasses import replace
from operator import itemgetter

from revc.mdd.bits import FALSE, TRUE, Bits, Literal, Word, complement, numbers
from revc.mdd.diagram import Diagram, Node
from revc.mdd.operations import Formula, Logic, Product, Sign, Sum, Term, Turn
from revc.mdd.paths import kept_nodes
from revc.mdd.rewrites.arithmetic.lifetimes import is_unchanged
from revc.mdd.rewrites.cleanup.prune import prune

FEWEST_COUNTED = 12
LONG_TEST = 32
FEWEST_OWED = 6
"""Factors of a flag, from which the mean Toffolis saved are worth a second circuit."""
HALF_TURN = 4


def widen_phases(diagram: Diagram) -> Diagram:
    """A phase takes in the ANDs that only it reads, and needs no wire for their result.

    So does the erasing of a flag, which measurement turns into a phase that is not always owed.
    """
    phases = {i: f for i, node in enumerate(diagram.nodes) if (f := _as_sign(node))}
    if not phases:
        return diagram
    ands, nodes = _Ands(diagram), list(diagram.nodes)
    for position, formula in phases.items():
        wide = tuple([part for product in formula for part in ands.widened(product, position)])
        kind, fewest = (Logic, FEWEST_OWED) if nodes[position].result else (Sign, 3)
        if wide != formula and max(map(len, wide)) >= fewest:
            nodes[position] = replace(nodes[position], operation=kind(wide))
    return diagram if nodes == diagram.nodes else prune(diagram.having(nodes))


def widen_tests(diagram: Diagram, fewest: int = LONG_TEST) -> Diagram:
    """A long test, such as an equality, as one gate with many controls, which needs no wires."""
    ands, nodes = _Ands(diagram), list(diagram.nodes)
    for position, node in reversed(list(enumerate(diagram.nodes))):
        test = node.operation
        if isinstance(test, Logic) and len(node.result) == 1 and node.result[0] not in ands.opened:
            wide = tuple([ands.factors(product, position) for product in test.formula])
            if max(map(len, wide), default=0) >= fewest and wide != test.formula:
                nodes[position] = replace(node, operation=Logic(wide))
    return diagram if nodes == diagram.nodes else prune(diagram.having(nodes))


def count_failures(diagram: Diagram) -> Diagram:
    """Many clauses all hold if none is counted as failing, which takes a logarithm of the wires."""
    ands = _Ands(diagram)
    nodes = dict(enumerate([node] for node in diagram.nodes))
    for position, node in reversed(list(enumerate(diagram.nodes))):
        operation = node.operation
        is_bit = isinstance(operation, Logic | Sign) and len(node.result) <= 1
        if not is_bit or (node.result and node.result[0] in ands.opened):
            continue
        assert isinstance(operation, Logic | Sign)
        counters, formula = [], []
        for product in operation.formula:
            factors = ands.factors(product, position)
            clauses = {f: failing for f in factors if (failing := ands.failure(f, position))}
            if len(clauses) >= FEWEST_COUNTED:
                count = diagram.new_bits(len(clauses).bit_length())
                ones = tuple([Term((Word((TRUE,)),), FALSE, c) for c in clauses.values()])
                counters.append(Node(Sum(ones), (FALSE,) * len(count), count, node.origin))
                others = [factor for factor in factors if factor not in clauses]
                product = (*others, *[((x,),) for x in complement(count)])
            formula.append(product)
        if counters:
            nodes[position] = [*counters, replace(node, operation=type(operation)(tuple(formula)))]
    counted = diagram.having(node for part in nodes.values() for node in part)
    return diagram if counted is diagram else prune(counted)


def _as_sign(node: Node) -> Formula:
    match node.operation:
        case Sign(formula):
            return formula
        case Logic(formula) if node.backward and node.source == (FALSE,):
            return formula
        case Turn(controls, angle) if angle.eighths == HALF_TURN and controls:
            return (tuple([((x,),) for x in controls]),)
    return ()


def _literal(parity: tuple[Bits, ...]) -> Literal:
    """FALSE for a parity of several."""
    return parity[0][0] if len(parity) == 1 else FALSE


class _Ands:
    """The bits of temporaries that are one product each."""

    def __init__(self, diagram: Diagram) -> None:
        self.diagram, self.kept = diagram, kept_nodes(diagram)
        self.readers = Counter(bit for node in diagram.nodes for bit in node.reads)
        self.opened: set[Literal] = set()

    def factors(self, product: Product, position: int, shared: bool = True) -> Product:
        """With the ANDs among them written out. Those that others read too only if `shared`."""
        found, pending, seen = [], list(reversed(product)), set()
        while pending:
            if (parity := pending.pop()) in seen:
                continue
            seen.add(parity)
            if inner := self._definition(_literal(parity), position, shared):
                self.opened.add(_literal(parity))
                pending += reversed(inner)
            else:
                found.append(parity)
        return tuple(found)

    def widened(self, product: Product, position: int) -> Formula:
        """`g & !t` is `g ^ g & t`, and a phase on `g` alone is free."""
        factors = self.factors(product, position, shared=False)
        for i, parity in enumerate(factors if len(factors) <= 2 else ()):
            if inner := self._definition(_literal(parity) ^ 1, position, shared=False):
                rest = factors[:i] + factors[i + 1 :]
                return rest or (((TRUE,),),), rest + self.factors(inner, position, shared=False)
        return (factors,)

    def failure(self, parity: tuple[Bits, ...], position: int) -> Bits:
        """For a factor that is not a single bit, literals that all hold just where it does not."""
        literal = _literal(parity)
        made = self.diagram.producer.get(literal >> 1)
        if made is None or self.kept[made]:
            return ()
        literals = tuple(map(_literal, self.factors((((literal ^ 1,),),), position)))
        return literals if all(literals) else (literal ^ 1,)

    def _definition(self, literal: Literal, position: int, shared: bool) -> Product:
        made = self.diagram.producer.get(literal >> 1)
        if made is None or self.kept[made] or not (shared or self.readers[literal >> 1] == 1):
            return ()
        node = self.diagram.nodes[made]
        if not (isinstance(node.operation, Logic) and node.is_fresh):
            return ()
        is_negated = literal not in node.result
        i = node.result.index(literal ^ is_negated)
        bit = node.operation.map(itemgetter(slice(i, i + 1)))
        if len(bit.formula) != 1 or not is_unchanged(self.diagram, numbers(bit.words()), position):
            return ()
        [product] = bit.formula
        if is_negated:
            return ((*product[0], (TRUE,)),) if len(product) == 1 else ()
        return product
