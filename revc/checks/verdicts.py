"""The outcomes of a check, and how values are shown."""

from __future__ import annotations

from dataclasses import dataclass

from revc.circuit.registers import Contents
from revc.errors import RevcError, Span, plural

Component = tuple[dict[str, Contents], complex]
"""A basis state, by register, and its amplitude."""
SAMPLES = 4096
"""The inputs in a full sample."""
TERMS_SHOWN = 8
LONGEST_DECIMAL = 10_000
"""Bits. Python refuses to print much more in decimal."""


@dataclass(frozen=True)
class Verification:
    """A check that passed."""

    method: str
    """`exhaustive`, `sampled`, `by routine` or `proved`."""
    inputs: int
    """How many were checked."""
    skipped: int = 0
    """How many more were passed over, as they fail a leading assertion."""
    routines: int = 0
    """How many were checked one by one, the entry point among them."""
    unchecked: tuple[str, ...] = ()
    """What was left out, as the program is large."""

    def __str__(self) -> str:
        if self.method == "proved":
            return "proved for all inputs and measurement outcomes: values, ancillas, phase, assertions"
        count = plural(self.inputs, "input")
        if self.method == "by routine":
            lines = [
                "too large to simulate whole, so each distinct routine was held against its source",
                f"verified {plural(self.routines, 'routine')} on {count} in all: values, ancillas and phase",
                *(f"not checked: {part}" for part in self.unchecked),
                "this is a sample, not a proof",
            ]
            return "\n".join(lines)
        others = f"{self.skipped:,} more" if self.skipped < 10**9 else "the others"
        skipped = f" ({others} fail a precondition)" if self.skipped else ""
        if self.method == "exhaustive":
            return f"verified on all {count}{skipped}: values, ancillas and phase"
        checked = f"verified on {count}, random and edge{skipped}: values, ancillas and phase"
        if self.unchecked:
            checked += "".join(f"\nnot checked: {part}" for part in self.unchecked)
        elif self.inputs < SAMPLES:
            checked += "\nthe solver found no more inputs in time that meet the preconditions"
        return f"{checked}\nthis is a sample, not a proof"


class VerificationError(RevcError):
    """An input on which the program breaks an assertion, or the circuit differs from it."""

    def __init__(
        self, problem: str, inputs: dict[str, Contents], span: Span | None = None, details: str = ""
    ) -> None:
        hint = "make the assertion hold, or rule such inputs out with an `assert` at the top"
        super().__init__(
            f"{problem}\n  input:    {show(inputs)}{details}", span, hint if span else None
        )
        self.inputs = inputs


def show(values: dict[str, Contents]) -> str:
    return " ".join(f"{name}={_contents(contents)}" for name, contents in values.items())


def _contents(contents: Contents) -> str:
    if isinstance(contents, list):
        return f"[{','.join(map(_contents, contents))}]"
    return hex(contents) if contents.bit_length() > LONGEST_DECIMAL else str(contents)


def show_amplitude(amplitude: complex) -> str:
    real, imaginary = round(amplitude.real, 6) + 0.0, round(amplitude.imag, 6) + 0.0
    return (
        f"{real:+g}{imaginary:+g}i"
        if real and imaginary
        else f"{imaginary:+g}i"
        if imaginary
        else f"{real:+g}"
    )


def show_terms(terms: list[Component]) -> str:
    if len(terms) == 1 and abs(terms[0][1] - 1) < 1e-9:
        return show(terms[0][0])
    shown = [f"{show_amplitude(amplitude)} |{show(values)}>" for values, amplitude in terms]
    return " ".join(shown[:TERMS_SHOWN] + ["…"] * (len(shown) > TERMS_SHOWN))
