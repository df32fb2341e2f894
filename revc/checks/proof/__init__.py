"""Proving a circuit equal to its source, for all inputs and all measurement outcomes."""
