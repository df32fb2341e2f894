"""Compiling with one rewrite whether or not it wins, so that its circuits are the ones checked."""

import contextlib
from unittest.mock import patch

from revc.search import default, job, recipes


@contextlib.contextmanager
def forcing(rewrite, *afterwards):
    """Yields the diagrams that it has made so far."""
    made = []

    def noting(diagram):
        rewritten = rewrite(diagram)
        made.extend([rewritten] * (rewritten is not diagram))
        return rewritten

    steps = [recipes.Rewrite(noting, may_trap=True), *afterwards]
    only = [recipes.Recipe("forced", steps, recipes.ALWAYS)]
    with patch.object(job, "RECIPES", only), patch.object(default, "RECIPES", only):
        yield made
