"""Rewrites that let Toffolis run side by side."""
