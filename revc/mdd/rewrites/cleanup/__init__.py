"""Rewrites that always pay."""
