"""The line that says how a table was read."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from choresmt.model.errors import shown
from choresmt.model.instance import Instance
from choresmt.model.wording import count

_MOST = 8


@dataclass
class Reading:
    """`remarks` say what was assumed or left out. `asides` are columns of notes, which no reader expects to be used."""

    remarks: list[str] = field(default_factory=list)
    asides: list[str] = field(default_factory=list)

    def say(self, remark: str) -> None:
        if remark not in self.remarks:
            self.remarks.append(remark)

    def ignore(self, label: str) -> None:
        self.say(f"{shown(label)} ignored")

    def line(self, place: str, instance: Instance) -> str:
        people = "1 person" if instance.agent_count == 1 else f"{instance.agent_count:,} people"
        items = count(instance.chore_count, {"chores": "chore", "goods": "good", "mixed": "item"}[instance.kind])
        asides = [f"{listed([shown(text) for text in self.asides])} ignored"] if self.asides else []
        return f"{place}: " + "; ".join([f"{people}: {listed(instance.agents)}", items, *self.remarks, *asides])


def listed(names: Sequence[str]) -> str:
    return ", ".join(names[:_MOST]) + (f" and {len(names) - _MOST:,} more" if len(names) > _MOST else "")
