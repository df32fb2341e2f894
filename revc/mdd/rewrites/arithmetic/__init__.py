"""Everyday expressions at their known cost."""
