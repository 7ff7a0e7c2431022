"""ESRI ASCII grids (.asc). The first row is the top, and a value belongs to the centre of its cell."""

import re

import numpy as np

from ...kernel.data.errors import TableError
from ...kernel.data.table import Table, check_size
from ...kernel.proof.judge import Progress
from .sheet import Sheet
from .stream import header_count, header_number, read_numbers

_KEYS = "ncols|nrows|[xy]ll(?:corner|center|centre)|cellsize|dx|dy|[xy]dim|nodata_value|nodata"
_ENTRY = re.compile(rf"(?:\s|#.*\n)*+({_KEYS})[ \t]+(\S+)", re.IGNORECASE)


def is_esri(text: str) -> bool:
    return bool(_ENTRY.match(text)) and bool(re.search(r"\bn(cols|rows)[ \t]+[0-9]", text[:4000], re.IGNORECASE))


def read_esri(text: str, progress: Progress) -> list[Sheet]:
    header, start = {}, 0
    while entry := _ENTRY.match(text, start):
        header[entry[1].lower().replace("centre", "center")], start = entry[2], entry.end()

    def first(*keys: str) -> tuple[str, str]:
        for key in keys:
            if key in header:
                return header[key], key
        raise TableError(f"The header of this ESRI grid lacks {' or '.join(keys[:2])}.")

    counts = header_count(*first("ncols")), header_count(*first("nrows"))
    check_size(counts[0] * counts[1])
    axes = []
    for name, count in zip("xy", counts, strict=True):
        if (step := header_number(*first("cellsize", f"d{name}", f"{name}dim"))) <= 0:
            raise TableError("In the header, the cell size must be above 0.")
        word, key = first(f"{name}llcorner", f"{name}llcenter")
        axes.append(header_number(word, key) + step * (np.arange(count) + 0.5 * key.endswith("corner")))
    z = read_numbers(text, start, len(text), counts[0] * counts[1], progress).reshape(counts[::-1])
    if (blank := header.get("nodata_value", header.get("nodata", "-9999"))).lower().lstrip("-") not in ("nan", "null"):
        level = float(blank) if blank.lower().lstrip("+-") == "inf" else _blank(blank)
        # The lowest 32-bit number is a usual mark, and programs print it with different digits in header and data.
        z[np.isclose(z, level, rtol=1e-5 * (abs(level) > 1e30), atol=0)] = np.nan
    return [Sheet.of_table(Table(axes[0], axes[1], z[::-1]), source="the ESRI grid")]


def _blank(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        return header_number(word, "nodata_value")
