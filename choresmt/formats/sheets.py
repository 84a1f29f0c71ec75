"""CSV, TSV and xlsx files as grids of cells that know their place."""

import csv
import datetime
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice, repeat
from typing import Any

from choresmt.formats.binary import SAVE, check_is_workbook
from choresmt.model import limits
from choresmt.model.errors import InputError

_DELIMITERS = "\t;,|"
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@dataclass(slots=True, unsafe_hash=True)
class Cell:
    """`value` is trimmed text, or a number or a time that the spreadsheet stored as one.

    A cell is never changed. It is not frozen only because that takes three times as long to make.
    """

    value: Any
    sheet: str
    row: int
    column: int

    @property
    def place(self) -> str:
        if not self.row:
            return self.sheet  # An option's value.
        letters, number = "", self.column + 1
        while number:
            number, letter = divmod(number - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"{self.sheet}, cell {letters}{self.row}"

    @property
    def empty(self) -> bool:
        return isinstance(self.value, str) and not self.value

    @property
    def text(self) -> str:
        """The cell as a name, without the apostrophe that `as_text` adds."""
        text = str(self.value)
        return text[1:] if text.startswith("'") and text.lstrip("'").startswith(_FORMULA_STARTS) else text


@dataclass(frozen=True)
class Sheet:
    """Rows that are not empty, all of one length. `delimiter` is None for a spreadsheet.

    `lines` are the first lines of a CSV file, as they were typed. `bold` has the numbers of the rows of a Markdown
    table that start in bold.
    """

    name: str
    rows: list[list[Cell]]
    delimiter: str | None = None
    lines: Sequence[str] = ()
    bold: frozenset[int] = frozenset()


def is_label(row: list[Cell]) -> bool:
    """Whether only one of its cells is filled."""
    return len(list(islice((cell for cell in row if not cell.empty), 2))) == 1


def as_text(name: str) -> str:
    """A name that no spreadsheet will run as a formula."""
    return "'" + name if name.lstrip("'").startswith(_FORMULA_STARTS) else name


def tidy(text: str) -> str:
    return unicodedata.normalize("NFC", text).strip().strip("\ufeff\u200b").strip()


def sheet_of(name: str, rows: Iterable[Iterable[Any]], delimiter: str | None = None) -> Sheet:
    kept: dict[int, list[Any]] = {}
    cells = 0
    for number, row in enumerate(rows, 1):
        values = [
            value if type(value) is str and value.isdigit() and value.isascii() else _tidied(value) for value in row
        ]
        while values and isinstance(values[-1], str) and not values[-1]:
            values.pop()
        cells += len(values)
        if values:
            kept[number] = values
        if number > limits.CHORES + 1000 or cells > limits.CELLS:
            raise InputError(f"{name}: beyond the limit of {limits.CHORES:,} rows or {limits.CELLS:,} cells")
    return Sheet(name, _grid(name, kept), delimiter)


def _tidied(value: Any) -> Any:
    return "" if value is None else tidy(value) if isinstance(value, str) else value


def _grid(name: str, rows: dict[int, list[Any]]) -> list[list[Cell]]:
    """Cells for the rows, which are given by number, padded to one length."""
    width = max(map(len, rows.values()), default=0)
    if width * len(rows) > limits.CELLS:
        raise InputError(f"{name}: beyond the limit of {limits.CELLS:,} cells")
    return [
        list(map(Cell, values + [""] * (width - len(values)), repeat(name), repeat(number), range(width)))
        for number, values in rows.items()
    ]


def read_delimited(text: str, place: str, known: Callable[[str], bool]) -> Sheet:
    """The delimiter is the one that splits some early line into the most headings that are `known`."""

    def split(lines: Iterable[str], delimiter: str) -> Any:
        return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=False)

    def score(delimiter: str) -> tuple[int, int]:
        rows = (row for line in head for row in split([line], delimiter) if len(row) > 1)
        return max(((sum(known(tidy(cell)) for cell in row), len(row)) for row in rows), default=(0, 0))

    head = [line[:20_000] for line in text[:200_000].split("\n")[:60]]
    if declared := re.fullmatch(r'"?sep=([^\w"])"?\s*', head[0], re.IGNORECASE):
        delimiter, text = declared[1], text[len(head[0]) :]
    else:
        delimiter = max(_DELIMITERS, key=score)
    reader = split(io.StringIO(text), delimiter)

    def rows() -> Iterable[list[str]]:
        previous = 0
        for row in reader:
            # An unclosed quote swallows the lines after it, and their chores with them.
            if reader.line_num > previous + 1 and any(delimiter in cell.partition("\n")[2] for cell in row):
                lines = text.split("\n")[previous : reader.line_num]
                if sum(line.count('"') for line in lines) % 2:
                    raise InputError(f"{place}: line {previous + 1}: a quotation mark is never closed")
            previous = reader.line_num
            yield row

    try:
        return replace(sheet_of(place, rows(), delimiter), lines=head)
    except csv.Error as error:
        raise InputError(f"{place}: line {reader.line_num}: not valid CSV: {error}") from None


def read_workbook(data: bytes, place: str) -> list[Sheet]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_is_workbook(archive.namelist(), place)
            if sum(member.file_size for member in archive.infolist()) > limits.FILE_BYTES:
                raise InputError(f"{place}: unpacks to more than the limit of {limits.FILE_BYTES // 2**20} MiB")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            saved, typed = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=flag) for flag in (True, False)
            )
            sheets = []
            for values, formulas in zip(saved.worksheets, typed.worksheets):
                values.reset_dimensions()  # Some programs state them wrongly.
                formulas.reset_dimensions()
                rows = (map(_stored, row, _filled_part(more)) for row, more in zip(values.values, formulas.values))
                sheets.append(sheet_of(f"{place}, sheet {values.title!r}", rows))
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever its XML and zip readers raise.
        raise InputError(
            f"{place}: cannot read it as an xlsx workbook; it may be damaged, so open it and {SAVE}"
        ) from None
    return [sheet for sheet in sheets if sheet.rows]


def _filled_part(row: Sequence[Any]) -> Sequence[Any]:
    """A row goes on to its last formatted cell, which can be in column XFD."""
    filled = (at for at, value in enumerate(row, 1) if value is not None)
    return row[: max(islice(filled, len(row) - row.count(None)), default=0)]


def _stored(value: Any, formula: Any) -> Any:
    """A formula that was never calculated stays as its text. Spreadsheets keep 15 digits, so 0.1 + 0.2 is 0.3."""
    if isinstance(value, datetime.time):
        return datetime.timedelta(
            hours=value.hour, minutes=value.minute, seconds=round(value.second + value.microsecond / 1e6)
        )
    if isinstance(value, float):
        return float(f"{value:.15g}")
    return formula if value is None else value
