"""What a circuit is held against: the interpreted source, or a netlist evaluated directly."""

from typing import Any, NamedTuple, Protocol

from revc.reference.machine import Domain, Failure
from revc.reference.shortcuts import NONE, Shortcuts


class Outcome(NamedTuple):
    registers: list[Any]
    """Each register's bits as one unsigned number."""
    eighths: Any
    failures: list[Failure]


class Reference(Protocol):
    def __call__(
        self,
        domain: Domain,
        inputs: list[Any],
        only_preamble: bool = False,
        shortcuts: Shortcuts = NONE,
    ) -> Outcome:
        """With `only_preamble`, it stops after the last precondition."""
