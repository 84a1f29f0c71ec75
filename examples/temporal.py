"""Two notions as formulas: EF1 after each item, in the order of the list; and EFX for chores, with a factor."""

from choresmt.logic import every, holds, notion


@notion
def temporal_ef1(x):
    return every(x.items, lambda t: holds("EF1", x.restricted(x.upto(t))))


@notion
def efx(x):
    return every(
        x.factor * x.disutility(i, x.bundle(i) - c) <= x.disutility(i, x.bundle(j))
        for i in x.agents
        for j in x.others(i)
        for c in x.bundle(i)
    )
