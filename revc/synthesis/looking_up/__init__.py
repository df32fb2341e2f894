"""Table lookups."""
