"""SymPy evaluates at mpmath's precision, which all threads share."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

_EVALUATING = threading.RLock()


@contextmanager
def one_thread_at_a_time() -> Iterator[None]:
    with _EVALUATING:
        yield
