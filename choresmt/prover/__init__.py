"""Decides a claim about all instances of a size."""
