"""From bytes to text with plain line ends."""

import codecs
import re

from ...kernel.data.errors import TableError
from .options import spelled

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 2**16
_CODE_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "big5", "koi8_r", "euc_jp"]


def decode(data: bytes, encoding: str | None) -> tuple[str, str]:
    """The text, in `encoding` or else in the one that the bytes suggest, and the code page if that is a guess."""
    chosen, guess = encoding or _wide(data), ""
    try:
        text = data.decode(chosen or "utf-8")
    except LookupError:
        raise TableError(f"The encoding {encoding!r} is unknown. Try utf-8, utf-16 or cp1252.") from None
    except ValueError as error:
        if chosen:
            where = f" at byte {error.start + 1:,}" if isinstance(error, UnicodeDecodeError) else ""
            raise TableError(f"The file is not {chosen} text{where}. Set {spelled('encoding')}.") from None
        data = data.removeprefix(codecs.BOM_UTF8)
        text = data.decode(guess := _code_page(data), "replace")
    if "\0" in text[:_SAMPLE].rstrip("\0"):
        raise TableError(
            "The file is neither text nor a workbook, NumPy or MATLAB file, so no table can be read from it."
        )
    return text, guess


def with_plain_ends(text: str) -> str:
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _wide(data: bytes) -> str | None:
    """UTF-16 or UTF-32, by a byte-order mark or by the zero in every other byte."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    for encoding, start in (("utf-16-le", 1), ("utf-16-be", 0)):
        high, low = data[start:400:2], data[1 - start : 400 : 2]
        if high.count(0) > 0.6 * len(high) and 0 not in low:
            return encoding
    return None


def _code_page(data: bytes) -> str:
    """A guess, which can change names but no number. Lone accents and signs are taken as Western."""
    lines = [line for line in data[:_SAMPLE].splitlines() if not line.isascii()]
    if re.search(rb"[\x80-\xff]{3}", sample := b"\n".join(lines)):
        from charset_normalizer import from_bytes

        if best := from_bytes(sample, cp_isolation=[*_CODE_PAGES, "cp1252"]).best():
            return best.encoding
    return "cp1252"
