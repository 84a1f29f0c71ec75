"""z3 and cvc5, through pysmt."""
