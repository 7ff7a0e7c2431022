"""Numbers that follow one another whatever the line breaks, as in the grid formats."""

import re

import numpy as np

from ...kernel.data.arrays import Array
from ...kernel.data.errors import TableError
from ...kernel.proof.judge import Progress
from .delimited import batches
from .marks import Marks
from .sheet import TEXT


def read_numbers(text: str, start: int, stop: int, count: int, progress: Progress, listed: bool = False) -> Array:
    """Exactly `count` numbers from `text[start:stop]`. Lines of words may follow them.

    If they are `listed`, commas and semicolons separate them and # starts a comment. Otherwise a comma is decimal.
    """
    if count > stop - start:
        raise TableError(f"The header promises {count:,} values, but the file is too short for them.")
    values, done, marks = np.empty(count), 0, Marks()
    for batch, fraction in batches(text, start, stop):
        clean = re.sub(r"#.*|[,;]", " ", batch) if listed else batch.replace(",", ".")
        words, trailer = clean.split(), False
        try:
            part = list(map(float, words))
        except ValueError:
            part = []
            for word, (kind, value) in zip(words, map(marks.read, words), strict=True):
                if trailer := kind == TEXT:
                    if done + len(part) < count:
                        line = text.count("\n", 0, start) + clean.count("\n", 0, _start_of(word, clean)) + 1
                        raise TableError(f"Line {line}: “{word[:40]}” is not a number.") from None
                    break
                part.append(value)
        if done + len(part) > count:
            raise TableError(f"The header promises {count:,} values, but there are more.")
        values[done : done + len(part)] = part
        done, start = done + len(part), start + len(batch) + 1
        progress(fraction)
        if trailer:
            break
    if done < count:
        raise TableError(f"The header promises {count:,} values, but they end after {done:,}.")
    return values


def _start_of(word: str, text: str) -> int:
    return next(found.start() for found in re.finditer(r"\S+", text) if found[0] == word)


def header_number(word: str, what: str) -> float:
    kind, value = Marks().read(word.replace(",", "."))
    if kind == TEXT or np.isnan(value):
        raise TableError(f"In the header, {what} is “{word[:40]}”, which is not a number.")
    return value


def header_count(word: str, what: str) -> int:
    if (value := header_number(word, what)) < 1 or not value.is_integer():
        raise TableError(f"In the header, {what} is {word[:40]}; it must be a whole number above 0.")
    return int(value)
