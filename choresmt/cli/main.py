"""The program's entry: turns errors into messages and exit codes."""

import io
import signal
import sys
import warnings

from choresmt.cli.console import tell
from choresmt.model.errors import AlgorithmError, InputError, Undecided


def main() -> None:
    sys.set_int_max_str_digits(0)  # Input is limited where it is read; exact results may be longer.
    warnings.showwarning = lambda message, *_, **__: tell(f"note: {message}")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        from choresmt.cli.commands import app

        app(prog_name="choresmt")
    except (InputError, AlgorithmError, Undecided, MemoryError) as error:
        tell(f"{'error' if isinstance(error, InputError) else 'no result'}: {str(error) or 'out of memory'}")
        sys.exit(2 if isinstance(error, InputError) else 1 if isinstance(error, AlgorithmError) else 3)
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
    except Exception:
        import traceback

        traceback.print_exc()
        sys.exit(3)  # Python's own exit code, 1, would read as a verdict.
