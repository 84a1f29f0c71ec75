"""Finds a spec among the user's files or the bundled ones, and reads its TOML."""

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from choresmt.claims.spec import Spec
from choresmt.claims.spec_keys import NEEDED, read_spec
from choresmt.formats.load import notify
from choresmt.formats.text import decode, unfenced
from choresmt.model import limits
from choresmt.model.errors import InputError, shown
from choresmt.model.files import read_bytes
from choresmt.model.settings import PathLike


def bundled_folder() -> Path:
    """Inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).resolve().parent.parent
    return package / "specs" if (package / "specs").is_dir() else package.parent / "specs"


def load_spec(given: Spec | Mapping[str, Any] | PathLike) -> Spec:
    """A path that does not exist is looked up among the bundled specs, as in `paper/theorem-7`."""
    if isinstance(given, Spec):
        return given
    if isinstance(given, Mapping):
        return read_spec(given, "spec", Path())
    path = Path(given)
    if not path.exists() and not path.is_absolute():
        inner = Path(*path.parts[1:]) if path.parts[:1] == ("specs",) else path
        bundled = bundled_folder() / f"{str(inner).removesuffix('.toml')}.toml"
        path = bundled if bundled.is_file() else path
    if re.search(r"\.py(:\w+)?$", path.name):
        raise InputError(
            f"{given}: expected a spec, not Python; write a TOML file with the lines "
            f'algorithm = "{path.name}{":FUNCTION" * (":" not in path.name)}", '
            + ", ".join(f"{key} = {example}" for key, example in NEEDED.items())
        )
    decoded = decode(read_bytes(path, limits.SPEC_BYTES), str(given))
    if decoded.guess:
        notify(f"{given} is not UTF-8, so it was read as Windows-1252; if its text looks wrong, save it as UTF-8")
    try:
        data = tomllib.loads(unfenced(decoded.text), parse_float=str)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{given}: not valid TOML: {_toml_fault(error, unfenced(decoded.text))}") from None
    try:
        return read_spec(data, str(given), path.parent)
    except InputError as error:
        raise InputError(f"{given}: {error}") from None


def _toml_fault(error: Exception, text: str) -> str:
    """The parser's words, with advice on what those who know Python or YAML tend to write."""
    if isinstance(error, RecursionError):
        return "nested too deeply"
    if (at := re.search(r"at line (\d+), column (\d+)", str(error))) is None:
        return str(error)
    line = text.split("\n")[int(at[1]) - 1]
    rest = line[int(at[2]) - 1 :]
    if rest.startswith(("True", "False")):
        return f"{error}; write true and false in lower case"
    if str(error).startswith("Invalid value") and rest[:1].isalpha():
        return f'{error}; put words in quotes, as in guarantee = ["EF1"]'
    return f"{error}; write = in place of the colon" if rest.startswith(":") else f"{error}, in {shown(line.strip())}"
