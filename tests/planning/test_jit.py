import os
import subprocess
import sys

from revc.jit import _fingerprint
from revc.minimising import sweeps

KERNEL = """
from opcodes import STEP
from revc.jit import compiled

@compiled
def advance(x):
    return x + STEP

print(advance(1))
"""


def test_machine_code_on_disk_is_not_used_once_an_imported_constant_changes(tmp_path):
    (tmp_path / "kernel.py").write_text(KERNEL)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    printed = []
    for step in (1, 20):
        (tmp_path / "opcodes.py").write_text(f"STEP = {step}")
        command = [sys.executable, "-B", tmp_path / "kernel.py"]
        printed.append(int(subprocess.check_output(command, env=environment)))
    assert printed == [2, 21]
    assert list((tmp_path / "cache").rglob("*.nbc"))


def test_a_number_that_no_kernel_names_does_not_change_its_fingerprint():
    before = _fingerprint([sweeps._sweep])
    sweeps._count_brief(1)
    assert _fingerprint([sweeps._sweep]) == before
