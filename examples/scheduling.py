"""Two rules that give each chore to whoever has least so far, from Graham (1966, 1969)."""


def in_turn(instance, chores):
    bundles = [[] for _ in range(instance.agent_count)]
    for chore in chores:
        min(bundles, key=lambda bundle: instance.disutility(0, bundle)).append(chore)
    return bundles


def list_scheduling(instance):
    return in_turn(instance, range(instance.chore_count))


def longest_first(instance):
    return in_turn(instance, sorted(range(instance.chore_count), key=lambda chore: -instance.disutility(0, [chore])))
