"""How the reference asks the compiler what some statements started from.

The reference confirms a guess by running forwards, so a wrong one cannot pass a check.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from revc.frontends.rev import tree


class Operand(NamedTuple):
    kind: str
    """`parameter` for one whose old value is wanted, `var` for another that changes, or `let`."""
    bits: tuple[int | None, ...]
    """None for each bit that differs between inputs."""
    signed: bool
    has_width: bool


class Unrounded(NamedTuple):
    """A compile-time number that need not be whole."""

    exact: Any


Names = tuple[tuple[str, Any], ...]
"""Each stands for an integer, one of the above, or a plain tuple of such."""
Inverse = Callable[[list[Any], Any], list[Any]]
"""From the operands' unknown bits at the end, and the value of a set bit, to those at the start."""
Guesser = Callable[[tuple[tree.Statement, ...], tree.Module, Names], Inverse | None]
