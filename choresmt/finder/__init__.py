"""Searches the allocations of one instance."""
