"""The stages joined up: from a file to a diagram, and from a diagram to a circuit."""
