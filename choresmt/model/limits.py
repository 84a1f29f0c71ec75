"""Limits on input, well above real use. docs/formats.md lists them."""

FILE_BYTES = 256 * 2**20
SPEC_BYTES = 2**20
NESTING = 32
DIGITS = 4000
EXPONENT = 1000
AGENTS = 100_000
CHORES = 2_000_000
CELLS = 20_000_000
SPEC_AGENTS = 12
SPEC_CHORES = 64
