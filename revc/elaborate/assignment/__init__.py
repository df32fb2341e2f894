"""Assignment in place."""
