"""Taking an assignment apart from its end, until the wires hold the old bits.

Each step that comes off is a bijection, so the whole is one exactly if what is left is.
"""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from revc.bijections.cone import Cone
from revc.bijections.groups import Group, Wires, closed_groups, group_step
from revc.bijections.multiples import factor_of, opened
from revc.bijections.steps import ChoiceStep, InPlaceStep, NodeStep, Route, SumStep, XorStep
from revc.mdd.bits import FALSE, TRUE, Bits, Literal, Word, numbers
from revc.mdd.diagram import Node
from revc.mdd.operations import Exchange, Linear, Logic, Permute, Sum, Term
from revc.mdd.rewrites.cleanup.prune import cut_terms, narrowed

DEEPEST_SUM = 4
"""Levels of sums within sums that are read as one."""


class _Choice(NamedTuple):
    condition: Literal
    then: Bits
    otherwise: Bits


class Peeling:
    def __init__(self, cone: Cone, last: Bits | None = None) -> None:
        self.cone, self.last = cone, last or cone.new
        self.wires = Wires(cone, self.last)
        self.steps: list[InPlaceStep] = []
        """The last one first."""
        self.stuck_on: list[Group] = []

    @property
    def route(self) -> Route:
        return Route(tuple(self.wires.literals), self.steps[::-1], self.last)

    def run(self) -> bool:
        """Whether it got all the way."""
        if not self.wires.are_distinct():
            return False
        while pending := self.wires.position.keys() - self.cone.old_bits:
            if not self._advance(pending):
                return False
        return True

    def _advance(self, pending: set[int]) -> bool:
        """Takes off the cheapest kind of step that ends in some of these bits."""
        count = len(self.steps)
        step: InPlaceStep | None
        nodes = dict.fromkeys(self.cone.made[bit][0] for bit in sorted(pending, reverse=True))
        for node in nodes:
            fresh = {Logic: self._xors, Sum: self._sum}.get(type(node.operation))
            peel = fresh if node.is_fresh else self._as_it_is
            while peel and (step := peel(node)):
                self._take(step)
            if len(self.steps) > count:
                return True
        choices = {node: choice for node in nodes if (choice := _as_choice(node))}
        for condition in dict.fromkeys(choice.condition for choice in choices.values()):
            if step := self._choice(condition, choices):
                self._take(step)
                return True
        self.stuck_on = []
        for group in closed_groups(self.wires, pending):
            if step := group_step(self.wires, group):
                self._take(step)
            else:
                self.stuck_on.append(group)
        return len(self.steps) > count

    def _take(self, step: InPlaceStep) -> None:
        self.steps.append(step)
        self.wires.rewind(step)

    def _as_it_is(self, node: Node) -> NodeStep | None:
        wires, operation = self.wires, node.operation
        if not isinstance(operation, Exchange | Linear | Permute) or node.backward or node.copies:
            return None
        is_whole = len(node.consumes & self.cone.varying - wires.position.keys()) == len(
            node.source
        )
        if not (is_whole and node.produces <= wires.position.keys()):
            return None
        if not all(map(wires.knowledge(without=node.produces), node.reads)):
            return None
        return NodeStep(wires.holding(node.result), node.source, node.result, operation)

    def _choice(self, condition: Literal, choices: dict[Node, _Choice]) -> ChoiceStep | None:
        """Both sides are taken apart until they meet, and must leave the condition as it is."""
        cone, wires = self.cone, self.wires
        if not wires.knowledge()(condition >> 1):
            return None
        ends, changed = (list(wires.literals), list(wires.literals)), set()
        for wire, literal in enumerate(wires.literals):
            node, position = cone.made.get(literal >> 1, (None, 0))
            if node in choices and choices[node].condition == condition:
                changed.add(wire)
                for end, word in zip(ends, choices[node][1:], strict=True):
                    end[wire] = word[position] ^ literal ^ node.result[position]
        sides = then, otherwise = [Peeling(cone, tuple(end)) for end in ends]
        if not all(side.wires.are_distinct() for side in sides):
            return None
        while apart := then.wires.position.keys() ^ otherwise.wires.position.keys():
            pending = apart - cone.old_bits
            side = then if max(pending, default=0) in then.wires.position else otherwise
            if not side._advance(pending & side.wires.position.keys()):
                return None
        changed.update(wire for side in sides for step in side.steps for wire in step.wires)
        positions = tuple(sorted(changed))
        before, after = (
            tuple([w.literals[i] for i in positions]) for w in (otherwise.wires, wires)
        )
        if not wires.knowledge(without=numbers([after]))(condition >> 1):
            return None
        return ChoiceStep(positions, before, after, condition, then.route, otherwise.route)

    def _xors(self, node: Node) -> XorStep | None:
        """The bits that are one unknown bit, XORed with what the other wires tell."""
        assert isinstance(node.operation, Logic)
        formula, wires = node.operation.formula, self.wires
        is_known = wires.knowledge()
        hosts: dict[int, int] = {}
        for position, literal in enumerate(node.result):
            if literal >> 1 not in wires.position:
                continue
            unknown = [bit for bit in self.cone.support[literal >> 1] if not is_known(bit)]
            if len(unknown) == 1 and unknown[0] not in hosts:
                uses = Counter(
                    len(product) == 1
                    for product in formula
                    for parity in product
                    for word in parity
                    if word[position] >> 1 == unknown[0]
                )
                if uses[True] % 2 and not uses[False]:
                    hosts[unknown[0]] = position
        if not hosts:
            return None
        part = narrowed(node, list(hosts.values()))
        operand = part.operation.renamed(dict.fromkeys(hosts, FALSE))
        assert isinstance(operand, Logic)
        before = tuple([2 * bit for bit in hosts])
        return XorStep(wires.holding(part.result), before, part.result, operand)

    def _sum(self, node: Node) -> SumStep | None:
        """An odd multiple of one unknown word, plus what the other wires tell."""
        assert isinstance(node.operation, Sum)
        wires, width, is_known = self.wires, len(node.result), self.wires.knowledge()
        if not node.produces <= wires.position.keys():
            return None
        terms, rest = cut_terms(node.operation.terms, width), list[Term]()
        for _ in range(DEEPEST_SUM):
            multiples: list[Term] = []
            for term in terms:
                is_given = all(map(is_known, numbers(Sum((term,)).words())))
                (rest if is_given else multiples).append(term)
            for word in [factor.bits for term in multiples for factor in term.factors]:
                bits = numbers([word])
                if len(bits) == len(word) == width and not any(map(is_known, bits)):
                    factor, added = factor_of(word, multiples) or (Word((FALSE,)), ())
                    if factor.bits[0] == TRUE and all(map(is_known, numbers([factor.bits]))):
                        positions = wires.holding(node.result)
                        return SumStep(positions, word, node.result, factor, (*rest, *added))
            terms = tuple(opened(self.cone, multiples, width))
            if terms == tuple(multiples):
                break
        return None


def _as_choice(node: Node) -> _Choice | None:
    match node.operation:
        case Logic((((conditions,), (then, otherwise)), ((again,),))) if node.is_fresh:
            if again == otherwise and len(set(conditions)) == 1:
                return _Choice(conditions[0], then, otherwise)
    return None
