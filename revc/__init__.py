"""revc: a compiler from a reversible language to cheap, verified quantum circuits.

The names listed here are the public interface. All modules are private.
"""

from typing import TYPE_CHECKING

from revc.api import Circuit, compile
from revc.circuit.cost import Cost
from revc.errors import RevcError
from revc.simulation.verify import Verification, VerificationError

if TYPE_CHECKING:
    from revc.simulation.sampler import Sampler

__all__ = [
    "Circuit",
    "Cost",
    "RevcError",
    "Sampler",
    "Verification",
    "VerificationError",
    "compile",
]


def __getattr__(name: str) -> object:
    """`Sampler` needs Cirq, which is slow to import."""
    if name == "Sampler":
        from revc.simulation.sampler import Sampler

        return Sampler
    raise AttributeError(f"module 'revc' has no attribute {name!r}")
