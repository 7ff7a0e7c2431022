"""What the commands say beside their output, and how they end."""

import contextlib
import shutil
import signal
import sys
import threading
import time
from collections.abc import Iterator

from ..files.writers.request import one_line
from ..kernel.proof.judge import Progress

PROVEN, NOT_PROVEN, BAD_INPUT = 0, 1, 2
#: As a shell reports a program that SIGINT, SIGPIPE or SIGTERM ended.
INTERRUPTED, PIPE_CLOSED, TERMINATED = 130, 141, 143
#: In seconds: before a bar shows, and between redrawings.
_PATIENCE, _PAUSE = 0.5, 0.1
_BAR = 20


class Terminated(BaseException):
    """SIGTERM arrived while a file was being written."""


def say(*messages: str | None) -> None:
    """Lines for the user that are no part of the output. Empty ones are passed over."""
    for message in filter(None, messages if sys.stderr else ()):
        print(one_line(message), file=sys.stderr)


@contextlib.contextmanager
def progress(title: str) -> Iterator[Progress]:
    """Shows a bar on standard error if that is a terminal and the work takes a while, and wipes it afterwards."""
    due, width = time.monotonic() + _PATIENCE, 0
    watched = bool(sys.stderr) and sys.stderr.isatty()

    def show(done: float) -> None:
        nonlocal due, width
        if watched and time.monotonic() >= due:
            bar = f" [{'#' * round(_BAR * done):{_BAR}}] {done:4.0%}"
            line = one_line(title)[: max(shutil.get_terminal_size().columns - len(bar) - 1, 0)] + bar
            print(f"\r{line}", end="", file=sys.stderr, flush=True)
            due, width = time.monotonic() + _PAUSE, len(line)

    try:
        yield show
    finally:
        if width:
            print(f"\r{' ' * width}\r", end="", file=sys.stderr, flush=True)


@contextlib.contextmanager
def tidy_termination() -> Iterator[None]:
    """Let SIGTERM raise `Terminated`, so that a draft is removed. At other times it ends the program at once."""

    def stop(*_: object) -> None:
        raise Terminated

    ours = threading.current_thread() is threading.main_thread() and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
    if ours:
        signal.signal(signal.SIGTERM, stop)
    try:
        yield
    finally:
        if ours:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
