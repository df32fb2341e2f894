"""What a circuit is held against: the interpreted source, or a netlist evaluated directly."""

from collections.abc import Callable
from typing import Any, NamedTuple

from revc.reference.machine import Domain, Failure


class Outcome(NamedTuple):
    registers: list[Any]
    """Each register's bits as one unsigned number."""
    eighths: Any
    failures: list[Failure]


Reference = Callable[[Domain, list[Any]], Outcome]
