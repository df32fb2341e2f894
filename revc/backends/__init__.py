"""Circuits to other tools: Cirq, and text formats."""
