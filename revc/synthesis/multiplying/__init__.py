"""Sums of many terms, products and quotients."""
