"""Bitwise logic in which only the ANDs that feed other ANDs take wires."""
