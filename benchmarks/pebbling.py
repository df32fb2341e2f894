"""The fewest pebbles that revc finds on the ISCAS-85 graphs, beside the fewest published.

    python benchmarks/pebbling.py FOLDER [--seconds 20] [--planner auto] [--game spooky]

FOLDER holds Quist and Laarman's XOR-majority `.bench` files, and `published_fronts.csv` with the
columns circuit, game, pebbles and moves.
"""

import argparse
import csv
import json
import math
import statistics
import subprocess
import sys
from pathlib import Path

STEP = 1.12
"""The pebbles rise by this factor until a plan is as short as the published one."""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", default="20")
    parser.add_argument("--planner", default="auto")
    parser.add_argument("--game", choices=["spooky", "reversible"], default="spooky")
    arguments = parser.parse_args()
    published: dict[str, tuple[int, int]] = {}
    with (arguments.folder / "published_fronts.csv").open() as file:
        for row in csv.DictReader(file):
            if row["game"] == arguments.game and row["circuit"] != "c17":
                point = int(row["pebbles"]), int(row["moves"])
                published[row["circuit"]] = min(point, published.get(row["circuit"], point))

    def play(circuit: str, *options: str) -> tuple[int, int]:
        command = [sys.executable, "-m", "revc", "pebble", arguments.folder / f"{circuit}.bench"]
        command += ["--game", arguments.game, "--planner", arguments.planner, *options]
        command += ["--time-limit", arguments.seconds, "--json"]
        found = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
        return found["pebbles"], len(found["moves"])

    ratios = []
    for circuit, (pebbles, moves) in published.items():
        leanest = short = play(circuit)
        while short[1] > moves and short[0] < pebbles:
            short = play(circuit, "--pebbles", str(math.ceil(short[0] * STEP)))
        ratios.append((leanest[0] / pebbles, short[0] / pebbles))
        print(
            f"{circuit}: published {pebbles, moves}, fewest {leanest}, as short {short}", flush=True
        )
    fewest, as_short = map(statistics.mean, zip(*ratios, strict=True))
    print(f"mean ratio of pebbles: {fewest:.2f}, and with no more moves {as_short:.2f}")


if __name__ == "__main__":
    main()
