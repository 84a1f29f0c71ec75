"""The fairness notions, each written once: a definition, its source, and the words for a violation."""
