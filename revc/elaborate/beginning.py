"""The state that an elaboration begins with."""

from __future__ import annotations

from collections.abc import Mapping

from revc.elaborate.state.context import Elaboration
from revc.elaborate.state.network import Effort
from revc.elaborate.state.values import Item
from revc.elaborate.statements.calls import call_function
from revc.elaborate.statements.dispatch import run_block
from revc.frontends.rev import tree
from revc.limits import Limits


def new_elaboration(limits: Limits, defined: Mapping[tree.Constant, Item]) -> Elaboration:
    efforts = Effort(limits), Effort(limits)
    return Elaboration(*efforts, run_block, call_function, dict(defined), dict(defined))
