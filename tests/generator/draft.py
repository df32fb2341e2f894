"""A program being written, and the forms that it is written from."""

import re
from dataclasses import dataclass

REWRITES = ("inlined", "written-out", "reordered", "guarded", "known")
INNERMOST_CHOICE = re.compile("⟦([^⟦‖]*)‖([^⟦‖]*)‖([^⟦‖⟧]*)⟧")


def either(rewrite, usual, rewritten):
    """Two texts that mean the same. A program shows the second only under that rewrite."""
    return f"⟦{rewrite}‖{usual}‖{rewritten}⟧"


def lines(*parts):
    return "\n".join(part for part in parts if part)


@dataclass(frozen=True)
class Program:
    template: str

    @property
    def source(self):
        return self.rewritten(None)

    def rewritten(self, rewrite):
        text = self.template
        while "⟦" in text:
            text = INNERMOST_CHOICE.sub(lambda found: found[2 + (found[1] == rewrite)], text)
        return text


class Draft:
    def __init__(self, random, fuel, standing):
        self.random = random
        self.fuel = fuel
        """How many more compound statements and routines there may be."""
        self.standing = standing
        self.declarations = []
        self.known = []
        """Top-level constants, each with its value and that value as source."""
        self.unknown = []
        """Top-level constants whose values only the compiler works out."""
        self.functions = []
        self.procedures = []
        self._names = 0

    def chance(self, probability):
        return self.random.random() > 1 - probability

    def pick(self, options):
        return self.random.choice(options)

    def between(self, low, high):
        return self.random.randint(low, high)

    def takes_a_risk(self):
        """Whether to break, this once, a rule that keeps programs valid."""
        return self.standing == "doubtful" and self.chance(0.4)

    def name(self, prefix):
        self._names += 1
        return f"{prefix}{self._names}"

    def declare(self, text):
        if text not in self.declarations:
            self.declarations.append(text)

    def finished(self, main):
        imports_first = sorted(self.declarations, key=lambda text: not text.startswith("import"))
        return Program(lines(*imports_first, main) + "\n")


class Forms:
    """Ways to write one kind of thing. A form returns its text, or None where it does not fit."""

    def __init__(self):
        self._simple = []
        self._all = []

    def add(self, weight, compound=False):
        """A compound form holds statements of its own, and uses up fuel."""

        def register(form):
            self._all += [(form, compound)] * weight
            self._simple += [(form, compound)] * weight * (not compound)
            return form

        return register

    def write(self, scope, *arguments):
        draft = scope.draft
        for _ in range(8):
            form, compound = draft.pick(self._all if draft.fuel > 0 else self._simple)
            draft.fuel -= compound
            if text := form(scope, *arguments):
                return text
            draft.fuel += compound
        return None
