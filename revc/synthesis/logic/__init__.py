"""Bitwise formulas, controls and phases."""
