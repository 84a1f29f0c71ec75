"""Exit codes. Only a verdict that was delivered in full gets 0 or 1."""

import signal

from choresmt.cli.streams import tell
from choresmt.model.errors import AlgorithmError, InputError, Undecided
from choresmt.model.status import TONES, Tone

BAD_INPUT, NO_VERDICT, INTERRUPTED, BROKEN_PIPE = 2, 3, 128 + signal.SIGINT, 141
_CODES: dict[Tone, int] = {"good": 0, "bad": 1, "open": NO_VERDICT}


class Finished(SystemExit):
    """An exit whose code we chose, unlike one that a library raises."""


def for_status(status: str) -> int:
    return _CODES[TONES[status]]


def complain(fault: BaseException) -> int:
    """Say what went wrong, and return the exit code for it."""
    match fault:
        case KeyboardInterrupt():
            return INTERRUPTED
        case InputError():
            tell(f"error: {fault}")
            return BAD_INPUT
        case Undecided() | AlgorithmError() | OSError():
            tell(f"error: {fault}")
        case MemoryError():
            tell("error: out of memory")
        case _:
            import traceback

            traceback.print_exception(fault)
    return NO_VERDICT
