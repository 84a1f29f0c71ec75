"""Ten textbook rules, model-written in the style of a software engineer who likes classes and sets."""

from __future__ import annotations

import heapq
import logging
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, combinations, cycle, product
from operator import attrgetter

logger = logging.getLogger(__name__)

Allocation = list[list[int]]


@dataclass(frozen=True)
class Chore:
    index: int
    name: str


@dataclass(frozen=True)
class SizedChore:
    index: int
    size: float
    cost: float

    @property
    def density(self) -> float:
        return self.cost / self.size


@dataclass
class Agent:
    name: str
    costs: dict[Chore, float]
    bundle: set[Chore] = field(default_factory=set)

    def cost_of(self, chores: Iterable[Chore]) -> float:
        return sum(self.costs[chore] for chore in chores)

    @property
    def load(self) -> float:
        return self.cost_of(self.bundle)

    def favourite(self, chores: Iterable[Chore]) -> Chore:
        return min(chores, key=lambda chore: (self.costs[chore], chore.index))

    def take(self, chore: Chore) -> None:
        self.bundle.add(chore)
        logger.debug("%s takes %s (cost %.2f)", self.name, chore.name, self.costs[chore])


class Household:
    def __init__(self, instance) -> None:
        self.chores = [Chore(i, f"chore-{i}") for i in range(instance.chore_count)]
        rows = instance.disutilities
        if not (rows and isinstance(rows[0], (list, tuple))):
            rows = [rows] * instance.agent_count
        self.agents = [Agent(f"agent-{i}", dict(zip(self.chores, row))) for i, row in enumerate(rows)]

    def pick_in_turn(self, turns: Iterator[Agent]) -> Allocation:
        remaining = set(self.chores)
        while remaining:
            agent = next(turns)
            chore = agent.favourite(remaining)
            remaining.remove(chore)
            agent.take(chore)
        return self.allocation()

    def allocation(self) -> Allocation:
        return [sorted(chore.index for chore in agent.bundle) for agent in self.agents]


def round_robin(instance) -> Allocation:
    home = Household(instance)
    return home.pick_in_turn(cycle(home.agents))


@dataclass(order=True)
class Machine:
    load: float
    index: int
    jobs: list[int] = field(default_factory=list, compare=False)


def longest_first(instance) -> Allocation:
    machines = [Machine(0.0, i) for i in range(instance.agent_count)]
    heap = list(machines)
    for job, cost in sorted(enumerate(instance.disutilities), key=lambda item: item[1], reverse=True):
        machine = heapq.heappop(heap)
        machine.jobs.append(job)
        machine.load += cost
        logger.info(f"job {job} -> machine {machine.index}, load now {machine.load:.2f}")
        heapq.heappush(heap, machine)
    return [machine.jobs for machine in machines]


class EnvyGraph:
    def __init__(self, agents: list[Agent]) -> None:
        self.agents = {agent.name: agent for agent in agents}

    def envied_by(self, name: str) -> set[str]:
        agent = self.agents[name]
        return {other.name for other in self.agents.values() if agent.cost_of(other.bundle) < agent.load}

    def sinks(self) -> set[str]:
        return {name for name in self.agents if not self.envied_by(name)}

    def trade(self) -> None:
        path: list[str] = []
        name = next(iter(self.agents))
        while name not in path:
            path.append(name)
            agent = self.agents[name]
            name = min(sorted(self.envied_by(name)), key=lambda other: agent.cost_of(self.agents[other].bundle))
        members = [self.agents[member] for member in path[path.index(name) :]]
        logger.debug("trading along %r", members)
        bundles = deque(member.bundle for member in members)
        bundles.rotate(-1)
        for member, bundle in zip(members, bundles):
            member.bundle = bundle


def envy_cycles(instance) -> Allocation:
    home = Household(instance)
    graph = EnvyGraph(home.agents)
    for chore in home.chores:
        while not (sinks := graph.sinks()):
            graph.trade()
        graph.agents[min(sinks)].take(chore)
    return home.allocation()


