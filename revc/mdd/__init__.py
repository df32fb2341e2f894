"""The Mutable Dependency Diagram: its operations, and rewrites on it."""
