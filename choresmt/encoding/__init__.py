"""Instances, allocations and notions as pysmt formulas."""
