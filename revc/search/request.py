"""What a user asks of a circuit."""

from __future__ import annotations

from dataclasses import dataclass, replace
from numbers import Integral

from revc.errors import UsageError
from revc.planning.planners.catalogue import check_name
from revc.synthesis.builder import UNLIMITED

OBJECTIVES = ("toffoli", "depth")
UNSEARCHED = ("auto", "bennett", "eager")
"""Without a budget these search nothing, and the other planners look for the fewest qubits."""


@dataclass(frozen=True)
class Request:
    planner: str = "auto"
    qubits: int | str | None = None
    measure: bool = False
    objective: str = "toffoli"
    depth: int | None = None
    gates: str = "toffoli"

    def __post_init__(self) -> None:
        check_name(self.planner)
        is_count = isinstance(self.qubits, Integral) and int(self.qubits) > 0
        if not is_count and self.qubits not in (None, "min"):
            raise UsageError(
                f"`qubits` cannot be {self.qubits!r}", hint='give a positive number or "min"'
            )
        if self.objective not in OBJECTIVES:
            raise UsageError(
                f"there is no objective `{self.objective}`", hint="use `toffoli` or `depth`"
            )
        if self.depth is not None and not (isinstance(self.depth, Integral) and self.depth >= 0):
            raise UsageError(f"`depth` cannot be {self.depth!r}", hint="give a whole number from 0")

    def for_a_front(self) -> Request:
        """A front is searched for even where no budget is named."""
        return replace(self, qubits=self.qubits or UNLIMITED)

    @property
    def wants_speed(self) -> bool:
        return self.objective == "depth" or self.depth is not None

    @property
    def wants_narrowest(self) -> bool:
        return self.qubits == "min" or (self.qubits is None and self.planner not in UNSEARCHED)

    @property
    def is_searched(self) -> bool:
        return self.qubits is not None or self.wants_narrowest or self.wants_speed

    @property
    def most_qubits(self) -> int | None:
        return None if self.qubits in (None, "min", UNLIMITED) else int(self.qubits or 0)

    @property
    def most_depth(self) -> int | None:
        """The least depth is asked for as a depth of 0."""
        return int(self.depth or 0) if self.wants_speed else None

    @property
    def measures(self) -> bool:
        return self.measure or self.planner == "spooky"
