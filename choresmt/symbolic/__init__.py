"""Numbers that stand for every value at once, so that a function can be run on all inputs. Standard library only."""
