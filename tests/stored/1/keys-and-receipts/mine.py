from choresmt.logic import at_least, every, some


def up_to_one(instance, bundles, agent):
    mine = set(bundles[agent])
    rests = [instance.value(agent, mine - {item}) for item in mine] or [0]
    return every(some(at_least(rest, instance.value(agent, other)) for rest in rests) for other in bundles)


def in_turn(instance):
    left, bundles = list(range(instance.chore_count)), [[] for _ in range(instance.agent_count)]
    for turn in range(instance.chore_count):
        agent = turn % instance.agent_count
        left.remove(best := max(left, key=lambda item: instance.value(agent, [item])))
        bundles[agent].append(best)
    return bundles
