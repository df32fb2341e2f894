"""Where a circuit's cost goes, and how it grows."""
