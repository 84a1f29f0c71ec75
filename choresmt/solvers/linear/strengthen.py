"""Drops from a clause each literal that implies another of its literals, given one unit clause or none."""

from choresmt.solvers.linear.proof import Atoms, Step


def strengthened(atoms: Atoms, steps: list[Step]) -> list[Step]:
    return list(map(_Implications(atoms, steps).strengthened, steps))


class _Implications:
    """A polynomial's code is an integer, chosen so that sums of three codes are equal only if the polynomials are.

    One literal implies another if their polynomials differ by a fact: an unknown, or a unit clause.
    """

    def __init__(self, atoms: Atoms, steps: list[Step]) -> None:
        unknowns = dict.fromkeys(unknown for poly in atoms.polys for unknown, _ in poly)
        base = 8 * max((abs(c) for poly in atoms.polys for _, c in poly), default=1)
        weight = {unknown: base**index for index, unknown in enumerate(unknowns)}
        codes = {k: sum(c * weight[unknown] for unknown, c in poly) for k, poly in enumerate(atoms.polys) if poly}
        self.codes = codes | {-k: -code for k, code in codes.items()}
        self.facts: dict[int, Step | None] = dict.fromkeys(weight.values())
        self.facts |= {self.codes[-s.order[0]]: s for s in steps if len(s.order) == 1 and -s.order[0] in self.codes}

    def strengthened(self, step: Step) -> Step:
        kept = dict.fromkeys(-literal for literal in step.order)
        codes = {literal: self.codes[literal] for literal in kept if literal in self.codes}
        uses: list[Step] = []
        for strong in list(codes):
            if reasons := self._reasons(strong, codes):
                uses = reasons + uses
                del kept[strong], codes[strong]
        return Step("rup", [-literal for literal in kept], uses=[*uses, step]) if uses else step

    def _reasons(self, strong: int, codes: dict[int, int]) -> list[Step]:
        """The steps by which `strong` implies one of the others, if it does."""
        facts, code = self.facts, codes[strong]
        for weak, other in codes.items():
            if other - code in facts:
                fact = facts[other - code]
                core = [strong, -weak] + ([] if fact is None else [-fact.order[0]])
                if max(core) > 0 and len({abs(literal) for literal in core}) == len(core):
                    return ([fact] if fact else []) + [Step("farkas", core, [1] * len(core))]
        return []
