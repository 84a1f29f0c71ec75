"""Reads and writes people's files and other libraries' objects."""
