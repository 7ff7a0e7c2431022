"""Zip files, which hold workbooks and NumPy arrays, and can unpack to far more than their size."""

import contextlib
import io
import zipfile
from collections.abc import Iterator

from ...kernel.data.errors import TableError
from ...kernel.proof.judge import Progress
from .options import MAX_UNPACKED

_MAX_RATIO = 200
#: Up to here any packing ratio is harmless, and a table of zeros has a high one.
_SMALL = 100_000_000


class Interrupted(BaseException):
    """Carries what a progress callback raised past the handlers for damaged files."""


@contextlib.contextmanager
def parsing(what: str, progress: Progress) -> Iterator[Progress]:
    """Libraries raise all kinds of errors on damaged files. Report them as such, but let a cancellation through."""

    def report(done: float) -> None:
        try:
            progress(done)
        except Exception as error:
            raise Interrupted(error) from None

    try:
        yield report
    except Interrupted as stop:
        raise stop.args[0] from None
    except (TableError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in a Rust library is no Exception.
        raise TableError(f"The {what} is damaged or of an unknown kind: {str(error)[:200]}.") from error


def open_archive(data: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    check_unpacked(sum(entry.file_size for entry in archive.infolist()), len(data))
    if any(entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for entry in archive.infolist()):
        raise TableError("The file is packed in a way that workbooks and NumPy files are not.")
    return archive


def check_unpacked(size: int, packed: int) -> None:
    if size > (limit := min(MAX_UNPACKED, max(_SMALL, _MAX_RATIO * packed))):
        raise TableError(
            f"The file would unpack to {size / 1e6:,.0f} MB or more; the limit for one of its size is "
            f"{limit / 1e6:,.0f} MB."
        )


def pieces(archive: zipfile.ZipFile, name: str) -> Iterator[tuple[bytes, float]]:
    """A member's bytes, a little at a time, with the fraction read."""
    size, done = archive.getinfo(name).file_size, 0
    with archive.open(name) as member:
        while piece := member.read(2**18):
            done += len(piece)
            yield piece, done / size
