"""An exact, persistent dual simplex for sign conditions over non-negative unknowns.

Each monomial is an unknown, the constant included, so every system is a cone and `p > 0` can be read as `p >= 1`.
Unknowns that no condition links stay in separate blocks, which keeps pivots small.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from operator import mul

from choresmt.model.deadline import NEVER, Deadline
from choresmt.symbolic.polynomial import Condition, Monomial, is_positive

Vector = tuple[int, ...]
Constraint = tuple[Vector, int, int]
"""`vector . x >= bound`, and the literal that it stands for; 0 for the sign of an unknown."""


class Layout:
    """The positions of a block's unknowns. Position 0 holds their sum, which the simplex keeps least."""

    def __init__(self, unknowns: tuple[Monomial, ...]) -> None:
        self.unknowns = unknowns
        self.position = {unknown: index for index, unknown in enumerate(unknowns, 1)}

    def vector(self, terms: Iterable[tuple[Monomial, int]]) -> Vector:
        vector = [0] * (len(self.unknowns) + 1)
        for unknown, coefficient in terms:
            vector[self.position[unknown]] = coefficient
        return tuple(vector)


_layout = lru_cache(maxsize=4096)(Layout)


class Row:
    """A condition, ready to be added to many systems."""

    __slots__ = ("_dense", "condition", "literal", "unknowns")

    def __init__(self, condition: Condition, literal: int) -> None:
        self.condition, self.literal = condition, literal
        self.unknowns = [unknown for unknown, _ in condition[0]]
        self._dense: dict[Layout, Constraint | None] = {}

    def within(self, layout: Layout) -> Constraint | None:
        if layout not in self._dense:
            fits = all(unknown in layout.position for unknown in self.unknowns)
            self._dense[layout] = (layout.vector(self.condition[0]), self.condition[1], self.literal) if fits else None
        return self._dense[layout]


@dataclass(frozen=True, slots=True)
class Conflict:
    """`entering` is a non-positive combination of the basis, yet violated at its apex."""

    entering: Constraint
    basis: list[Constraint]
    rays: list[Vector]
    slopes: list[int]

    @property
    def literals(self) -> list[int]:
        return [c[2] for c, slope in [(self.entering, 1), *zip(self.basis, self.slopes)] if slope and c[2]]

    def multipliers(self) -> list[int]:
        """Farkas multipliers, in the order of `literals`."""
        weights = [Fraction(1)] if self.entering[2] else []
        for (vector, _, literal), ray, slope in zip(self.basis, self.rays, self.slopes):
            if slope and literal:
                weights.append(Fraction(-slope, sum(map(mul, vector, ray))))
        scale = math.lcm(*[weight.denominator for weight in weights])
        return [int(weight * scale) for weight in weights]


