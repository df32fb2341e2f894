"""The Mutable Dependency Diagram, and its operations."""
