"""Reads a certificate line by line, within limits."""

import gzip
import json
import os
import zlib
from collections.abc import Iterator
from typing import Any, BinaryIO

from choresmt.model.deadline import Deadline

VERSION = 1
MAX_FILE_BYTES = 16 * 2**30
MAX_LINE_BYTES = 32 * 2**20
MAX_EXPANSION, FREE_EXPANSION = 200, 16 * 2**20
MAX_NESTING = 16
MAX_DEPTH = 10_000
MAX_ENUMERATION = 2**20
MAX_WAYS = 2**16
MAX_SYMBOLIC_COMPARISONS, MAX_EXACT_COMPARISONS = 2**21, 2**26
MAX_STATES = 50_000_000
MALFORMED = (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, RuntimeError)
"""What a line of the wrong form can raise."""
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))


class Invalid(Exception):
    """The certificate does not establish its statement."""


class Refused(Exception):
    """This is not a certificate that can be checked: another kind of file, another version, or past a limit."""


def require(condition: object, fault: str) -> None:
    if not condition:
        raise Invalid(fault)


def within(amount: int, limit: int, what: str) -> None:
    if amount > limit:
        raise Refused(f"{what} is beyond the limit of {limit:,}")


def index(value: Any, count: int) -> int:
    require(type(value) is int and 0 <= value < count, "an index is out of range")
    return int(value)


def lines(path: str | os.PathLike[str], deadline: Deadline) -> Iterator[Any]:
    """The header, then each line."""
    try:
        with open(path, "rb") as raw, gzip.GzipFile(fileobj=raw) as file:
            within(os.fstat(raw.fileno()).st_size, MAX_FILE_BYTES, "the file's size in bytes")
            if raw.peek(2)[:2] != b"\x1f\x8b":
                raise Refused("this is not a choresmt certificate")
            _check_expansion(file, raw, deadline)
            for line in file:
                deadline.check()
                yield parsed(line)
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise Invalid(f"the file is damaged or cut short: {error}") from None
    except OSError as error:
        raise Refused(f"cannot read it: {error.strerror}") from None


def parsed(line: bytes) -> Any:
    if line.count(b"[") + line.count(b"{") > MAX_NESTING:
        _check_nesting(line)
    return _DECODER.decode(line.decode())


def malformed(error: Exception) -> str:
    return f"the certificate is malformed ({type(error).__name__}: {str(error)[:80]})"


def _check_expansion(file: gzip.GzipFile, raw: BinaryIO, deadline: Deadline) -> None:
    """A first pass that only decompresses, so that a bomb is refused before anything is parsed."""
    expanded = line = 0
    while chunk := file.read(2**20):
        deadline.check()
        expanded += len(chunk)
        line = len(chunk) - chunk.rindex(b"\n") if b"\n" in chunk else line + len(chunk)
        within(line, MAX_LINE_BYTES, "a line's length in bytes")
        if expanded > FREE_EXPANSION + MAX_EXPANSION * raw.tell():
            raise Refused(f"the file expands beyond the limit of {MAX_EXPANSION} times its size")
    file.seek(0)


def _check_nesting(line: bytes) -> None:
    brackets = line.translate(bytes.maketrans(b"{}", b"[]"), _NOT_BRACKETS)
    for _ in range(MAX_NESTING):
        brackets = brackets.replace(b"[]", b"")
    if b"[]" in brackets or b"[" * 200 in brackets:
        raise Refused(f"the nesting is beyond the limit of {MAX_NESTING}")


def _inexact(text: str) -> None:
    raise Invalid("a number is not an integer")


_DECODER = json.JSONDecoder(parse_float=_inexact, parse_constant=_inexact)
