"""ANDs and processor time for each netlist in a folder.

python benchmarks/netlists.py FOLDER
"""

import sys
import time
from pathlib import Path

import revc
from revc.frontends.netlist import SUFFIXES

if __name__ == "__main__":
    for path in sorted(Path(sys.argv[1]).iterdir()):
        if path.suffix in SUFFIXES:
            start = time.process_time()
            toffolis = revc.compile(path, measure=True).cost.toffoli  # one for each AND
            print(f"{path.name:<20}{toffolis:>8,}{time.process_time() - start:7.1f} s", flush=True)
