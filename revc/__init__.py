"""revc: a compiler from a reversible language to cheap, verified quantum circuits.

The names listed here are the public interface. All modules are private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from revc.api import Circuit, compile
    from revc.checks.verdicts import Verification, VerificationError
    from revc.circuit.cost import Cost
    from revc.errors import RevcError
    from revc.simulation.cirq_sampler import Sampler

__all__ = [
    "Circuit",
    "Cost",
    "RevcError",
    "Sampler",
    "Verification",
    "VerificationError",
    "compile",
]
_HOMES = {
    "Circuit": "api",
    "compile": "api",
    "Cost": "circuit.cost",
    "RevcError": "errors",
    "Sampler": "simulation.cirq_sampler",
    "Verification": "checks.verdicts",
    "VerificationError": "checks.verdicts",
}


def __getattr__(name: str) -> object:
    """Names load when first used, so that a command imports only what it needs."""
    if name not in _HOMES:
        raise AttributeError(f"module 'revc' has no attribute {name!r}")
    return getattr(import_module(f"revc.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__


def load_ipython_extension(shell: object) -> None:
    """IPython calls this for `%load_ext revc`."""
    import_module("revc.notebook").register(shell)
