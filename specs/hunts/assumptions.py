"""Assumptions that have no name."""

from choresmt import Instance


def two_values_each(instance: Instance) -> bool:
    return all(len(set(instance.disutility_row(agent))) <= 2 for agent in range(instance.agent_count))