@dataclass(slots=True)
class Block:
    """The cone `apex / scale + rays`, cut out by `basis`. Its apex satisfies all `constraints`. Never mutated."""

    layout: Layout
    apex: Vector
    scale: int
    rays: list[Vector]
    basis: list[Constraint]
    constraints: list[Constraint]

    @staticmethod
    def orthant(unknowns: tuple[Monomial, ...], all_positive: bool) -> "Block":
        layout = _layout(unknowns)
        signs = [(layout.vector([(u, 1)]), int(all_positive or is_positive(u)), 0) for u in unknowns]
        apex = [bound for _, bound, _ in signs]
        return Block(layout, (sum(apex), *apex), 1, [(1, *vector[1:]) for vector, _, _ in signs], signs, signs)

    def joined(self, other: "Block") -> "Block":
        mine, theirs = (0,) * len(self.rays), (0,) * len(other.rays)

        def widened(left: list[Constraint], right: list[Constraint]) -> list[Constraint]:
            return [(v + theirs, b, k) for v, b, k in left] + [((0, *mine, *v[1:]), b, k) for v, b, k in right]

        apex = [x * other.scale for x in self.apex[1:]] + [x * self.scale for x in other.apex[1:]]
        return Block(
            _layout(self.layout.unknowns + other.layout.unknowns),
            (sum(apex), *apex),
            self.scale * other.scale,
            [ray + theirs for ray in self.rays] + [(ray[0], *mine, *ray[1:]) for ray in other.rays],
            widened(self.basis, other.basis),
            widened(self.constraints, other.constraints),
        )

    def cut(self, new: Constraint) -> "Block | Conflict":
        apex, scale, rays, basis, constraints = self.apex, self.scale, self.rays, self.basis, [*self.constraints, new]
        entering, shortfall = new, new[1] * scale - sum(map(mul, new[0], apex))
        while shortfall > 0:
            vector = entering[0]
            slopes = [sum(map(mul, vector, ray)) for ray in rays]
            leaving, step, pivot = -1, 0, apex
            for index, slope in enumerate(slopes):
                # The lexicographic ratio test, which cannot cycle.
                if slope > 0:
                    if leaving >= 0:
                        for x, y in zip(rays[index], pivot):
                            if x * step != y * slope:
                                break
                        if x * step > y * slope:
                            continue
                    leaving, step, pivot = index, slope, rays[index]
            if leaving < 0:
                return Conflict(entering, basis, rays, slopes)
            moved = [x * step + y * shortfall for x, y in zip(apex, pivot)]
            common = math.gcd(scale * step, *moved)
            apex, scale = tuple([x // common for x in moved] if common > 1 else moved), scale * step // common
            rays, basis = rays.copy(), basis.copy()
            basis[leaving] = entering
            for index, slope in enumerate(slopes):
                if slope and index != leaving:
                    ray = [x * step - y * slope for x, y in zip(rays[index], pivot)]
                    common = math.gcd(*ray)
                    rays[index] = tuple([x // common for x in ray] if common > 1 else ray)
            for entering in reversed(constraints):
                if (shortfall := entering[1] * scale - sum(map(mul, entering[0], apex))) > 0:
                    break
        return Block(self.layout, apex, scale, rays, basis, constraints)


class System:
    """Conditions with a common solution. Adding to a system leaves it as it was."""

    __slots__ = ("all_positive", "blocks")

    def __init__(self, blocks: tuple[Block, ...], all_positive: bool = False) -> None:
        self.blocks, self.all_positive = blocks, all_positive

    @staticmethod
    def over(groups: Iterable[Iterable[str]], *, all_positive: bool = False) -> "System":
        """No conditions yet, and a block for each group of names. Other unknowns join when they first appear."""
        unknowns = [tuple((name,) for name in group) for group in groups]
        return System(tuple(Block.orthant(group, all_positive) for group in unknowns if group), all_positive)

    def add(self, row: Row) -> "System | Conflict":
        for index, block in enumerate(self.blocks):
            if (constraint := row.within(block.layout)) is not None:
                result = block.cut(constraint)
                if isinstance(result, Conflict):
                    return result
                return System((*self.blocks[:index], result, *self.blocks[index + 1 :]), self.all_positive)
        touched = [block for block in self.blocks if any(u in block.layout.position for u in row.unknowns)]
        fresh = tuple(u for u in row.unknowns if not any(u in block.layout.position for block in touched))
        merged = Block.orthant(fresh, self.all_positive)
        for block in touched:
            merged = block.joined(merged)
        others = [block for block in self.blocks if not any(block is one for one in touched)]
        return System((*others, merged), self.all_positive).add(row)

    def satisfies(self, row: Row) -> bool:
        """Whether the current solution meets `row` with no pivot needed."""
        for block in self.blocks:
            if (constraint := row.within(block.layout)) is not None:
                return sum(map(mul, constraint[0], block.apex)) >= constraint[1] * block.scale
        return False

    def solution(self) -> dict[str, int | Fraction]:
        """A value for each variable. Products are free unknowns here, so nonlinear conditions may fail at it."""
        point: dict[str, int | Fraction] = {}
        for block in self.blocks:
            one = block.apex[block.layout.position[()]] if () in block.layout.position else 1
            for unknown, value in zip(block.layout.unknowns, block.apex[1:]):
                if len(unknown) == 1:
                    point[unknown[0]] = value if one == 1 else Fraction(value, one)
        return point


def solve(
    conditions: Iterable[Condition | bool], deadline: Deadline = NEVER, *, all_positive: bool = False
) -> dict[str, int | Fraction] | None:
    """A solution of linear conditions, or None if they have none."""
    system = System((), all_positive)
    for condition in conditions:
        deadline.check()
        if condition is False:
            return None
        if condition is not True:
            result = system.add(Row(condition, 1))
            if isinstance(result, Conflict):
                return None
            system = result
    return system.solution()
