"""The pebble game: its rules, its referee, and the ways to write a plan down."""
