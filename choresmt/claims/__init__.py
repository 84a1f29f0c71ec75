"""Claims about all instances up to a size: specs, named assumptions and reductions."""
