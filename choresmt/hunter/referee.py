"""Replays a claim at a hunt's sizes, where some premises are too many to list."""

from dataclasses import replace

from choresmt.claims.spec import Spec
from choresmt.model.instance import Instance
from choresmt.prover.replay import Replayer


class Referee(Replayer):
    """It counts types. As premises, "at most k types" has a clause for every k + 1 agents or items."""

    def __init__(self, spec: Spec) -> None:
        super().__init__(spec)
        self._untyped = Replayer(replace(spec, model=spec.model | {"agent_types": None, "chore_types": None}))

    def admits(self, instance: Instance) -> bool:
        v = self.spec.variables(instance.agent_count, instance.chore_count)
        point = v.point_of(instance)
        agents = [row + (v.sizes[a] + (v.budgets[a],) if v.budgets else ()) for a, row in enumerate(v.costs)]
        for key, members in (("agent_types", agents), ("chore_types", list(zip(*v.disutilities, *v.sizes)))):
            types = {tuple(point[name] for name in names if name) for names in members}
            if (most := self.spec.model[key]) and len(types) > most:
                return False
        return self._untyped.admits(instance)
