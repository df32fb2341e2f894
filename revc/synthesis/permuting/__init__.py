"""Permutations in place."""
