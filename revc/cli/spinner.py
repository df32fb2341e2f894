"""Progress on a terminal."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

from revc.progress import shown_by

QUIET_SECONDS = 0.7
REFRESH_SECONDS = 0.1


def progress_shown() -> AbstractContextManager[None]:
    return shown_by(_spinner) if sys.stderr and sys.stderr.isatty() else nullcontext()


@contextmanager
def _spinner(line: Callable[[], str]) -> Iterator[None]:
    """It only appears once the work has taken a while, and leaves nothing behind."""
    started, stopped = time.monotonic(), threading.Event()

    def show() -> None:
        if stopped.wait(QUIET_SECONDS):
            return
        from rich.console import Console
        from rich.live import Live
        from rich.spinner import Spinner
        from rich.text import Text

        spinner, console = Spinner("dots"), Console(stderr=True)
        with Live(
            spinner, console=console, auto_refresh=False, transient=True, redirect_stdout=False
        ) as live:
            while not stopped.is_set():
                spinner.update(text=Text(f"{time.monotonic() - started:.0f} s, {line()}"))
                live.refresh()
                stopped.wait(REFRESH_SECONDS)

    thread = threading.Thread(target=show, daemon=True)
    thread.start()
    try:
        yield
    finally:
        stopped.set()
        thread.join()
