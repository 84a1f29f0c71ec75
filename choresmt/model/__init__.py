"""Numbers, instances, allocations, notions and results: plain data, no solver."""
