"""The `rationalstudio` command. Qt is imported only for the window and for pictures."""

import contextlib
import io
import os
import sys
from collections.abc import Sequence

from .arguments import parse
from .commands import BAD_INPUT, check, export, say

_INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. Returns 0 if the shape is proven, 1 if it is not, and 2 for bad input."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        args = parse(sys.argv[1:] if argv is None else argv)
    except SystemExit as stop:
        return int(stop.code or 0)
    if args.command is None:
        from .. import app

        return app.self_test() if args.self_test else app.run(args.file)
    try:
        code = check(args) if args.command == "check" else export(args)
        with contextlib.suppress(AttributeError):  # A windowed program has no standard output.
            sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BAD_INPUT
    except (ValueError, OSError, MemoryError) as error:
        say(f"error: {str(error) or 'There is not enough memory.'}")
        return BAD_INPUT
    except KeyboardInterrupt:
        say("Interrupted.")
        return _INTERRUPTED
    return code
