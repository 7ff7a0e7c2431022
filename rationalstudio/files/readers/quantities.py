"""The numbers in some cells, with the unit that the way they are written gives them."""

import re
from typing import NoReturn

import numpy as np

from ...kernel.data.arrays import Array, Index
from ...kernel.data.table import MAX_MAGNITUDE
from ...model.dates import CLOCK, DATE, DAY, DURATION, MONTH, compact_days
from .data import Quantity
from .labels import NO_LABEL, Label
from .options import CellError, listed, spelled
from .sheet import MONEY, NUMBER, PERCENT, TEXT, TIMES, Sheet

ADVICE = f"Correct the file, or leave that part out with {spelled('cells')}."
_PERCENT = re.compile(r"(\bin |[,/] ?)?(%|\b(per ?cent|pct)$)", re.IGNORECASE)


def numbers(sheet: Sheet, rows: Index, columns: Index, needed: str = "") -> Array:
    """The cells' values. Text is refused, and so is a gap where a number is `needed`."""
    where = np.ix_(rows, columns)
    kinds, values = sheet.kinds[where], sheet.values[where]
    if (bad := (kinds != NUMBER if needed else kinds == TEXT) | (np.abs(values) > MAX_MAGNITUDE)).any():
        j, i = np.unravel_index(bad.argmax(), bad.shape)
        refuse(sheet, int(rows[j]), int(columns[i]), needed)
    return values


def refuse(sheet: Sheet, row: int, column: int, needed: str) -> NoReturn:
    text, kind, advice = sheet.text(row, column)[:40], sheet.kinds[row, column], ADVICE
    if kind == NUMBER:
        fault = f"{text} is too large; values must lie within ±{MAX_MAGNITUDE:g}."
    elif kind != TEXT:
        fault = f"{needed} is missing."
    elif re.fullmatch(r"[-+]?[0-9]+[.,][0-9]{3}", text):
        fault, advice = f"“{text}” could have decimals or thousands.", f"Set {spelled('decimal')}."
    elif re.match(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{2}", text):
        fault = f"“{text}” is not a number, nor a date that exists."
    elif text.lower() in ("true", "false"):
        fault = f"“{text}” is not a number. Write 1 or 0."
    else:
        fault = f"“{text}” is not a number."
    raise CellError(f"{sheet.place(row, column)}: {fault}", advice)


def quantity(
    sheet: Sheet, rows: Index, columns: Index, label: Label = NO_LABEL, needed: str = "", notes: list[str] | None = None
) -> Quantity:
    """The cells as in `numbers`, but dates and durations as such. Guesses are added to `notes`."""
    values, (name, unit), notes = numbers(sheet, rows, columns, needed), label, [] if notes is None else notes
    if sheet.forms is None or not (forms := sheet.forms[np.ix_(rows, columns)]).any():
        if needed and np.isfinite(compact_days(values.flat[:100])).all():
            notes.append(f"{values.flat[0]:.0f} was read as a number. If it is a date, set dates to ymd (year first).")
        return Quantity(values, name, unit)
    known = ~np.isnan(values)
    found = set(np.flatnonzero(np.bincount(forms[known])).tolist())

    def first(form: int) -> tuple[int, int]:
        j, i = np.argwhere(known & (forms == form))[0]
        return rows[j], columns[i]

    if found & set(TIMES):
        if len(found) > 1 and found != {DURATION, CLOCK}:
            odd = min(found, key=lambda form: (int((forms[known] == form).sum()), -form))
            cell, other = first(odd), first(max(found - {odd}))
            unlike = f"“{sheet.text(*cell)}” is not of one kind with “{sheet.text(*other)}”"
            raise CellError(f"{sheet.place(*cell)}: {unlike}, since dates, times and numbers cannot be mixed.", ADVICE)
        if found == {MONTH}:
            return Quantity(values, name, unit)
        if found == {DATE} and sheet.doubt:
            raise sheet.doubt
        if found == {CLOCK} and re.fullmatch(r"m+(in)?:s+(ec)?", unit.lower()):
            values = values / 60
        elif found == {CLOCK} and not re.fullmatch(r"h+:m+(in)?", unit.lower()):
            notes.append(f"Times such as “{sheet.text(*first(CLOCK))}” were read as hours and minutes.")
        if found != {DATE} and needed:
            values = _past_midnight(values, notes)
        if np.nanmax(np.abs(values)) > 9e12:
            raise CellError(f"{sheet.place(*first(min(found)))}: the times span more than 280,000 years.", ADVICE)
        return Quantity(np.round(values * 1e6).astype("M8[us]" if found == {DATE} else "m8[us]"), name, unit)
    if PERCENT in found:
        if len(found) > 1 and values[known & (forms != PERCENT)].any():
            cell = first(PERCENT)
            notes.append(f"{sheet.place(*cell)} is a percentage among plain numbers: it is {sheet.text(*cell)}.")
        name, unit = _PERCENT.sub("", name).strip() or name, _PERCENT.sub("", unit).strip()
    if len(currencies := [sheet.currencies[form - MONEY] for form in sorted(found) if form >= MONEY]) > 1:
        notes.append(f"Amounts in {listed(currencies)} were read as they stand, without conversion.")
    return Quantity(values, name, unit or (currencies[0] if len(currencies) == 1 else ""))


def _past_midnight(seconds: Array, notes: list[str]) -> Array:
    """Times of day that rise, pass midnight once and end no later than they began run on into the next day."""
    steps = np.diff(line := seconds.reshape(-1))
    if (steps <= 0).sum() != 1 or not (steps.min() < -DAY / 2 and 0 <= line[-1] <= line[0] and line.max() < DAY):
        return seconds
    notes.append("The times pass midnight, and were counted on into the next day.")
    return (line + DAY * (np.arange(len(line)) > steps.argmin())).reshape(seconds.shape)
