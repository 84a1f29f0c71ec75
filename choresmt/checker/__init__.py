"""Checks certificates with the standard library alone. It trusts no solver and no search."""
