"""The state that an elaboration begins with."""

from __future__ import annotations

from collections.abc import Mapping

from revc.elaborate.calls import call_function
from revc.elaborate.context import Elaboration
from revc.elaborate.network import Effort
from revc.elaborate.statements import run_block
from revc.elaborate.values import Item
from revc.frontends.rev import tree
from revc.limits import Limits


def new_elaboration(limits: Limits, defined: Mapping[tree.Constant, Item]) -> Elaboration:
    efforts = Effort(limits), Effort(limits)
    return Elaboration(*efforts, run_block, call_function, dict(defined), dict(defined))
