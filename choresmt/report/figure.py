"""Lays out a result as boxes and lines of text, in black and white, at the width of a paper's column.

Lengths are in points, from the top left corner. `svg` and `tikz` write the same drawing.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

from choresmt.model.numbers import pretty
from choresmt.report import bars, words
from choresmt.report.bars import Bar, Chart, Piece
from choresmt.report.lettering import shortened, width, wrap
from choresmt.report.outline import Depth, outline
from choresmt.report.subject import Subject, subject_of

WIDTH, MAX_AGENTS = 234.0, 16
_MARGIN, _BAR, _BASELINE, _GAP, _FRAME = 2.5, 12.0, 8.5, 4.0, 1.5
_ROOM = WIDTH - 2 * _MARGIN
_NAME, _SMALL, _LEADING = 8, 7, 1.25
_MAX_NAME, _MAX_TEXT = 90, 900


@dataclass(frozen=True)
class Box:
    """A `frame` is a thick outline. A `dark` box is filled, and has white text."""

    x: float
    y: float
    width: float
    height: float
    style: Literal["light", "dark", "frame"]


@dataclass(frozen=True)
class Label:
    """One line of text, with `y` at its baseline."""

    x: float
    y: float
    text: str
    size: int
    anchor: Literal["start", "middle", "end"] = "start"
    bold: bool = False
    white: bool = False


@dataclass
class Drawing:
    """`spelling` gives text as it will come out, so that it can be measured."""

    spelling: Callable[[str], str]
    boxes: list[Box] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    height: float = _MARGIN

    def spelt(self, text: str, most: int) -> str:
        return self.spelling(words.printable(shortened(text, most)))

    def write(self, text: str, size: int, *, bold: bool = False) -> None:
        """Add a paragraph at the bottom."""
        for line in wrap(text, _ROOM, size, bold=bold):
            self.labels.append(Label(_MARGIN, self.height + size * 0.9, line, size, bold=bold))
            self.height += size * _LEADING


def draw(result: Any, spelling: Callable[[str], str] = str) -> Drawing:
    """A result with nothing to draw, such as a claim that was proved, gives its verdict as text."""
    drawing, subject = Drawing(spelling), subject_of(result)
    if subject is None:
        said = [block.content for block in outline(result, Depth()) if block.kind in ("title", "lead")]
    else:
        chart = _chart(subject)
        for bar in (bar for bar in chart.bars if bar.pieces or not bar.outside):
            _heading(drawing, bar)
            _bar(drawing, chart, bar, [_caption(drawing, subject, piece) for piece in bar.pieces])
        said = [_key(subject, chart), subject.caption]
    for paragraph in filter(None, said):
        drawing.write(drawing.spelt(paragraph, _MAX_TEXT), _SMALL)
        drawing.height += _MARGIN
    return drawing


def _chart(subject: Subject) -> Chart:
    if subject.allocation is None:
        return bars.of_instance(subject.instance, most=MAX_AGENTS)
    return bars.of_allocation(subject.allocation, subject.envy, most=MAX_AGENTS)


def _key(subject: Subject, chart: Chart) -> str:
    pieces = [piece for bar in chart.bars for piece in bar.pieces]
    sentences = {
        chart.key: True,
        f"In brackets: {'size, ' * _has_sizes(subject)}{words.weight_word(subject.instance)}.": any(
            piece.worth is not None for piece in pieces
        ),
        "Dark: the subset that causes envy.": any(piece.envied for piece in pieces),
        "Starred: set aside.": any(piece.removed for piece in pieces),
    }
    return " ".join(sentence for sentence, applies in sentences.items() if applies)


def _heading(drawing: Drawing, bar: Bar) -> None:
    """The figures go to the right of the name, or under it if there is no room."""
    name, figures = drawing.spelt(bar.name, _MAX_NAME + 30), drawing.spelt(bar.figures, _MAX_TEXT)
    beside = width(name, _NAME, bold=True) + width(figures, _SMALL) + _GAP <= _ROOM
    if beside and figures:
        drawing.labels.append(Label(WIDTH - _MARGIN, drawing.height + _NAME * 0.9, figures, _SMALL, "end"))
    drawing.write(name, _NAME, bold=True)
    if not beside:
        drawing.write(figures, _SMALL)


def _bar(drawing: Drawing, chart: Chart, bar: Bar, captions: list[str]) -> None:
    """A piece too narrow for its name gets a letter, which a list under the bar explains."""
    top, zero = drawing.height + _FRAME + 1, _MARGIN + _ROOM * chart.part(chart.below)
    x, listed = zero - _ROOM * chart.part(bar.below), list[str]()
    if not bar.pieces and not bar.budget:
        drawing.labels.append(
            Label(zero + (20 if zero < WIDTH / 2 else -20), top + _BASELINE, "nothing", _SMALL, "middle")
        )
    for piece, text in zip(bar.pieces, captions):
        length = _ROOM * chart.part(piece.length)
        drawing.boxes.append(Box(x, top, length, _BAR, "dark" if piece.envied else "light"))
        if width(text, _SMALL) + 2 > length:
            letter = _letter(len(listed))
            listed.append(f"{letter}: {text}".replace(" ", "\xa0"))
            text = letter
        if width(text, _SMALL) <= length:
            drawing.labels.append(Label(x + length / 2, top + _BASELINE, text, _SMALL, "middle", white=piece.envied))
        x += length
    if bar.budget is not None or chart.below:
        length = 0 if bar.budget is None else _ROOM * chart.part(bar.budget)
        drawing.boxes.append(Box(zero, top - _FRAME, length, _BAR + 2 * _FRAME, "frame"))
    drawing.height = top + _BAR + _FRAME + 1
    drawing.write(", ".join(listed), _SMALL)
    drawing.height += _GAP


def _caption(drawing: Drawing, subject: Subject, piece: Piece) -> str:
    numbers = [subject.instance.unit.show(piece.length)] * _has_sizes(subject)
    numbers += [] if piece.worth is None else [pretty(piece.worth)]
    brackets = f" ({drawing.spelt(', '.join(numbers), _MAX_NAME)})" * bool(numbers)
    return drawing.spelt(piece.name, _MAX_NAME) + "*" * piece.removed + brackets


def _has_sizes(subject: Subject) -> bool:
    """A counterexample should be legible without its table."""
    return bool(subject.instance.budgets) and (subject.refutes or subject.allocation is None)


def _letter(place: int) -> str:
    """A to Z, then AA, BB, ..."""
    return chr(ord("A") + place % 26) * (place // 26 + 1)
