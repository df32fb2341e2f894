"""Checking a circuit that is too large to simulate, routine by routine."""
