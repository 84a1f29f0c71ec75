"""Numbers, instances, allocations and witnesses: plain data, no solver."""
