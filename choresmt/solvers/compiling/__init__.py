"""Compiles inner loops with Numba, and keeps the result."""
