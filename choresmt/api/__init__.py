"""The five commands as functions. Each loads only what it needs, so that `verify` runs without a solver."""
