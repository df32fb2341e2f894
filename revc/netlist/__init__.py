"""Combinational netlists: readers, and their diagrams."""
