"""Statements about unknown numbers, joined by "and" and "or"."""


class Formula:
    """A statement about unknown numbers. Using it as a truth value branches, as a comparison does."""

    __slots__ = ()

    def negated(self) -> "Formula":
        raise NotImplementedError


class Gate(Formula):
    """All of `parts` if `conjunctive`, else any of them."""

    __slots__ = ("_opposite", "conjunctive", "parts")

    def __init__(self, conjunctive: bool, parts: tuple[Formula, ...]) -> None:
        self.conjunctive, self.parts = conjunctive, parts
        self._opposite: Gate | None = None

    def negated(self) -> "Gate":
        if self._opposite is None:
            self._opposite = Gate(not self.conjunctive, tuple([part.negated() for part in self.parts]))
        return self._opposite

    def __bool__(self) -> bool:
        return all(self.parts) if self.conjunctive else any(self.parts)
