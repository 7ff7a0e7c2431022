"""Round values for the ticks of an axis, each with its text. Every function returns at most about `most`."""

import math

import numpy as np

from ..kernel.data.times import as_coordinates, date_text

Ticks = list[tuple[float, str]]
#: Seconds in the units of time whose long axes are labelled as a clock is.
CLOCK_UNITS = {"seconds": 1, "minutes": 60}
#: Steps of the calendar: NumPy's code, its length in seconds, and the multiples that are round.
_CALENDAR = (
    ("ms", 1e-3, (1, 2, 5, 10, 20, 50, 100, 200, 500)),
    ("s", 1, (1, 2, 5, 10, 15, 30)),
    ("m", 60, (1, 2, 5, 10, 15, 30)),
    ("h", 3600, (1, 2, 3, 6, 12)),
    ("D", 86_400, (1, 2, 7, 14)),
    ("M", 2_629_800, (1, 2, 3, 6)),
    ("Y", 31_557_600, (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 10_000, 100_000)),
)


def even_ticks(low: float, high: float, most: int, period: float = 0.0) -> Ticks:
    """Multiples of 1, 2 or 5 times a power of ten; or of a part of a `period` such as 24 or 360, where one suits."""
    power = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(k * power for k in (1, 2, 5, 10) if (high - low) / (k * power) <= most)
    parts = [period / n for n in (24, 12, 8, 4, 2) if period % 12 == 0 and period % n == 0]
    step = next((part for part in parts if most / 3 <= (high - low) / (part or math.inf) <= most), step)
    digits = min(max(6, 2 + int(math.log10(max(abs(low), abs(high)) / step))), 16)
    return [(value, _text(value, digits)) for value in _multiples(low, high, step)]


def decade_ticks(low: float, high: float, most: int) -> Ticks:
    """For a logarithmic axis from 10^low to 10^high."""
    leading = (1, 2, 5) if 3 * (high - low) <= most else (1,)
    stride = math.ceil((high - low) / most)
    powers = [power for power in range(math.floor(low), math.ceil(high) + 1) if power % stride == 0]
    return [(value, _text(value)) for value in (k * 10.0**power for power in powers for k in leading)]


def clock_ticks(low: float, high: float, most: int, unit: str) -> Ticks:
    """Hours and minutes, and seconds if need be, for an axis in one of `CLOCK_UNITS`."""
    size = CLOCK_UNITS[unit]
    steps = [length * k for _, length, multiples in _CALENDAR[1:] for k in multiples]
    step = next((step for step in steps if (high - low) * size / step <= most), steps[-1])
    ticks = []
    for seconds in _multiples(low * size, high * size, step):
        minutes, rest = divmod(abs(round(seconds)), 60)
        text = f"{'-' * (seconds < 0)}{minutes // 60}:{minutes % 60:02}" + f":{rest:02}" * (step < 60)
        ticks.append((seconds / size, text))
    return ticks


def date_ticks(low: float, high: float, most: int, unit: str) -> Ticks:
    """Round dates or times of day, for a `unit` such as "days since 2024-01-01". None if the ends are no dates.

    Where the steps are less than a day, midnight has its date, and so has the first tick if no midnight is near.
    """
    if not all(texts := [date_text(end, unit) for end in (low, high)]):
        return []
    first, last = (np.datetime64(text.replace(" ", "T"), "ms") for text in texts)
    seconds = (last - first) / np.timedelta64(1, "s")
    code, step = next((c, k) for c, length, multiples in _CALENDAR for k in multiples if seconds / (k * length) <= most)
    start, end = (int(date.astype(f"M8[{code}]").astype(np.int64)) for date in (first, last))
    # NumPy counts from Thursday, 1 January 1970. Weeks are to begin on Mondays, and centuries on round years.
    origin = {"D": 4, "Y": 30}.get(code, 0)
    dates = np.arange(start - (start - origin) % step, end + 1, step).astype(f"M8[{code}]")
    dates = dates[dates.astype("M8[ms]") >= first]
    texts = [str(text) for text in np.datetime_as_string(dates.astype("M8[m]") if code == "h" else dates)]
    if code not in "DMY":
        days, _, times = zip(*(text.partition("T") for text in texts), strict=True) if texts else ((), (), ())
        texts = [time if time.strip("0:.") else day for day, time in zip(days, times, strict=True)]
        if texts and texts == list(times):
            texts[0] = f"{days[0]} {times[0]}"
    return list(zip(as_coordinates(dates.astype("M8[ms]"), unit).tolist(), texts, strict=True))


def _text(value: float, digits: int = 6) -> str:
    """With an exponent as short as can be: 1e6 and 1e-5."""
    number, _, exponent = f"{value:.{digits}g}".partition("e")
    return f"{number}e{int(exponent)}" if exponent else number


def _multiples(low: float, high: float, step: float) -> list[float]:
    return [k * step for k in range(math.floor(low / step), math.ceil(high / step) + 1)]
