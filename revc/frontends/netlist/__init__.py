"""Combinational netlists: readers, and their diagrams."""

SUFFIXES = (".bench", ".blif", ".aag", ".aig", ".txt", ".bristol")
