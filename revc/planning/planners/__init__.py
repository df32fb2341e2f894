"""The planners, one to a file. `catalogue` lists them by name."""
