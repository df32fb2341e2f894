"""Rewrites that trade qubits against Toffolis."""
