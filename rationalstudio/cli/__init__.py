"""The `rationalstudio` command. Qt is imported only for the window and for pictures."""

import contextlib
import io
import os
import sys
from collections.abc import Sequence

from .arguments import parse
from .asking import ask, invert
from .checking import check
from .console import BAD_INPUT, INTERRUPTED, PIPE_CLOSED, TERMINATED, Terminated, say
from .exporting import export

_COMMANDS = {"check": check, "export": export, "ask": ask, "invert": invert}


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. Returns 0 if the shape is proven, 1 if it is not, and 2 for bad input."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        code = _run(sys.argv[1:] if argv is None else argv)
    except BrokenPipeError:
        code = PIPE_CLOSED
    # A windowed program has no streams. What a failed one still holds would fail again, loudly, on exit.
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError as error:
            code = PIPE_CLOSED if isinstance(error, BrokenPipeError) else BAD_INPUT
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    return code


def _run(argv: Sequence[str]) -> int:
    try:
        args = parse(argv)
    except SystemExit as stop:
        return int(stop.code or 0)
    if args.command is None:
        from .. import app

        return app.self_test() if args.self_test else app.run(args.file)
    try:
        code = _COMMANDS[args.command](args)
        with contextlib.suppress(AttributeError):
            sys.stdout.flush()
    except BrokenPipeError:
        raise
    except (ValueError, OSError, MemoryError) as error:
        say(f"error: {str(error) or 'There is not enough memory.'}")
        return BAD_INPUT
    except KeyboardInterrupt:
        say("Interrupted.")
        return INTERRUPTED
    except Terminated:
        return TERMINATED
    return code
