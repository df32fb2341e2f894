"""Numbers that differ between inputs and need not be whole."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, NamedTuple

from revc.reference.machine import Domain
from revc.reference.reals import Real


class Ratio(NamedTuple):
    above: Any
    below: int
    """Positive."""

    @staticmethod
    def of(number: Any) -> Ratio:
        if isinstance(number, Real):
            return Ratio(*number.exact.as_integer_ratio())
        return number if isinstance(number, Ratio) else Ratio(number, 1)

    def combined(self, operator: str, other: Ratio, domain: Domain) -> Ratio:
        if operator == "/":
            return self.combined("*", Ratio.of(Real(1 / other.constant(domain).exact)), domain)
        if operator == "*":
            return Ratio(self.above * other.above, self.below * other.below)
        sign = 1 if operator == "+" else -1
        return Ratio(
            self.above * other.below + sign * other.above * self.below, self.below * other.below
        )

    def rounded(self, name: str, domain: Domain) -> Any:
        if name == "ceil":
            return -Ratio(-self.above, self.below).rounded("floor", domain)
        return domain.divide(2 * self.above + self.below * (name == "round"), 2 * self.below)[0]

    def constant(self, domain: Domain) -> Real:
        """For where the compiler only accepts what it knows is constant."""
        return Real(Fraction(domain.constant(self.above), self.below))


def are_needed(left: Any, right: Any, whole_too: bool) -> bool:
    reals = [x for x in (left, right) if isinstance(x, Real)]
    if all(isinstance(x, int | Real) for x in (left, right)) or any(
        not isinstance(x.exact, Fraction) for x in reals
    ):
        return False
    return (
        isinstance(left, Ratio)
        or isinstance(right, Ratio)
        or any(whole_too or not x.is_whole for x in reals)
    )
