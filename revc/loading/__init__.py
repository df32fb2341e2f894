"""From a file of any kind to diagrams, with the reference that judges them."""
