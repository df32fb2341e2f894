"""Planning when each value is computed and erased."""
