"""Improves an allocation by local search. It computes with floats, so it only proposes."""