def subsets(chores: list[Chore]) -> Iterator[frozenset[Chore]]:
    for size in range(len(chores) + 1):
        yield from map(frozenset, combinations(chores, size))


def cut_and_choose(instance) -> Allocation:
    home = Household(instance)
    if len(home.agents) != 2:
        raise ValueError(f"cut and choose needs two agents, got {len(home.agents)}")
    cutter, chooser = home.agents
    everything = frozenset(home.chores)
    piece = min(subsets(home.chores), key=lambda s: max(cutter.cost_of(s), cutter.cost_of(everything - s)))
    chooser.bundle, cutter.bundle = map(set, sorted((piece, everything - piece), key=chooser.cost_of))
    return home.allocation()


def utilitarian(instance) -> Allocation:
    home = Household(instance)
    for chore in home.chores:
        min(home.agents, key=lambda agent: agent.costs[chore]).take(chore)
    logger.info("social cost: %s", sum(agent.load for agent in home.agents))
    return home.allocation()


def balanced_picking(instance) -> Allocation:
    home = Household(instance)
    return home.pick_in_turn(cycle(chain(home.agents, reversed(home.agents))))


@dataclass(eq=False)
class Worker:
    index: int
    budget: float
    chores: set[SizedChore] = field(default_factory=set)

    @property
    def burden(self) -> float:
        return sum(chore.cost for chore in self.chores)

    def can_take(self, chore: SizedChore) -> bool:
        return sum(own.size for own in self.chores) + chore.size <= self.budget


def densest_first(instance) -> Allocation:
    pool = {SizedChore(i, *pair) for i, pair in enumerate(zip(instance.sizes, instance.disutilities))}
    workers = [Worker(i, budget) for i, budget in enumerate(instance.budgets)]
    active = set(workers)
    while active and pool:
        worker = min(active, key=attrgetter("burden", "index"))
        candidates = [chore for chore in pool if worker.can_take(chore)]
        if not candidates:
            logger.debug("worker %d is full", worker.index)
            active.discard(worker)
            continue
        chore = max(candidates, key=lambda c: (c.density, -c.index))
        pool.remove(chore)
        worker.chores.add(chore)
    return [sorted(chore.index for chore in worker.chores) for worker in workers]


def bag_filling(instance) -> Allocation:
    home = Household(instance)
    queue = deque(home.chores)
    *others, last = home.agents
    for agent in others:
        share = agent.cost_of(home.chores) / len(home.agents)
        while queue and agent.load < share:
            agent.take(queue.popleft())
    last.bundle.update(queue)
    return home.allocation()


@dataclass(frozen=True, order=True)
class Candidate:
    loads: tuple[float, ...]
    owners: tuple[str, ...] = field(compare=False)


def leximin(instance) -> Allocation:
    home = Household(instance)
    by_name = {agent.name: agent for agent in home.agents}

    def evaluate(owners: tuple[str, ...]) -> Candidate:
        loads = (
            agent.cost_of(chore for chore, owner in zip(home.chores, owners) if owner == name)
            for name, agent in by_name.items()
        )
        return Candidate(tuple(sorted(loads, reverse=True)), owners)

    best = min(map(evaluate, product(by_name, repeat=len(home.chores))))
    logger.info("best candidate: %s", best)
    for chore, owner in zip(home.chores, best.owners):
        by_name[owner].take(chore)
    return home.allocation()


@dataclass(frozen=True)
class Move:
    chore: Chore
    source: Agent
    target: Agent

    def improves(self) -> bool:
        cost = self.target.costs[self.chore]
        return cost > 0 and self.target.load + cost < self.source.load

    def apply(self) -> None:
        self.source.bundle.remove(self.chore)
        self.target.take(self.chore)


def local_search(instance) -> Allocation:
    home = Household(instance)
    home.agents[0].bundle.update(home.chores)

    def moves() -> Iterator[Move]:
        for source, target in product(home.agents, repeat=2):
            if source is not target:
                yield from (Move(chore, source, target) for chore in source.bundle)

    while (move := next(filter(Move.improves, moves()), None)) is not None:
        move.apply()
    return home.allocation()
