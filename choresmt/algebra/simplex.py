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

from choresmt.algebra.polynomial import Condition, Monomial, is_positive
from choresmt.model.deadline import NEVER, Deadline

Vector = tuple[int, ...]


@dataclass(slots=True)
class Constraint:
    """`vector . x >= bound`, and the literal that it stands for; 0 for the sign of an unknown. Never mutated."""

    vector: Vector
    bound: int
    literal: int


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
            poly, strict = self.condition
            fits = all(unknown in layout.position for unknown in self.unknowns)
            self._dense[layout] = Constraint(layout.vector(poly), strict, self.literal) if fits else None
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
        return [c.literal for c, slope in [(self.entering, 1), *zip(self.basis, self.slopes)] if slope and c.literal]

    def multipliers(self) -> list[int]:
        """Farkas multipliers, in the order of `literals`."""
        weights = [Fraction(1)] if self.entering.literal else []
        for constraint, ray, slope in zip(self.basis, self.rays, self.slopes):
            if slope and constraint.literal:
                weights.append(Fraction(-slope, sum(map(mul, constraint.vector, ray))))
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
        signs = [Constraint(layout.vector([(u, 1)]), int(all_positive or is_positive(u)), 0) for u in unknowns]
        apex = [sign.bound for sign in signs]
        return Block(layout, (sum(apex), *apex), 1, [(1, *sign.vector[1:]) for sign in signs], signs, signs)

    def joined(self, other: "Block") -> "Block":
        mine, theirs = (0,) * len(self.rays), (0,) * len(other.rays)

        def widened(left: list[Constraint], right: list[Constraint]) -> list[Constraint]:
            padded = [Constraint(c.vector + theirs, c.bound, c.literal) for c in left]
            return padded + [Constraint((0, *mine, *c.vector[1:]), c.bound, c.literal) for c in right]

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
        """Pivot a violated constraint into the basis, until the apex satisfies them all."""
        apex, scale, rays, basis, constraints = self.apex, self.scale, self.rays, self.basis, [*self.constraints, new]
        entering, shortfall = new, new.bound * scale - sum(map(mul, new.vector, apex))
        while shortfall > 0:
            vector = entering.vector
            slopes = [sum(map(mul, vector, ray)) for ray in rays]
            if (leaving := _leaving(rays, slopes)) is None:
                return Conflict(entering, basis, rays, slopes)
            step = slopes[leaving]
            moved = [x * step + y * shortfall for x, y in zip(apex, rays[leaving])]
            common = math.gcd(scale * step, *moved)
            apex, scale = tuple([x // common for x in moved] if common > 1 else moved), scale * step // common
            rays, basis = _pivoted(rays, slopes, leaving), basis.copy()
            basis[leaving] = entering
            for entering in reversed(constraints):
                if (shortfall := entering.bound * scale - sum(map(mul, entering.vector, apex))) > 0:
                    break
        return Block(self.layout, apex, scale, rays, basis, constraints)


def _leaving(rays: list[Vector], slopes: list[int]) -> int | None:
    """The lexicographic ratio test, which cannot cycle: of the rays that rise, the least once divided by its slope."""
    leaving, step = None, 0
    least: Vector = ()
    for index, slope in enumerate(slopes):
        if slope > 0:
            if leaving is not None:
                for x, y in zip(rays[index], least):
                    if x * step != y * slope:
                        break
                if x * step > y * slope:
                    continue
            leaving, step, least = index, slope, rays[index]
    return leaving


def _pivoted(rays: list[Vector], slopes: list[int], leaving: int) -> list[Vector]:
    """The rays, with all but the leaving one made parallel to the entering constraint, in lowest terms."""
    rays, step, pivot = rays.copy(), slopes[leaving], rays[leaving]
    for index, slope in enumerate(slopes):
        if slope and index != leaving:
            ray = [x * step - y * slope for x, y in zip(rays[index], pivot)]
            common = math.gcd(*ray)
            rays[index] = tuple([x // common for x in ray] if common > 1 else ray)
    return rays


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
                return sum(map(mul, constraint.vector, block.apex)) >= constraint.bound * block.scale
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
