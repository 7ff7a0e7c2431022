"""Threads that are safe beside Qt.

Python collects reference cycles in whichever thread happens to allocate, but a Qt object must be destroyed in its own.
So automatic collection waits while a job runs in another thread, and carries on as soon as none does.
"""

import gc
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cache
from typing import Any, TypeVar

from PySide6.QtCore import QTimer

T = TypeVar("T")


class _Pause(QTimer):
    """Lives in the UI thread, which alone starts jobs and turns the collector back on."""

    def __init__(self) -> None:
        super().__init__(interval=100)
        self.jobs: list[Future[Any]] = []
        self._was_on = False
        self.timeout.connect(self._look)

    def begin(self) -> None:
        if not self.isActive():
            self._was_on = gc.isenabled()
            gc.disable()
            self.start()

    def _look(self) -> None:
        """It ends one look after the last job, by when that job's thread is at rest."""
        if not self.jobs:
            self.stop()
            if self._was_on:
                gc.enable()
        elif self._was_on and (counts := gc.get_count())[0] > gc.get_threshold()[0]:
            gc.collect(int(counts[1] > gc.get_threshold()[1]))  # A long drag would otherwise heap up garbage.
        self.jobs = [job for job in self.jobs if not job.done()]


@cache
def _pause() -> _Pause:
    return _Pause()


def put_off_collection() -> None:
    """Collect no garbage until the event loop runs."""
    _pause().begin()


class Background:
    """One thread that does its jobs in turn. Use it from the UI thread only."""

    def __init__(self, name: str) -> None:
        self._pool = ThreadPoolExecutor(1, name)

    def submit(self, job: Callable[..., T], *arguments: object) -> Future[T]:
        _pause().begin()
        _pause().jobs.append(future := self._pool.submit(job, *arguments))
        return future

    def close(self) -> None:
        """Drop the jobs that have not begun, and wait for the thread to end."""
        _pause().begin()
        self._pool.shutdown(cancel_futures=True)


def done_within(job: Future[Any], seconds: float) -> bool:
    return not wait([job], seconds).not_done
