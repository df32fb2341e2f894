"""Gates, blocks of gates, registers and costs."""
