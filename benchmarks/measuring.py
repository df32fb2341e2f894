"""Timing helpers. Each figure is the best of a few runs."""

import gc
import resource
import subprocess
import sys
import time
from collections.abc import Callable

RUNS = 3


def seconds(
    work: Callable[[], object], runs: int = RUNS, clock: Callable[[], float] = time.perf_counter
) -> float:
    best = float("inf")
    for _ in range(runs):
        gc.collect()
        start = clock()
        work()
        best = min(best, clock() - start)
    return best


def processor_seconds(work: Callable[[], object], runs: int = RUNS) -> float:
    return seconds(work, runs, time.process_time)


def process(*words: object, runs: int = RUNS) -> tuple[float, float]:
    """The seconds and the megabytes of `python WORDS…`, start-up included."""
    # A child's peak memory starts from its parent's, so a small process goes between.
    command = [sys.executable, __file__, *map(str, words)]
    outputs = [subprocess.run(command, capture_output=True, check=True).stdout for _ in range(runs)]
    took, memory = min(tuple(map(float, output.split())) for output in outputs)
    return took, memory


if __name__ == "__main__":
    start = time.perf_counter()
    subprocess.run([sys.executable, *sys.argv[1:]], stdout=subprocess.DEVNULL, check=True)
    print(
        time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    )
