"""The fewest pebbles that revc finds on the ISCAS-85 graphs, beside the fewest published.

    python benchmarks/pebbling.py FOLDER [--seconds 60] [--planner auto] [--game spooky]

FOLDER holds Quist and Laarman's XOR-majority `.bench` files, and `published_fronts.csv` with the
columns circuit, game, pebbles and moves.
"""

import argparse
import csv
import json
import statistics
import subprocess
import sys
from pathlib import Path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", default="60")
    parser.add_argument("--planner", default="auto")
    parser.add_argument("--game", choices=["spooky", "reversible"], default="spooky")
    arguments = parser.parse_args()
    published: dict[str, tuple[int, int]] = {}
    with (arguments.folder / "published_fronts.csv").open() as file:
        for row in csv.DictReader(file):
            if row["game"] == arguments.game and row["circuit"] != "c17":
                point = int(row["pebbles"]), int(row["moves"])
                published[row["circuit"]] = min(point, published.get(row["circuit"], point))

    ratios = []
    for circuit, (pebbles, moves) in published.items():
        command = [sys.executable, "-m", "revc", "pebble", arguments.folder / f"{circuit}.bench"]
        command += ["--game", arguments.game, "--planner", arguments.planner]
        command += ["--time-limit", arguments.seconds, "--json"]
        found = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
        ratios.append(found["pebbles"] / pebbles)
        print(
            f"{circuit}: {found['pebbles']} / {len(found['moves'])}, published {pebbles} / {moves}",
            flush=True,
        )
    print(f"mean ratio of pebbles: {statistics.mean(ratios):.2f}")


if __name__ == "__main__":
    main()
