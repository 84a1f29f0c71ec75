"""The density lemma, which keeps reasoning about densities linear.

Take chores in order of falling density, with weights u. If every prefix has sum(u * size) >= 0, then
sum(u * disutility) >= 0. By summation by parts, that sum adds up each prefix times the drop in density after it.
"""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate, permutations
from operator import add

from choresmt.algebra.polynomial import Condition, Terms, combine, compare
from choresmt.solvers.linear.proof import Atoms, Step

Weights = dict[str, int]
Point = Mapping[str, int | Fraction]


def density_classes(conditions: Iterable[Condition], names: Sequence[str]) -> list[list[str]]:
    """The disutilities in an order that agrees with all comparisons of two densities; known ties share a class."""
    above = {name: {name} for name in names}
    for poly, _ in conditions:
        if sorted(c for _, c in poly) == [-1, 1] and all(len(m) == 1 and m[0][0] == "r" for m, _ in poly):
            low, high = ("d" + monomial[0][1:] for monomial, _ in sorted(poly, key=lambda term: term[1]))
            above[low].add(high)
    for middle in names:
        for name in names:
            if middle in above[name]:
                above[name] |= above[middle]
    classes: dict[frozenset[str], list[str]] = {}
    for name in sorted(names, key=lambda name: len(above[name])):
        classes.setdefault(frozenset(above[name]), []).append(name)
    return list(classes.values())


class Densities:
    def __init__(self, atoms: Atoms, size_of: Mapping[str, str]) -> None:
        self.atoms, self.size_of = atoms, size_of
        self._weights: dict[int, Weights | None] = {}
        self._lemmas: dict[object, Step] = {}

    def against(self, literal: int) -> Weights | None:
        """For a literal about disutilities and constants alone, the weights of the lemma that would contradict it."""
        if literal not in self._weights:
            poly = [term for term in self.atoms.condition(literal)[0] if term[0]]
            pure = all(len(monomial) == 1 and monomial[0] in self.size_of for monomial, _ in poly)
            self._weights[literal] = {monomial[0]: -c for monomial, c in poly} if pure else None
        return self._weights[literal]

    def prefixes(self, weights: Weights, classes: list[list[str]], point: Point) -> list[int | Fraction]:
        size_of = self.size_of
        return list(accumulate(sum([weights[d] * point[size_of[d]] for d in tied if d in weights]) for tied in classes))

    def simple_lemma(self, literals: Sequence[int], classes: list[list[str]], point: Point) -> Step | None:
        """A lemma whose premises hold at `point`, and which contradicts one literal, or the sum of two."""
        seen: list[tuple[int, Weights, list[int | Fraction]]] = []
        for literal in reversed(literals):
            if (weights := self.against(literal)) is not None:
                prefixes = self.prefixes(weights, classes, point)
                if min(prefixes) >= 0 and (lemma := self.broken(weights, classes, point)):
                    return lemma
                seen.append((literal, weights, prefixes))
        for index, (literal, weights, prefixes) in enumerate(seen):
            for other, more, others in seen[index + 1 :]:
                promising = (literal > 0 or other > 0) and min(map(add, prefixes, others)) >= 0
                if promising and (lemma := self.broken(summed([(1, weights), (1, more)]), classes, point)):
                    return lemma
        return None

    def broken(self, weights: Weights, classes: list[list[str]], point: Point) -> Step | None:
        """Given that no prefix is negative at `point`: the weak or the strict lemma, if `point` breaks it."""
        total = sum(weight * point[name] for name, weight in weights.items())
        if total:
            return self._instance(_chain(weights, classes), None) if total < 0 else None
        return self._strict(weights, classes, point)

    def _strict(self, weights: Weights, classes: list[list[str]], point: Point) -> Step | None:
        """The lemma with a strict conclusion, if at `point` density drops after a positive prefix."""
        chain = _chain(weights, classes)
        prefixes = accumulate(weight * point[self.size_of[name]] for name, weight in chain)
        for index, ((name, _), prefix) in enumerate(zip(chain, prefixes)):
            if index + 1 == len(chain):
                drops = point[name] > 0
            else:
                drops = point["r" + name[1:]] > point["r" + chain[index + 1][0][1:]]
            if prefix > 0 and drops:
                return self._instance(chain, index)
        return None

    def zero_lemma(self, names: Iterable[str], point: Point) -> Step | None:
        """A disutility and its density are zero together. This is an instance that `point` breaks."""
        for name in names:
            for positive, zero in permutations((name, "r" + name[1:])):
                if point[positive] > 0 == point[zero]:
                    one, other = (self.atoms.literal(((((variable,), 1),), True)) for variable in (positive, zero))
                    return Step("zero", (one, -other), name)
        return None

    def _instance(self, chain: list[tuple[str, int]], drop: int | None) -> Step:
        strict = drop is not None
        key = tuple(chain), drop
        if key not in self._lemmas:
            core = [compare({(name,): -weight for name, weight in chain}, not strict)]
            prefix: Terms = {}
            for index, (name, weight) in enumerate(chain):
                prefix = combine([(1, prefix.items()), (weight, [((self.size_of[name],), 1)])])
                following = chain[index + 1 : index + 2]
                # A prefix is least at the end of a run of negative weights.
                if index == drop or (weight < 0 and not (following and following[0][1] < 0)):
                    core.append(compare(prefix, index == drop))
                for lighter, _ in following:
                    core.append(compare({("r" + name[1:],): 1, ("r" + lighter[1:],): -1}, index == drop))
            if drop == len(chain) - 1:
                core.append(compare({(chain[-1][0],): 1}, True))
            if False in core:
                raise RuntimeError("internal error: a density lemma has an impossible premise; please report this")
            literals = [self.atoms.literal(condition) for condition in core if not isinstance(condition, bool)]
            self._lemmas[key] = Step("density", dict.fromkeys(literals), chain, drop)
        return self._lemmas[key]


def summed(parts: Iterable[tuple[int, Weights]]) -> Weights:
    result: Weights = {}
    for factor, weights in parts:
        for name, weight in weights.items():
            result[name] = result.get(name, 0) + factor * weight
    return {name: weight for name, weight in result.items() if weight}


def _chain(weights: Weights, classes: list[list[str]]) -> list[tuple[str, int]]:
    """Among equal densities, positive weights go first, which keeps the prefixes high."""
    return [(n, weights[n]) for tied in classes for n in sorted(weights.keys() & tied, key=lambda n: (-weights[n], n))]
