"""Running circuits and sources, and holding one against the other."""
