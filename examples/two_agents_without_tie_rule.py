"""Algorithm 3 with the early stop in its first step, but its printed rule for equal loads. See docs/errata.md."""

from ef1_candidates import by_budget, fill, load


def two_agents(instance):
    small, large = by_budget(instance)
    trial, rest = [[], []], []
    fill(instance, trial, instance.budgets[small], instance.by_density())
    heavier = max(trial, key=lambda bundle: load(instance, bundle))
    fill(instance, [rest], instance.budgets[large], [chore for chore in instance.by_density() if chore not in heavier])
    return [heavier, rest] if small == 0 else [rest, heavier]
