"""revc: a compiler from a reversible language to cheap, verified quantum circuits.

The names listed here are the public interface. All modules are private.
"""

from revc.api import Circuit, compile
from revc.circuit.cost import Cost
from revc.errors import RevcError
from revc.simulation.verify import Verification, VerificationError

__all__ = ["Circuit", "Cost", "RevcError", "Verification", "VerificationError", "compile"]
