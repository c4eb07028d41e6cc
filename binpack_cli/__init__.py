"""Benchmark one-dimensional bin-packing heuristics."""
