"""Fewer ANDs in an XOR-AND graph, in which XORs are free. The inner loops are written for Numba."""
