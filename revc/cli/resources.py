"""Workers and progress for a search."""

from __future__ import annotations

import argparse
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache, partial
from typing import Any

from revc.cache import Cache
from revc.errors import UsageError
from revc.planning.meter import Meter, Stop
from revc.planning.resources import Resources
from revc.planning.workers import Workers
from revc.progress import Stage, stage

CONNECT_SECONDS = 10


@contextmanager
def resources_for(arguments: argparse.Namespace) -> Iterator[Resources]:
    meter, workers = Meter(arguments.time_limit), Workers()
    with ExitStack() as stack:
        if arguments.scheduler:
            workers = Workers(_dask_executor(arguments.scheduler, stack))
        elif arguments.jobs > 1:
            workers = Workers(stack.enter_context(_processes(arguments.jobs)))
        shown = stack.enter_context(stage("planning"))
        meter.report = partial(_show_best, shown)
        if arguments.time_limit is None and not sys.stderr.isatty():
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


def _show_best(shown: Stage, best: str) -> None:
    shown.text = f"searching: {best} (Ctrl-C to settle for it)"


def _notice() -> None:
    """In place of the spinner, where standard error is not a terminal."""
    print("searching for a plan; `--time-limit` sets for how long", file=sys.stderr)
