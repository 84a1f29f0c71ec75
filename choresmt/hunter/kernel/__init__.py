"""The inner loop for one envy or share notion over additive numbers. Numba compiles it, if that is installed.

A bundle is a count for each type of item, numbered in mixed radix, so the union of two bundles is the sum of their
numbers. Each notion comes down to tables by bundle, in values: higher is better, and chores are negative.

The code has plain loops, since NumPy's whole-array operations take Numba several times as long to compile.
"""
