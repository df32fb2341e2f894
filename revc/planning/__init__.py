"""The pebble game on a diagram: its rules, its referee, and the planners."""
