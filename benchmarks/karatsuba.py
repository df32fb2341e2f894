"""The Pareto fronts of the two Karatsubas, in one picture.

python benchmarks/karatsuba.py [BITS]
"""

import json
import subprocess
import sys
from pathlib import Path

from revc.pictures.canvas import rendered
from revc.pictures.front import draw_fronts
from revc.search.pareto import Point

PICTURE = Path(__file__).parent.parent / "docs" / "karatsuba.png"


def front(module: str, bits: int) -> list[Point]:
    options = ["--entry", "multiply", "-D", f"n={bits}", "--measure", "--points", "7", "--json"]
    command = [sys.executable, "-m", "revc", "pareto", module, *options, "--no-cache"]
    rows = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    return [Point(**row) for row in rows]


if __name__ == "__main__":
    bits = int(sys.argv[1]) if sys.argv[1:] else 256
    fronts = {module: front(module, bits) for module in ("karatsuba", "linear_karatsuba")}
    for module, points in fronts.items():
        print(f"{module}: " + "; ".join(f"{p.qubits:,} / {p.toffoli:,}" for p in points))
    PICTURE.write_bytes(rendered(draw_fronts(fronts, f"{bits}-bit products, measuring"), "png"))
