"""The clipboard's HTML, in which spreadsheets give the exact values that their plain text rounds for display."""

import csv
import datetime as dt
import html
import io
import math
import re

from ...model.numbers import CURRENCIES
from .options import MAX_CELLS

_ROW = re.compile(r"<tr\b", re.IGNORECASE)
_CELL = re.compile(r"""<t[dh]\b((?:[^>"']|"[^"]*"|'[^']*')*+)>""", re.IGNORECASE)
_SPAN = re.compile(r"""\b(row|col)span=["']?([0-9]{1,5})""", re.IGNORECASE)
#: As LibreOffice, Excel and Google Sheets write it. The first uses its locale's decimal mark.
_EXACT = re.compile(r"""\b(?:sdval|x:num)=["']?([^\s"']+)|\bdata-sheets-value=.\{"1": ?3, ?"3": ?([-+0-9.eE]+)[,}]""")
_DATE = re.compile(r"[0-9]+[-/.][0-9]+[-/.][0-9]|[0-9][-/. ]+[^\W\d]{3}.*[0-9]|^[^\W\d]{3,}\.?[-/ ][0-9]|[0-9]/[0-9]")
_DATE_FORMAT = re.compile(r'sdnum="[^"]*(YY|JJ|AA|VV|MMM)')
_CLOCK = re.compile(r"[0-9]:[0-9]{2}")


def exact_text(text: str, markup: str) -> str:
    """The clipboard's plain `text`, with each number as its HTML `markup` gives it, if that has the same cells.

    Every cell of a merged one gets its number. The numbers have a decimal point that no locale can take for a
    thousands mark, percentages and currency keep their signs, and dates and times are in ISO's form.

    >>> exact_text("50%\\t1.000\\n", '<tr><td sdval="0.5034">50%</td><td sdval="1000">1.000</td></tr>')
    '50.34%\\t1000\\n'
    """
    if not (marked := _ROW.split(markup)[1:]):
        return text
    try:
        rows = [row or [""] for row in csv.reader(io.StringIO(text, newline=""), delimiter="\t")]
    except csv.Error:
        return text
    if len(marked) != len(rows):
        return text
    covered: dict[tuple[int, int], str | None] = {}
    for j, (cells, row) in enumerate(zip(rows, marked, strict=False)):
        i = 0
        for attributes in _CELL.findall(row):
            while (j, i) in covered:
                i += 1
            if i >= len(cells):
                break
            if exact := _exact(cells[i], html.unescape(attributes)):
                cells[i] = exact
            if spans := {side.lower(): int(count) for side, count in _SPAN.findall(attributes)}:
                height, width = min(spans.get("row", 1), len(rows) - j), min(spans.get("col", 1), len(cells) - i)
                if len(covered) + height * width > MAX_CELLS // 100:
                    return text
                covered |= {(j + down, i + across): exact for down in range(height) for across in range(width)}
            i += 1
    for (j, i), exact in covered.items():
        if exact and i < len(rows[j]) and not rows[j][i]:
            rows[j][i] = exact
    csv.writer(written := io.StringIO(), delimiter="\t", lineterminator="\n").writerows(rows)
    return written.getvalue()


def _exact(shown: str, attributes: str) -> str | None:
    """The text for a cell's exact value. TRUE and errors have one too, but show no digit."""
    if not (found := _EXACT.search(attributes)) or not (any(map(str.isdigit, shown)) or shown.startswith("##")):
        return None
    try:
        value = float((found[1] or found[2]).replace(",", "."))
        if shown.startswith(("Err:", "#DIV")) or not math.isfinite(value):
            return None
        if _DATE_FORMAT.search(attributes) or (value > 366 and "sdnum" not in attributes and _DATE.search(shown)):
            return (dt.datetime(1899, 12, 30) + dt.timedelta(seconds=round(value * 86400, 3))).isoformat(" ")
    except (ValueError, OverflowError):
        return None
    if _CLOCK.search(shown):
        minutes, seconds = divmod(round(abs(value) * 86400, 3), 60)
        return f"{'-' * (value < 0)}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    percent = shown.rstrip().endswith("%")
    digits = f"{100 * value:.15g}" if percent else repr(value).removesuffix(".0")
    digits += "0" * bool(re.fullmatch(r"-?[1-9][0-9]{0,2}\.[0-9]{3}", digits))
    return next((sign for sign in shown if sign in CURRENCIES), "") + digits + "%" * percent
