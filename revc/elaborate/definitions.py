"""Constant expressions that come from outside a program, as in `-D p=2**255-19`."""

from __future__ import annotations

from typing import Any

from revc.elaborate.beginning import new_elaboration
from revc.elaborate.expressions.compile_time import sealed
from revc.elaborate.expressions.dispatch import evaluate
from revc.elaborate.state.context import Frame
from revc.elaborate.state.values import Item, Value
from revc.files import source_of
from revc.frontends.rev.rev import parse_rev
from revc.limits import Limits


def value_of(text: str, limits: Limits) -> Any:
    """A number, or a list of them."""
    with limits.stack():
        module = parse_rev(source_of("<value>", f"const _ = ({text})"), limits)
        constant = module.constants["_"]
        shared = new_elaboration(limits, {})
        return _as_python(evaluate(sealed(shared, Frame(module), constant.span), constant.value))


def _as_python(item: Item) -> Any:
    if isinstance(item, list):
        return [_as_python(part) for part in item]
    return item.low if isinstance(item, Value) else item
