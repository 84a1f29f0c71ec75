"""Judges one allocation."""
