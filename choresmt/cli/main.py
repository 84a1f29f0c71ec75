"""The program's entry: turns errors into messages and exit codes."""

import sys
import warnings

from choresmt.cli import exits, streams
from choresmt.cli.streams import tell


def main() -> None:
    output = streams.install()
    sys.set_int_max_str_digits(0)  # Input is limited where it is read; exact results may be longer.
    warnings.showwarning = lambda message, *_, **__: tell(f"note: {message}")
    sys.unraisablehook = _unless_from_disk
    code = _run()
    sys.stdout.flush()
    if isinstance(output.fault, BrokenPipeError):
        code = exits.BROKEN_PIPE
    elif output.fault is not None:
        tell(f"error: standard output: cannot write it: {output.fault.strerror}")
        code = exits.BAD_INPUT
    sys.exit(code)


def _unless_from_disk(event: "sys.UnraisableHookArgs") -> None:
    """A library that met a full disk meets it again when its objects are collected. It was reported the first time."""
    if not isinstance(event.exc_value, OSError):
        sys.__unraisablehook__(event)


def _run() -> int | str | None:
    try:
        from choresmt.cli.commands import app

        app(prog_name="choresmt")
    except exits.Finished as finished:
        return finished.code
    except SystemExit as stop:  # Typer ends `--help` with 0, a usage error with 2, and an abort with 1.
        return stop.code if stop.code in (0, exits.BAD_INPUT, exits.INTERRUPTED) else exits.NO_VERDICT
    except BaseException as fault:  # Python's own exit code, 1, would read as a verdict.
        return exits.complain(fault)
    return exits.NO_VERDICT
