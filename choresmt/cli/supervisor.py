"""Runs a command in a child process, which can be stopped whatever it is doing.

The engines poll their deadline. A user's function, a parser or a solver's set-up does not, and no signal handler or
thread gets a turn while compiled code holds the interpreter.
"""

import os
import shutil
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, Pipe
from pathlib import Path
from typing import NoReturn

from choresmt.cli import exits
from choresmt.model.deadline import Deadline
from choresmt.model.watch import WATCHER, Watcher

GRACE_SECONDS = 1.2
"""How long after its limit a run may take to deliver its own result."""
_LEAST_SECONDS = 2.0
"""Even under a limit of 0, the libraries must load before there is a result to deliver."""
_EXIT_SECONDS = 0.2


@dataclass(frozen=True)
class Ending:
    """What to print, and the exit code."""

    text: str
    code: int


@dataclass(frozen=True)
class Stopped:
    """A run that did not end by itself. `text` shows the last result that it reached, if there was one."""

    reason: str
    text: str | None
    written: frozenset[Path]


@dataclass(frozen=True)
class _Reached:
    text: str


@dataclass(frozen=True)
class _Drafting:
    draft: Path


@dataclass(frozen=True)
class _Written:
    path: Path


@dataclass(frozen=True)
class _HeldUp:
    reason: str


@dataclass(frozen=True)
class _Restart:
    pass


def supervise(
    run: Callable[[], Ending], show: Callable[[object], str], seconds: float, *, winds_down: bool = False
) -> Ending | Stopped:
    """Nothing that `run` starts, and no temporary file of its own, outlives this call.

    If it `winds_down`, Ctrl-C is passed on to it, so that it can deliver what it has.
    """
    ours, theirs = Pipe()
    with ExitStack() as cleanup:
        scratch = _scratch_folder()
        if (pid := os.fork()) == 0:
            ours.close()
            _be_child(run, show, theirs, scratch)
        theirs.close()
        if scratch is not None:
            cleanup.callback(shutil.rmtree, scratch, ignore_errors=True)
        child = _Child(pid, ours)
        cleanup.callback(child.sweep)
        for number in (signal.SIGTERM, signal.SIGHUP):
            if signal.getsignal(number) == signal.SIG_DFL:
                signal.signal(number, _exit_on_signal)
                cleanup.callback(signal.signal, number, signal.SIG_DFL)
        if winds_down and (usual := signal.getsignal(signal.SIGINT)) is signal.default_int_handler:
            signal.signal(signal.SIGINT, child.interrupt)
            cleanup.callback(signal.signal, signal.SIGINT, usual)
        return child.follow(max(seconds + GRACE_SECONDS, _LEAST_SECONDS))


class _Child:
    """The parent's view of the child, which leads a process group with its workers in it."""

    def __init__(self, pid: int, pipe: Connection) -> None:
        self._pid, self._pipe = pid, pipe
        self._drafts: list[Path] = []
        self._ended = False

    def follow(self, seconds: float) -> Ending | Stopped:
        deadline, text, written, excuse = Deadline.after(seconds), None, set[Path](), ""
        while deadline.left:
            match self._receive(deadline):
                case Ending() as ending:
                    self._ended = True
                    return ending
                case _Reached(latest):
                    text = latest
                case _Drafting(draft):
                    self._drafts.append(draft)
                case _Written(path):
                    written.add(path)
                case _HeldUp(reason):
                    excuse = reason
                case _Restart():
                    deadline = Deadline.after(seconds)
                case EOFError():
                    return Stopped("the process that did the work died", text, frozenset(written))
        return Stopped(excuse or "time ran out", text, frozenset(written))

    def interrupt(self, *_: object) -> None:
        """A second Ctrl-C stops everything, as usual."""
        signal.signal(signal.SIGINT, signal.default_int_handler)
        os.kill(self._pid, signal.SIGINT)

    def sweep(self) -> None:
        if self._ended:
            self._wait_for_exit()
        self._signal_group(signal.SIGTERM)  # loky's tracker ignores this, and then removes its semaphores.
        if not self._wait_for_exit():
            self._signal_group(signal.SIGKILL)
            os.kill(self._pid, signal.SIGKILL)  # It may not have its own group yet.
        for draft in self._drafts:
            with suppress(OSError):
                draft.unlink()
        if not self._ended and sys.stderr.isatty():
            print("\r\x1b[K\x1b[?25h", end="", file=sys.stderr, flush=True)  # The progress line hid the cursor.

    def _receive(self, deadline: Deadline) -> object:
        try:
            return self._pipe.recv() if self._pipe.poll(min(deadline.left, 3600)) else None
        except (EOFError, OSError):
            return EOFError()

    def _wait_for_exit(self) -> bool:
        patience = Deadline.after(_EXIT_SECONDS)
        with suppress(ChildProcessError):
            while not os.waitpid(self._pid, os.WNOHANG)[0]:
                if not patience.left:
                    return False
                time.sleep(0.005)
        return True

    def _signal_group(self, number: int) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._pid, number)


def _be_child(
    run: Callable[[], Ending], show: Callable[[object], str], pipe: Connection, scratch: str | None
) -> NoReturn:
    os.setsid()  # Not `setpgid`: a background group may not read the terminal.
    threading.Thread(target=_end_with_parent, args=[pipe, scratch], daemon=True).start()
    if scratch is not None:
        tempfile.tempdir = os.environ["TMPDIR"] = scratch
    # The trackers would call it a leak when they clean up after stopped workers.
    os.environ["PYTHONWARNINGS"] = f"{os.environ.get('PYTHONWARNINGS', '')},ignore:resource_tracker".lstrip(",")
    WATCHER.set(
        Watcher(
            reached=lambda result: pipe.send(_Reached(show(result))),
            drafting=lambda draft: pipe.send(_Drafting(draft)),
            written=lambda path: pipe.send(_Written(path)),
            restart=lambda: pipe.send(_Restart()),
            held_up=lambda reason: pipe.send(_HeldUp(reason)),
        )
    )
    try:
        ending = run()
    except BaseException as fault:
        ending = Ending("", exits.complain(fault))
    sys.stderr.flush()
    pipe.send(ending)
    raise exits.Finished(0)


def _end_with_parent(pipe: Connection, scratch: str | None) -> None:
    pipe.poll(None)  # The parent never writes, so this returns when it is gone.
    if scratch is not None:
        shutil.rmtree(scratch, ignore_errors=True)
    os.killpg(0, signal.SIGTERM)


def _scratch_folder() -> str | None:
    try:
        return tempfile.mkdtemp(prefix="choresmt-")
    except OSError:
        return None  # Most runs need no temporary file.


def _exit_on_signal(number: int, _: object) -> NoReturn:
    raise exits.Finished(128 + number)
