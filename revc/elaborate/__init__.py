"""Syntax trees to diagrams: names, widths, constants, unrolling, reversibility rules."""
