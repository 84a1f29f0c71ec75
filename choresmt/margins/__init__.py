"""A formula as loops over bit masks, which judge partial allocations and say by how much a full one is fair."""
