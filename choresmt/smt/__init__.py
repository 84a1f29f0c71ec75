"""Fairness as pysmt constraints, and the solvers that decide them."""
