"""Which sheet of a workbook has the chores, and which the people."""

import re
from dataclasses import dataclass

from choresmt.formats.header import has_data, header_row
from choresmt.formats.headings import find_header
from choresmt.formats.options import TableOptions
from choresmt.formats.people import lists_people
from choresmt.formats.sheets import Sheet

_READ_ME = re.compile(r", sheet .(read[ _-]?me|instructions?|about|help|info|intro|how to|notes|legend)\b[^,]*$", re.I)


@dataclass(frozen=True)
class Chosen:
    chores: Sheet
    people: Sheet | None
    unused: list[Sheet]


def without_read_me(sheets: list[Sheet]) -> list[Sheet]:
    return [sheet for sheet in sheets if not _READ_ME.search(sheet.name)] or sheets


def choose_sheets(sheets: list[Sheet], options: TableOptions, *, budgets: bool) -> Chosen:
    """`budgets` says whether to look for them. A sheet without numbers under headings is a read-me."""
    if len(sheets) == 1:
        return Chosen(sheets[0], None, [])
    named = without_read_me(sheets)
    tables = [sheet for sheet in named if _has_a_table(sheet, options)] or named
    chores = next((sheet for sheet in tables if not lists_people(sheet)), tables[0])
    others = [sheet for sheet in named if sheet is not chores and budgets]
    people = next(filter(lists_people, others), None) or next(filter(_could_list_people, others), None)
    return Chosen(chores, people, [sheet for sheet in sheets if sheet is not chores and sheet is not people])


def _has_a_table(sheet: Sheet, options: TableOptions) -> bool:
    header = header_row(sheet, options)
    return header is not None and any(map(has_data, sheet.rows[header + 1 : header + 50]))


def _could_list_people(sheet: Sheet) -> bool:
    """Its headings are `name` and `hours`, say, and there is no disutility that would make it more chores."""

    def fits(roles: set[str | None]) -> bool:
        has_numbers = bool(roles & {"size", "weight", "share"})
        return has_numbers and bool(roles & {"name", "agent"}) and not roles & {"chore", "disutility", "value"}

    return find_header(sheet, fits) is not None
