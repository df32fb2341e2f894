"""Ctrl-C that cannot get lost.

Python drops an exception that is raised in a finaliser, a weak reference's callback or a callback
from C, and some libraries turn it into another. So it is raised again until somebody heeds it.
"""

import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

REMINDER_SECONDS = 0.05
_is_pending = False
_is_reminder = False


@contextmanager
def insisting() -> Iterator[None]:
    """For a whole process, which Ctrl-C simply ends afterwards."""
    if signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    usual_hook = sys.unraisablehook

    def hook(dropped: Any) -> None:
        if not isinstance(dropped.exc_value, KeyboardInterrupt):
            usual_hook(dropped)

    sys.unraisablehook = hook
    signal.signal(signal.SIGINT, _on_signal)
    try:
        yield
    finally:
        heed()
        signal.signal(signal.SIGINT, signal.SIG_DFL)


@contextmanager
def noticing() -> Iterator[None]:
    """After Ctrl-C this ends in `KeyboardInterrupt`, which the caller must then deal with."""
    try:
        yield
    finally:
        if _is_pending:
            heed()
            raise KeyboardInterrupt


def stop_if_interrupted() -> None:
    """Before a step that cannot be taken back."""
    if _is_pending:
        raise KeyboardInterrupt


def heed() -> None:
    global _is_pending
    _is_pending = False


def _on_signal(_: int, frame: FrameType | None) -> None:
    global _is_pending, _is_reminder
    is_reminder, _is_reminder = _is_reminder, False
    if is_reminder and (not _is_pending or _is_tidying_up()):
        return
    is_second = _is_pending and not is_reminder
    if not _is_pending:
        _is_pending = True
        threading.Thread(target=_remind, daemon=True).start()
    # A module that is half imported would be of no use to a search that settles.
    if is_second or not _is_importing(frame):
        raise KeyboardInterrupt


def _remind() -> None:
    global _is_reminder
    while True:
        time.sleep(REMINDER_SECONDS)
        if not _is_pending:
            return
        _is_reminder = True
        if hasattr(signal, "pthread_kill"):  # which also ends a wait
            signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
        else:
            signal.raise_signal(signal.SIGINT)


def _is_tidying_up() -> bool:
    error = sys.exception()
    while error and not isinstance(error, KeyboardInterrupt):
        error = error.__context__
    return error is not None


def _is_importing(frame: FrameType | None) -> bool:
    while frame and not frame.f_code.co_filename.startswith("<frozen importlib"):
        frame = frame.f_back
    return frame is not None
