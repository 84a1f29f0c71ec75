"""Six simple rules that are not EF1 under budgets. The specs named `ef1-*` beside this file refute them.

All of them see the chores only through `by_density()`, so their specs may declare `symmetry = ["chores"]`. Those that
see the agents only through `by_budget()` may add `"agents"`.
"""

from choresmt import algorithms


def load(instance, bundle):
    return sum(instance.disutilities[chore] for chore in bundle)


def size(instance, bundle):
    return sum(instance.sizes[chore] for chore in bundle)


def by_budget(instance):
    return sorted(range(instance.agent_count), key=lambda agent: instance.budgets[agent])


def fill(instance, bundles, budget, free):
    """DensestFirst on a common budget, until the lightest bundle can take nothing. Returns that bundle."""
    while True:
        lightest = min(bundles, key=lambda bundle: load(instance, bundle))
        room = budget - size(instance, lightest)
        chore = next((chore for chore in free if instance.sizes[chore] <= room), None)
        if chore is None:
            return lightest
        lightest.append(chore)
        free.remove(chore)


def rising_levels(instance):
    """Everyone shares a virtual budget, the smallest. The stuck bundle retires with its agent, and the level rises."""
    free, live, result = instance.by_density(), [[] for _ in instance.budgets], {}
    for agent in by_budget(instance):
        result[agent] = fill(instance, live, instance.budgets[agent], free)
        live = [bundle for bundle in live if bundle is not result[agent]]
    return [result[agent] for agent in range(instance.agent_count)]


def rising_levels_heaviest(instance):
    """As `rising_levels`, but the small budget retires with the heaviest bundle, which nobody can then look down on."""
    free, live, result = instance.by_density(), [[] for _ in instance.budgets], {}
    for agent in by_budget(instance):
        stuck = fill(instance, live, instance.budgets[agent], free)
        live.sort(key=lambda bundle: bundle is not stuck)
        result[agent] = max(reversed(live), key=lambda bundle: load(instance, bundle))
        live = [bundle for bundle in live if bundle is not result[agent]]
    return [result[agent] for agent in range(instance.agent_count)]


def peel(instance):
    """The two-agent repair in order of budget: deal afresh on the smallest budget, whose agent keeps the heaviest."""
    free, result = instance.by_density(), {}
    for done, agent in enumerate(by_budget(instance)):
        trial = [[] for _ in range(instance.agent_count - done)]
        stuck = fill(instance, trial, instance.budgets[agent], list(free))
        trial.sort(key=lambda bundle: bundle is not stuck)
        result[agent] = max(reversed(trial), key=lambda bundle: load(instance, bundle))
        free = [chore for chore in free if chore not in result[agent]]
    return [result[agent] for agent in range(instance.agent_count)]


def envied_part(instance, chores, budget, against):
    """A greedy EF1 witness: for each chore as the first, add the densest that fit, and drop the heaviest."""
    for first in chores:
        part = []
        for chore in [first, *(other for other in chores if other != first)]:
            if size(instance, [*part, chore]) <= budget:
                part.append(chore)
                if len(part) > 1 and all(load(instance, part) - instance.disutilities[c] > against for c in part):
                    return part
    return None


def repair(instance, bundles):
    """Up to n * m times, a part that causes envy changes places with the bundle that it outweighs."""
    order, agents = instance.by_density(), by_budget(instance)
    for _ in range(instance.agent_count * instance.chore_count):
        held = [chore for bundle in bundles for chore in bundle]
        sources = [*bundles, [chore for chore in order if chore not in held]]
        offers = (
            (holder, target, envied_part(instance, chores, instance.budgets[target], load(instance, bundles[target])))
            for holder, source in enumerate(sources)
            for chores in [[chore for chore in order if chore in source]]
            for target in agents
            if holder != target
        )
        holder, target, part = next((offer for offer in offers if offer[2]), (0, 0, None))
        if part is None:
            break
        returned, bundles[target] = bundles[target], part
        if holder < instance.agent_count:
            bundles[holder] = [chore for chore in bundles[holder] if chore not in part]
            for chore in returned:
                if size(instance, [*bundles[holder], chore]) <= instance.budgets[holder]:
                    bundles[holder].append(chore)
    return bundles


def swaps(instance):
    """DensestFirst followed by swaps."""
    return repair(instance, algorithms.get("densest-first")(instance))


def peel_swaps(instance):
    """`peel` followed by swaps."""
    return repair(instance, peel(instance))


def matched(instance):
    """Bundles have no owners yet. The lightest grows while all can still be matched to budgets; then it retires."""
    free, waiting, result = instance.by_density(), by_budget(instance), {}
    live = [[] for _ in waiting]

    def matchable(bundles, agents):
        sizes = sorted(size(instance, bundle) for bundle in bundles)
        return all(used <= instance.budgets[agent] for used, agent in zip(sizes, agents))

    while live:
        lightest = min(live, key=lambda bundle: load(instance, bundle))
        others = [bundle for bundle in live if bundle is not lightest]
        chore = next((chore for chore in free if matchable([*others, [*lightest, chore]], waiting)), None)
        if chore is None:
            owner = next(agent for agent in waiting if matchable([lightest], [agent]))
            result[owner], live = lightest, others
            waiting.remove(owner)
        else:
            lightest.append(chore)
            free.remove(chore)
    return [result[agent] for agent in range(instance.agent_count)]


def one_odd_chore(instance):
    """A predicate: all chores but the densest are identical. It lets a search reach larger sizes."""
    others = instance.by_density()[1:]
    return all(row[chore] == row[others[0]] for row in (instance.sizes, instance.disutilities) for chore in others)
