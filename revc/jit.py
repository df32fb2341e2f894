"""Compiling inner loops with Numba. Importing this module loads Numba, which takes a while."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast

import numba

Kernel = TypeVar("Kernel", bound=Callable[..., Any])


def compiled(function: Kernel) -> Kernel:
    """Machine code that lets other threads run, and is kept on disk if there is a place for it."""
    jit = partial(numba.njit, function, nogil=True, error_model="numpy")
    try:
        return cast(Kernel, jit(cache=True))
    except RuntimeError:  # neither the installation nor the home folder can be written
        return cast(Kernel, jit())
