"""The `revc` command. Each subcommand is a module with `add_arguments` and `run`."""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence

from revc.cli import compile, cost, draw, pareto, pebble, report, run, verify
from revc.errors import RevcError, UsageError

COMMANDS = {
    "compile": compile,
    "cost": cost,
    "run": run,
    "verify": verify,
    "pebble": pebble,
    "pareto": pareto,
    "draw": draw,
    "report": report,
}
WRONG_PROGRAM, WRONG_USAGE, INTERRUPTED, CLOSED_PIPE = 1, 2, 130, 141


def _parse(words: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser("revc", description="Reversible programs to quantum circuits.")
    parser.add_argument("--version", action="store_true", help="print the version")
    subparsers = parser.add_subparsers(metavar="COMMAND")
    commands = {}
    for name, module in COMMANDS.items():
        about = module.__doc__
        commands[name] = subparsers.add_parser(
            name, help=about, description=about, allow_abbrev=False
        )
        commands[name].set_defaults(run=module.run)
        module.add_arguments(commands[name])
    if words and words[0] in commands:
        return commands[words[0]].parse_intermixed_args(words[1:])  # inputs may follow options
    if not parser.parse_args(words).version:
        parser.error(f"name a command: {', '.join(COMMANDS)}")
    from importlib.metadata import version

    print(f"revc {version('revc')}")
    parser.exit()


def main(words: Sequence[str] | None = None) -> int:
    sys.set_int_max_str_digits(0)  # registers may be thousands of bits wide
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"
    try:
        arguments = _parse(sys.argv[1:] if words is None else words)
        arguments.run(arguments)
        sys.stdout.flush()
    except RevcError as error:
        print(error, file=sys.stderr)
        return WRONG_USAGE if isinstance(error, UsageError) else WRONG_PROGRAM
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
