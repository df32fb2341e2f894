"""Pictures of diagrams, plans, circuits and trade-offs."""
