"""Combinators for your own notions. They work as `all`, `any` and comparisons do, but keep proofs fast.

On unknown numbers, `a >= b` makes a proof follow both answers, so nested loops of them multiply. These build one
formula instead.

>>> def envy_free(instance, bundles, agent):
...     mine = instance.value(agent, bundles[agent])
...     return every(at_least(mine, instance.value(agent, other)) for other in bundles)
>>> import choresmt
>>> choresmt.certify({"values": [[2, 1], [1, 2]]}, [[0], [1]], fair=envy_free).status
'holds'
"""

from choresmt.notions.bundles import partitions, subsets
from choresmt.notions.logic import at_least, every, fails, implies, more_than, some

__all__ = ["at_least", "every", "fails", "implies", "more_than", "partitions", "some", "subsets"]
