"""Everyday expressions, found by their algebra and given their best known constructions."""
