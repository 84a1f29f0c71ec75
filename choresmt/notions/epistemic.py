"""Notions that ask whether some other allocation, fair to one agent, would do for her."""

from collections.abc import Callable
from copy import copy
from functools import partial
from typing import Any

from choresmt.model.view import KINDS
from choresmt.notions.bundles import Items, subsets
from choresmt.notions.definition import Definition, Notion
from choresmt.notions.envy import EF, EF1, EFX
from choresmt.notions.logic import Truth, every, some
from choresmt.notions.scene import Held, Pair, Scene, Seat

_EVERYWHERE: dict[str, Any] = {"kinds": KINDS, "weights": True, "tables": True}


def _could_be_fair(notion: Notion, x: Scene, seat: Seat) -> Callable[[Items], Truth]:
    """Whether, if she has a given bundle, the rest can be handed out so that the envy notion holds for her."""
    judged = copy(x)
    judged.k = notion.k

    def toward(mine: Items, other: Held) -> Truth:
        if x.kind != "chores":
            return notion.definition.test(judged, Pair(other.agent, seat.agent, seat.agent, other.bundle, mine))
        return notion.definition.test(judged, Pair(seat.agent, other.agent, seat.agent, mine, other.bundle))

    return lambda mine: some(
        x.splits(seat.everything - mine, len(seat.others)),
        lambda split: every(seat.given(mine, split).others, partial(toward, mine)),
    )


def epistemic(notion: Notion, x: Scene, seat: Seat) -> Truth:
    return _could_be_fair(notion, x, seat)(seat.mine)


def minimum_share(notion: Notion, x: Scene, seat: Seat) -> Truth:
    exact = copy(x)
    exact.factor = None  # The factor is on the share, not on the envy.
    fair, mine = _could_be_fair(notion, exact, seat), x.value(seat.agent, seat.mine)

    def will_do(bundle: Items) -> Truth:
        no_better = x.as_good(mine, x.value(seat.agent, bundle))
        return False if no_better is False else every([no_better, fair(bundle)])

    return some(subsets(seat.everything), will_do)


def _epistemic(notion: Notion, source: str) -> Definition:
    return Definition(
        name=f"E{notion}",
        test=partial(epistemic, notion),
        at=Seat,
        says=f"For each agent, the items outside her bundle can be handed out again so that {notion} holds for her.",
        source=source,
        meaning=f"For each agent, the other {{item}}s could be handed out so that {notion} holds for her.",
        violation=f"{{agent}} has {{mine}}. However the rest is handed out, {notion} fails for {{agent}}.",
        factor="plain",
        **_EVERYWHERE,
    )


def _minimum_share(name: str, notion: Notion, source: str) -> Definition:
    return Definition(
        name=name,
        test=partial(minimum_share, notion),
        at=Seat,
        says=f"Each agent does at least as well as in some allocation in which {notion} holds for her. A factor is "
        "on that value, not on the envy.",
        source=source,
        meaning=f"Everyone does as well as in some allocation in which {notion} holds for her.",
        violation=f"{{agent}} has {{mine}}, and does better in every allocation in which {notion} holds for {{agent}}.",
        factor="share",
        **_EVERYWHERE,
    )


_CARAGIANNIS = "Caragiannis, Garg, Rathi, Sharma and Varricchio (2023)"
EPISTEMIC = (
    _epistemic(EF, "Aziz, Bouveret, Caragiannis, Giagkousi and Lang (2018)"),
    _epistemic(EF1, "Garg and Sharma (2025)"),
    _epistemic(EFX, _CARAGIANNIS),
)
MINIMUM_SHARES = (_minimum_share("MXS", EFX, _CARAGIANNIS), _minimum_share("M1S", EF1, "Garg and Sharma (2025)"))
