"""Writes certificates; the checker reads them."""
