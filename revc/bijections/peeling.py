"""Taking an assignment apart from its end, until the wires hold the old bits.

Each step that comes off is a bijection, so the whole is one exactly if what is left is.
"""

from __future__ import annotations

from collections import Counter
from functools import partial

from revc.bijections.cone import Cone
from revc.bijections.groups import Group, Wires, closed_groups, group_step
from revc.bijections.steps import InPlaceStep, SumStep, XorStep
from revc.mdd.bits import FALSE, TRUE, Bits, Word, constant_bits, numbers
from revc.mdd.diagram import Node, rename
from revc.mdd.operations import Logic, Sum, Term
from revc.mdd.rewrites.prune import cut_terms, narrowed


class Peeling:
    def __init__(self, cone: Cone) -> None:
        self.cone, self.wires = cone, Wires(cone)
        self.steps: list[InPlaceStep] = []
        """The last one first."""
        self.stuck_on: list[Group] = []

    def run(self) -> bool:
        """Whether it got all the way."""
        cone, wires = self.cone, self.wires
        if len(wires.position.keys() & cone.varying) < len(cone.new):
            return False
        while pending := wires.position.keys() - cone.old_bits:
            count = len(self.steps)
            for node in dict.fromkeys(cone.made[bit][0] for bit in sorted(pending, reverse=True)):
                peel = {Logic: self._xors, Sum: self._sum}.get(type(node.operation))
                while peel and node.is_fresh and (step := peel(node)):
                    self._take(step)
                if len(self.steps) > count:
                    break
            else:
                self._groups()
            if len(self.steps) == count:
                return False
        return True

    def _take(self, step: InPlaceStep) -> None:
        self.steps.append(step)
        self.wires.rewind(step)

    def _groups(self) -> None:
        self.stuck_on = []
        for group in closed_groups(self.wires):
            if step := group_step(self.wires, group):
                self._take(step)
            else:
                self.stuck_on.append(group)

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
        operand = part.operation.map(partial(rename, names=dict.fromkeys(hosts, FALSE)))
        assert isinstance(operand, Logic)
        before = tuple([2 * bit for bit in hosts])
        return XorStep(wires.holding(part.result), before, part.result, operand)

    def _sum(self, node: Node) -> SumStep | None:
        """An odd multiple of one unknown word, plus what the other wires tell."""
        assert isinstance(node.operation, Sum)
        wires, width, is_known = self.wires, len(node.result), self.wires.knowledge()
        if not node.produces <= wires.position.keys():
            return None
        rest: list[Term] = []
        multiples: list[Term] = []
        for term in cut_terms(node.operation.terms, width):
            is_given = all(map(is_known, numbers(Sum((term,)).words())))
            (rest if is_given else multiples).append(term)
        for word in [factor.bits for term in multiples for factor in term.factors]:
            bits = numbers([word])
            if len(bits) == len(word) == width and not any(map(is_known, bits)):
                factor = _factor(word, multiples)
                if factor and factor.bits[0] == TRUE and all(map(is_known, numbers([factor.bits]))):
                    return SumStep(
                        wires.holding(node.result), word, node.result, factor, tuple(rest)
                    )
        return None


def _factor(word: Bits, terms: list[Term]) -> Word | None:
    """What the terms multiply a word by, modulo its width."""
    total, width = 0, len(word)
    for factors, negate, controls in terms:
        shifts = [f.low_zeros() for f in factors]
        is_word = [
            f.bits == ((FALSE,) * s + word)[:width] for f, s in zip(factors, shifts, strict=True)
        ]
        if controls or negate > TRUE or not any(is_word):
            return None
        own = is_word.index(True)
        other = factors[1 - own] if len(factors) > 1 else Word((TRUE,))
        low, high = other.bounds()
        if low != high:
            return other if len(terms) == 1 and not negate and not shifts[own] else None
        total += (-low if negate else low) << shifts[own]
    return Word(constant_bits(total, width))
