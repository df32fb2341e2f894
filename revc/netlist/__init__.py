"""Combinational netlists: readers, and their diagrams."""

from pathlib import Path

SUFFIXES = (".bench", ".blif", ".aag", ".aig", ".txt", ".bristol")


def is_netlist(path: Path) -> bool:
    return path.suffix.lower() in SUFFIXES
