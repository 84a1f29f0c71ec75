"""Exact linear reasoning that explains itself: every refutation comes with its multipliers."""
