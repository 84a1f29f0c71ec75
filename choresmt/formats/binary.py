"""Files that cannot be read as a table or as JSON, known by how they begin, and what to do with each."""

import codecs
import re
from collections.abc import Sequence

from choresmt.model.errors import InputError

SAVE = "save it as xlsx or CSV"
_COPY = "copy its table into a spreadsheet, and save that as xlsx or CSV"
_UNPACK = "unpack it, and give the file that has the table"
_BEGINNINGS = {
    rb"\xd0\xcf\x11\xe0": f"an old or encrypted Excel file; {SAVE}",
    rb"%PDF-": f"a PDF; {_COPY}",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": f"a picture; {_COPY}",
    rb"\x1f\x8b|BZh[1-9]1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a": f"an archive; {_UNPACK}",
    rb"(?i)(\xef\xbb\xbf)?\s*(<\?xml|<!doctype|<html|<table)": f"HTML or XML; open it as a spreadsheet, and {SAVE}",
    rb"\{\\rtf": f"formatted text (RTF); {_COPY}",
}
_MEMBERS = {
    r"content\.xml": f"an OpenDocument file; {SAVE}",
    r".*\.iwa|Index\.zip": "a file of Apple's Numbers; export it as xlsx or CSV",
    r"xl/workbook\.bin": f"a binary Excel file; {SAVE}",
    r"(word|ppt)/.*": f"a Word or PowerPoint file; {_COPY}",
}


def check_beginning(data: bytes, place: str) -> None:
    for beginning, what in _BEGINNINGS.items():
        if re.match(beginning, data[:1000]):
            raise InputError(f"{place}: this is {what}")


def check_not_binary(data: bytes, place: str) -> None:
    """For a file that could not be decoded. Text has no control characters, unless it is UTF-16."""
    if re.search(rb"[\x01-\x08]", data[:4096]) and not data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        raise InputError(f"{place}: this is neither text nor an xlsx workbook; in the program that made it, {SAVE}")


def check_is_workbook(members: Sequence[str], place: str) -> None:
    """`members` are the names in a zip file."""
    for member, what in _MEMBERS.items():
        if any(re.fullmatch(member, name) for name in members):
            raise InputError(f"{place}: this is {what}")
    if not any(name == "[Content_Types].xml" or name.startswith("xl/") for name in members):
        raise InputError(f"{place}: this is a zip archive, not a workbook; {_UNPACK}")
