"""What the compiled functions pass to each other."""

from typing import Any, NamedTuple

Array = Any
ENVY, PROPORTIONAL, MAXIMIN, PAIRWISE_MAXIMIN = range(4)
FLOOR, TIE, FAR = 0.002, 1e-11, 1e3
"""What each fair allocation adds to the energy; a slack that still counts as a tie; a slack that nothing can close."""


class Rule(NamedTuple):
    """The notion. `count`, `heaviest` and `skips_free` say which items an envy or a proportional one moves.

    With `budgets`, an agent's row has her numbers, her sizes and then her budget. What is shared is read from row 0.
    """

    form: int
    goods: bool
    count: int = 0  # type: ignore[assignment]
    heaviest: bool = False
    skips_free: bool = False
    budgets: bool = False
    shared_numbers: bool = False
    shared_sizes: bool = False


class Space(NamedTuple):
    """`counts[b]` is bundle b, and its parts are `parts[starts[b]:starts[b + 1]]`. `kinds` has each agent's type.

    With budgets the housekeeper is the last agent, and the only one of her type.
    """

    counts: Array
    starts: Array
    parts: Array
    last: Array
    less: Array
    """Bundle b is the bundle `less[b]` and one item of the type `last[b]`."""
    kinds: Array = None
    held: Array = None
    rest: Array = None
    cursor: Array = None
    margin: Array = None
    """These four are the search's stack, with an entry for each agent."""


class Tables(NamedTuple):
    """For each type of agent and bundle. Her slack toward another bundle is `own[mine] + other[theirs]`.

    With budgets there is a row for each ordered pair of types instead: see `table_row`.

    Against a share it is `own[mine] - share[pool]`. That share comes from the part `tight[pool]`; whoever holds that
    very part can only be beaten by another split, whose share is `second[pool]`.
    """

    value: Array
    own: Array
    other: Array
    share: Array
    second: Array
    tight: Array
    row: Array
    order: Array
    scratch: Array
    """These three are room to work in: a scaled row, its order, and rows as long as the tables'."""


class Known(NamedTuple):
    """The latest allocations that were fair at some point: a ring of `held`, of which `added[0]` have been written.

    `watch` has a comparison that each failed when last looked at, as (table row, her bundle, the other's).
    Mostly it still does. `place` finds an allocation's row by its hash.
    """

    held: Array
    watch: Array
    place: Array
    added: Array


class Walk(NamedTuple):
    """`rows` has the numbers of each type of agent. If it is `ordered`, all rank the types of item alike."""

    rows: Array
    factor: float
    ordered: bool
    known: Known
    spare: Tables
    before: Array
    """The tables and the rows before the move that is being tried."""
    anchor: Array
    """The rows at the last full count."""


Reached = tuple[float, int, int]
"""The energy, the steps and the work. Numba runs Python code to return a named tuple, and Ctrl-C there crashes it."""
