"""Holding a circuit against its source: on given inputs, on a sample, or by proof."""
