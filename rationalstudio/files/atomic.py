"""Writing a file so that a crash or a full disk leaves the old one whole."""

import contextlib
import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

_CAUSES = {
    errno.ENOSPC: "the disk is full",
    errno.EDQUOT: "your disk quota is used up",
    errno.EFBIG: "the file is larger than this disk allows",
    errno.EACCES: "the file or its folder is read-only, or another program has it open",
    errno.EPERM: "the file or its folder is read-only",
    errno.EROFS: "the disk is read-only",
    errno.ENOENT: "the folder does not exist",
    errno.EISDIR: "that is the name of a folder",
}


class WriteError(OSError):
    """A file could not be written. The message says which and why; an existing file is unchanged."""


@contextlib.contextmanager
def atomic_write(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A file beside `path` that takes its place, with its permissions, only once the block has finished."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name[:60]}.{secrets.token_hex(4)}.tmp")
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        with open(draft, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(OSError):
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        cause = _CAUSES.get(error.errno or 0) or error.strerror or str(error)
        safe = " The existing file is unchanged." if os.path.isfile(target) else ""
        raise WriteError(f"Could not write {os.fspath(path)}: {cause}.{safe}") from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
