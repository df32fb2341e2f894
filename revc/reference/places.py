"""The places that a statement names, each under the condition that its indices pick it."""

from __future__ import annotations

import functools
import itertools
import operator
from collections.abc import Iterator
from typing import Any

from revc.frontends.rev import tree
from revc.lists import leaves
from revc.reference.expressions import Evaluator
from revc.reference.items import Table, number
from revc.reference.machine import Held, Int, Place
from revc.reference.reals import Real


class Locator(Evaluator):
    def held(self, item: Any) -> Any:
        """An item in a form that follows the lanes when an H gate splits them."""
        if type(item) is list:
            return [self.held(part) for part in item]
        if isinstance(item, Int) and not isinstance(item.number, int):
            return Held(self.machine.cell(item.number), item.width, item.signed)
        return (
            item if isinstance(item, int | Real | Int | Table | Place) else self.machine.cell(item)
        )

    def cases(
        self, places: list[tree.Expression], misses_too: bool = False
    ) -> list[tuple[Any, list[Any]]]:
        """With `misses_too`, a place whose index is out of range counts as one of no bits."""
        found, ways = [], [self.alternatives(place) for place in places]
        for way in ways if misses_too else ():
            way.append((functools.reduce(operator.or_, [hit for hit, _ in way], 0) ^ 1, []))
        for combination in itertools.product(*ways):
            picked = 1
            for condition, _ in combination:
                picked = picked & condition
            if not self.domain.never(picked):
                found.append((self.machine.cell(picked), [item for _, item in combination]))
        return found

    def under_each(self, cases: list[tuple[Any, list[Any]]]) -> Iterator[list[Any]]:
        for picked, items in cases:
            with self.machine.under(picked.number):
                yield items

    def each_case(self, places: list[tree.Expression]) -> Iterator[list[Any]]:
        return self.under_each(self.cases(places))

    def alternatives(self, place: tree.Expression) -> list[tuple[Any, Any]]:
        match place:
            case tree.Slice(base=base):
                return [(c, self.cut(item, place)) for c, item in self.alternatives(base)]
            case tree.Index(base=base, index=index):
                position, found = number(self.refer(index)), []
                for condition, item in self.alternatives(base):
                    length = len(item) if isinstance(item, list) else item.width
                    if not isinstance(position, int):
                        hits = [(i, self.domain.equal(position, i)) for i in range(length)]
                    else:
                        hits = [(position, 1)] * (0 <= position < length)
                    found += [(condition & hit, self.element(item, i)) for i, hit in hits]
                return found
            case tree.Invoke(arguments=parts):
                return [
                    (picked.number, Place(sum((part.pieces for part in leaves(items)), ())))
                    for picked, items in self.cases(parts)
                ]
        return [(1, self.refer(place))]
