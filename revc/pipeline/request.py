"""What a user asks of a circuit."""

from dataclasses import dataclass
from numbers import Integral

from revc.errors import UsageError
from revc.planning.planners.catalogue import check_name

UNSEARCHED = ("auto", "bennett", "eager")
"""Without a budget these search nothing, and the other planners look for the fewest qubits."""


@dataclass(frozen=True)
class Request:
    planner: str = "auto"
    qubits: int | str | None = None
    measure: bool = False

    def __post_init__(self) -> None:
        check_name(self.planner)
        is_count = isinstance(self.qubits, Integral) and int(self.qubits) > 0
        if not is_count and self.qubits not in (None, "min"):
            raise UsageError(
                f"`qubits` cannot be {self.qubits!r}", hint='give a positive number or "min"'
            )

    @property
    def has_budget(self) -> bool:
        return self.qubits is not None or self.planner not in UNSEARCHED

    @property
    def measures(self) -> bool:
        return self.measure or self.planner == "spooky"
