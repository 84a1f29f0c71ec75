"""Looks for a lucky instance, and for the best factor. Floats only propose: every hit is decided exactly."""
