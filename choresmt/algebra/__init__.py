"""Polynomials over the unknowns of an instance, and systems of linear conditions on them."""
