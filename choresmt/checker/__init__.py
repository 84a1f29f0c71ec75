"""Checks certificates with the standard library alone. It repeats the definitions on purpose, to be independent."""
