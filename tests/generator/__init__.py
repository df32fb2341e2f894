"""Random programs over the whole language, valid by construction unless asked otherwise.

`generate` takes any source of randomness, so Hypothesis can shrink what it finds. To cover a new
construct, write a form for it: see `Forms` in `draft.py`, and `scope.py` for what keeps it valid.
"""

from generator import (  # noqa: F401  (they add their forms)
    angles,
    bijections,
    carries,
    conjugations,
    control,
    idioms,
    ratios,
    repetition,
    routines,
    zeros,
)
from generator.draft import REWRITES, Draft, Program
from generator.entry import entry_point

__all__ = ["REWRITES", "Program", "generate"]
SIZES = [1] * 18 + [2] * 9 + [3, 3, 4]
"""How many compound statements a program has. Short ones run fast, and are easy to read."""


def generate(random, standing="valid", *, quantum=False, total=False):
    """A `valid` program must compile and meet its assertions, and a `broken` one must be refused.
    For a `doubtful` one, a right circuit and a diagnostic are both answers.

    A `quantum` program may apply gates. A `total` one is a procedure that admits any input.
    """
    draft = Draft(random, random.choice(SIZES), standing)
    return draft.finished(entry_point(draft, quantum, total))
