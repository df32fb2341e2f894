"""Verilog, through Yosys."""
