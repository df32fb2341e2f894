"""Choosing a reader by a file's suffix."""

from pathlib import Path

from revc.files import decode, read_bytes
from revc.frontends.netlist.aiger import read_aiger
from revc.frontends.netlist.bench import read_bench
from revc.frontends.netlist.blif import read_blif
from revc.frontends.netlist.bristol import read_bristol
from revc.frontends.netlist.model import Netlist
from revc.limits import Limits

TEXT_READERS = {
    ".bench": read_bench,
    ".blif": read_blif,
    ".txt": read_bristol,
    ".bristol": read_bristol,
}


def read_netlist(path: Path, limits: Limits) -> Netlist:
    data = read_bytes(path, limits)
    if reader := TEXT_READERS.get(path.suffix.lower()):
        return reader(decode(str(path), data), limits)
    return read_aiger(str(path), data, limits)
