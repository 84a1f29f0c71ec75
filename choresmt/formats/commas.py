"""A comma in a heading that has no quotes splits it, and so moves the later headings off their columns."""

from itertools import pairwise, takewhile

from choresmt.formats.columns import Column
from choresmt.formats.sheets import Sheet
from choresmt.model.errors import InputError

_OFTEN_BLANK = ("note", "other", "only", "except", "agent", "copies")


def check_no_heading_is_split(sheet: Sheet, columns: list[Column]) -> None:
    """Blank columns at the end are common. So the header must also show where it was split."""
    headed = [column for column in columns if column.text]
    spare = len(list(takewhile(lambda column: column.is_blank, reversed(headed))))
    if not 0 < spare < len(headed) or headed[0].heading.cell.row > len(sheet.lines):
        return
    line = sheet.lines[headed[0].heading.cell.row - 1]
    if parts := _in_open_brackets(headed) or _around_a_space(headed, line, f"{sheet.delimiter} ", spare):
        whole = f"{sheet.delimiter} ".join(part.text for part in parts)
        raise InputError(
            f"{parts[0].place}: the header is wider than the rows, with {len(headed)} cells against "
            f"{len(headed) - spare}; put quotes around each heading that has a {sheet.delimiter!r} in it, "
            f'as in "{whole}"'
        )


def _in_open_brackets(columns: list[Column]) -> list[Column]:
    """The parts of the first heading such as `Time (Ida, h)`."""
    depths = [sum(map(c.text.count, "([")) - sum(map(c.text.count, ")]")) for c in columns]
    start = next((at for at, depth in enumerate(depths) if depth > 0), len(depths))
    end = next((at for at in range(start, len(depths)) if depths[at] < 0), None)
    return [] if end is None else columns[start : end + 1]


def _around_a_space(columns: list[Column], line: str, gap: str, spare: int) -> list[Column]:
    """The parts of the first heading such as `Time, in minutes`, where other delimiters have no space after them."""
    pairs = [[one, other] for one, other in pairwise(columns) if f"{one.text}{gap}{other.text}" in line]
    is_clear = len(pairs) == spare < len(columns) - 1 and pairs[0][1].role not in _OFTEN_BLANK
    return pairs[0] if is_clear else []
