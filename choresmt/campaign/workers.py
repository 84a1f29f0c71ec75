"""Where cubes are solved: in this process, in local worker processes, or on a Dask cluster."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import Future
from typing import Any, TypeVar

from choresmt.model.errors import InputError, shown

Result = TypeVar("Result")
_GRACE_SECONDS = 0.3
_GROWTH = "LOKY_MAX_MEMORY_LEAK_SIZE"
"""loky replaces a worker that has grown by this many bytes. A large formula outgrows its default, and is then lost."""


class Workers:
    """Local processes start only once there is more than one cube, and one is large or the run has lasted a moment."""

    def __init__(self, jobs: int | None, cluster: str | None) -> None:
        if jobs is not None and (type(jobs) is not int or not 1 <= jobs <= 1024):
            raise InputError(f"jobs: expected a count from 1 to 1024, got {shown(jobs)}")
        self._jobs, self._started = jobs, time.monotonic()
        self._pool: Any = None
        self._client = None if cluster is None else _connect(cluster)
        self._executor = self._client and self._client.get_executor(pure=False)

    @property
    def capacity(self) -> int:
        """How many cubes to have under way."""
        if self._client is not None:
            return 2 * max(1, len(self._client.nthreads()))
        return 1 if self._pool is None else 2 * self._local_jobs()

    def submit(self, task: Callable[[], Result], *, alone: bool, large: bool = False) -> "Future[Result]":
        """A `large` task does not wait for the run to have lasted: in this process it would hold up all the others."""
        future: Future[Result] = Future()
        if self._executor is not None:
            return self._executor.submit(task)  # type: ignore[no-any-return]
        may_be_quick = not large and time.monotonic() < self._started + _GRACE_SECONDS
        if self._pool is None and (alone or may_be_quick or self._local_jobs() == 1):
            future.set_result(task())
            return future
        from loky import BrokenProcessPool, ProcessPoolExecutor

        if self._pool is None:
            growth = {_GROWTH: os.environ.get(_GROWTH, "2e9")}
            self._pool = ProcessPoolExecutor(
                self._local_jobs(), initializer=_follow, initargs=(os.getpid(),), env=growth
            )
        try:
            return self._pool.submit(task)  # type: ignore[no-any-return]
        except BrokenProcessPool:
            self.abandon()
            return self.submit(task, alone=False, large=large)

    def _local_jobs(self) -> int:
        if self._jobs is None:
            from loky import cpu_count

            self._jobs = int(cpu_count())
        return self._jobs

    def abandon(self, running: "Iterable[Future[Any]]" = ()) -> None:
        """Stop the work under way. A cluster finishes the cubes that it has started."""
        for future in running if self._client is not None else ():
            future.cancel()
        if self._pool is not None:
            self._pool.shutdown(kill_workers=True)
            self._pool = None

    def close(self) -> None:
        self.abandon()
        if self._client is not None:
            self._client.close()


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("cluster: Dask is not installed; install it with `pip install distributed`") from None
    if not address.strip():
        raise InputError("cluster: expected a scheduler's address, such as tcp://127.0.0.1:8786")
    try:
        return Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cluster: cannot reach a scheduler at {address}: {error}") from None


def _follow(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.3)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
