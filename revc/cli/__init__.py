"""The `revc` command. Each subcommand is a module with `add_arguments` and `run`."""

import argparse
import gc
import os
import signal
import sys
import threading
import warnings
from collections.abc import Sequence
from importlib import import_module

from revc.cli.spinner import progress_shown
from revc.errors import RevcError, UsageError
from revc.interrupts import insisting, noticing, stop_if_interrupted
from revc.limits import Limits, collector_paused

COMMANDS = ("check", "compile", "cost", "run", "verify", "pebble", "pareto", "draw", "report")
WRONG_PROGRAM, WRONG_USAGE, INTERRUPTED, CLOSED_PIPE, TERMINATED = 1, 2, 130, 141, 143
TIDYING_SECONDS = 3


class Refused(Exception):
    """The program is wrong, and the command has said why."""


@collector_paused()
def _parse(words: Sequence[str]) -> argparse.Namespace:
    if words and words[0] in COMMANDS:
        module = import_module(f"revc.cli.{words[0]}")
        parser = argparse.ArgumentParser(
            f"revc {words[0]}", description=module.__doc__, allow_abbrev=False
        )
        parser.set_defaults(run=module.run)
        module.add_arguments(parser)
        return parser.parse_intermixed_args(words[1:])  # inputs may follow options

    from importlib.metadata import version

    parser = argparse.ArgumentParser("revc", description="Reversible programs to quantum circuits.")
    parser.add_argument("--version", action="version", version=f"revc {version('revc')}")
    commands = parser.add_subparsers(metavar="COMMAND")
    for name in COMMANDS:
        commands.add_parser(name, help=import_module(f"revc.cli.{name}").__doc__)
    parser.parse_args(words)
    parser.error(f"name a command: {', '.join(COMMANDS)}")


def _limits(arguments: argparse.Namespace) -> Limits:
    from revc.cli import options

    return options.limits(arguments)


def _terminate(*_: object) -> None:
    """Unwind, which stops the workers and removes a half-written file, but do not linger."""
    timer = threading.Timer(TIDYING_SECONDS, os._exit, [TERMINATED])
    timer.daemon = True
    timer.start()
    sys.exit(TERMINATED)


def start() -> int:
    """The process's entry point. It tunes what a library must leave alone."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # starting its threads is all they would do
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"
    if signal.getsignal(signal.SIGTERM) == signal.SIG_DFL:
        signal.signal(signal.SIGTERM, _terminate)
    gc.set_threshold(50_000)  # at the usual 700, a search spends an eighth of its time collecting
    with insisting():
        status = main()
    gc.freeze()  # spares a last collection of what the process is about to give back anyway
    return status


def main(words: Sequence[str] | None = None) -> int:
    sys.set_int_max_str_digits(0)  # registers may be thousands of bits wide
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        with noticing(), progress_shown():
            arguments = _parse(sys.argv[1:] if words is None else words)
            with _limits(arguments).stack():
                stop_if_interrupted()
                arguments.run(arguments)
            sys.stdout.flush()
    except RevcError as error:
        print(error, file=sys.stderr)
        return WRONG_USAGE if isinstance(error, UsageError) else WRONG_PROGRAM
    except Refused:
        return WRONG_PROGRAM
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return INTERRUPTED
    except MemoryError:
        print("error: out of memory\nhint: try a smaller size", file=sys.stderr)
        return WRONG_PROGRAM
    except OSError as error:
        # Python flushes again on exit, which must not fail too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return CLOSED_PIPE
        print(f"error: cannot write the output: {error.strerror}", file=sys.stderr)
        return WRONG_PROGRAM
    return 0
