"""Runs the independent pieces of a proof: on workers, with a checkpoint. It knows nothing of how one is solved."""
