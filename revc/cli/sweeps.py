"""One program at many sizes, which workers compile side by side."""

from __future__ import annotations

import argparse
import sys
import threading
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from hashlib import file_digest
from itertools import repeat
from math import inf
from pathlib import Path
from typing import NamedTuple

from revc.cache import Cache
from revc.cli import options
from revc.cli.resources import resources_for
from revc.errors import RevcError
from revc.loading.sources import locate
from revc.planning.meter import Meter, Stop
from revc.planning.resources import Resources
from revc.progress import stage

Figures = dict[str, int]
_RECORDING = threading.Lock()
"""All threads of a worker share Python's warning filters."""


class Size(NamedTuple):
    arguments: argparse.Namespace
    setting: str
    wanted: Sequence[str] | None
    """The figures, if not all."""
    source: tuple[Path, str] | None
    """The file, and a digest by which a worker knows that it has the same."""


def swept(
    arguments: argparse.Namespace,
    name: str,
    sizes: Sequence[int],
    wanted: Sequence[str] | None = None,
) -> dict[int, Figures]:
    """What a worker cannot do, for whatever reason, is done here, and so reported as usual."""
    found: dict[int, Figures] = {}
    with stage("sweeping", is_heading=True) as heading, resources_for(arguments) as resources:
        path = locate(arguments.file).absolute()
        source = (path, digest) if (digest := _digest(path)) else None
        tasks = [Size(arguments, f"{name}={size}", wanted, source) for size in sizes]
        is_shared = resources.workers and source and len(tasks) > 1
        answers = resources.workers.map(_on_worker, tasks, inf) if is_shared else repeat(None)
        for size, task in zip(sizes, tasks, strict=True):
            heading.text = f"{task.setting}, size {len(found) + 1:,} of {len(tasks):,}"
            if answer := next(answers):
                found[size], messages = answer
                for message in messages:
                    warnings.warn(message.replace(str(path), arguments.file), stacklevel=1)
            else:
                meter = Meter(arguments.time_limit)
                meter.announce = resources.meter.announce
                found[size] = _figures(task, replace(resources, meter=meter))
    return found


def _figures(task: Size, resources: Resources) -> Figures:
    defines = [*task.arguments.defines, task.setting]
    arguments = argparse.Namespace(**vars(task.arguments) | {"defines": defines})
    try:
        cost = options.searched(arguments, resources)[0].cost
    except RevcError as error:
        error.message += f" (at {task.setting})"
        raise
    if resources.meter.stop is Stop.INTERRUPTED:
        raise KeyboardInterrupt  # a table with one hurried row would mislead
    return {name: cost._marked(name) for name in task.wanted} if task.wanted else cost._flat()


def _on_worker(task: Size, _: float) -> tuple[Figures, list[str]] | None:
    """The figures and the warnings."""
    if task.source is None or _digest(task.source[0]) != task.source[1]:
        return None
    sys.set_int_max_str_digits(0)
    arguments = argparse.Namespace(**vars(task.arguments) | {"file": str(task.source[0])})
    with _RECORDING, suppress(RevcError), options.limits(arguments).stack():
        meter, cache = Meter(arguments.time_limit), Cache.of_user(arguments.cache)
        with warnings.catch_warnings(record=True, action="default") as caught:
            resources = Resources(arguments.seed, meter, cache=cache)
            figures = _figures(task._replace(arguments=arguments), resources)
        return figures, [str(warning.message) for warning in caught]
    return None


def _digest(path: Path) -> str | None:
    with suppress(OSError):
        if path.is_file():  # a pipe can only be read once
            with path.open("rb") as file:
                return file_digest(file, "sha256").hexdigest()
    return None
