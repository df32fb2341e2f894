"""Other shapes for trees of ANDs."""
