"""The one search: recipes make forms of a diagram, strategies plan them, and the best is kept."""
