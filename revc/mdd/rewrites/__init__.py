"""Rewrites of a diagram, each named for what it does. `order` lists when they run."""
