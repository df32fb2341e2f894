"""Workers and progress for a search."""

from __future__ import annotations

import argparse
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any

from revc.cache import Cache
from revc.errors import UsageError
from revc.planning.meter import Meter, Stop
from revc.planning.resources import Resources
from revc.planning.workers import Workers

QUIET_SECONDS = 0.7
CONNECT_SECONDS = 10


@contextmanager
def resources_for(arguments: argparse.Namespace) -> Iterator[Resources]:
    meter, workers = Meter(arguments.time_limit), Workers()
    with ExitStack() as stack:
        if arguments.scheduler:
            workers = Workers(_dask_executor(arguments.scheduler, stack))
        elif arguments.jobs > 1:
            workers = Workers(stack.enter_context(_processes(arguments.jobs)))
        if sys.stderr.isatty():
            meter.report = _progress(stack)
        elif arguments.time_limit is None:
            meter.announce = cache(_notice)
        yield Resources(arguments.seed, meter, workers, Cache.of_user(arguments.cache))
    if meter.stop is Stop.INTERRUPTED:
        print("interrupted: this is the best plan so far", file=sys.stderr)


@contextmanager
def _processes(jobs: int) -> Iterator[Any]:
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    context, others = multiprocessing.get_context("spawn"), set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(jobs, context, _start_worker)
    try:
        yield pool
    finally:
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()  # after Ctrl-C they may still be busy
        pool.shutdown()


def _start_worker() -> None:
    """A worker leaves Ctrl-C to its parent, and ends with it however that ends."""
    import multiprocessing

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=follow_parent, daemon=True).start()


def _dask_executor(address: str, stack: ExitStack) -> Any:
    import logging

    try:
        from distributed import Client
    except ImportError:
        hint = "install it with `pip install '.[dask]'` in revc's folder"
        raise UsageError("`--scheduler` needs Dask", hint=hint) from None
    # Dask logs tracebacks for a lost scheduler, which the search reports in one line.
    stack.callback(logging.disable, logging.root.manager.disable)
    logging.disable(logging.ERROR)
    try:
        client = stack.enter_context(Client(address, timeout=CONNECT_SECONDS, set_as_default=False))
    except (OSError, ValueError):
        hint = "start one with `dask scheduler`, and its workers with `dask worker ADDRESS`"
        raise UsageError(f"no Dask scheduler answers at {address}", hint=hint) from None
    return client.get_executor(pure=False)


def _notice() -> None:
    """In place of the spinner, where standard error is not a terminal."""
    print("searching for a plan; `--time-limit` sets for how long", file=sys.stderr)


def _progress(stack: ExitStack) -> Callable[[str], None]:
    """A spinner with the best so far, which only appears once a search has taken a while."""
    started, latest = time.monotonic(), [""]
    stopped = threading.Event()

    def show() -> None:
        while not stopped.wait(QUIET_SECONDS):
            if latest[0]:
                break
        else:
            return
        from rich.console import Console

        with Console(stderr=True).status("") as status:
            while not stopped.wait(0.2):
                status.update(
                    f"searching, {time.monotonic() - started:.0f} s: {latest[0]} (Ctrl-C to settle for it)"
                )

    thread = threading.Thread(target=show, daemon=True)
    thread.start()
    stack.callback(thread.join)
    stack.callback(stopped.set)
    return lambda text: latest.__setitem__(0, text)
