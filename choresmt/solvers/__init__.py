"""Knapsacks, linear arithmetic, SAT and SMT. None of them knows a notion."""
