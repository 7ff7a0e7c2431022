"""The ranges of the colours and of z: the automatic ones, and what a drag of the colour bar makes of them."""

import math

import numpy as np

from ..kernel.data.arrays import Array
from .box import Span, unplotted
from .view import Range, View

_SAMPLE = 40_000


def useful_range(values: Array) -> Range | None:
    """The range that is worth showing, or None if that is all of it.

    A power coefficient or an efficiency is of use where it is positive, and may plunge far below 0 elsewhere. Such a
    table gets the range from minus its maximum to its maximum, if all of these hold:

    - the minimum is more than 6 times as far from 0 as the maximum;
    - at least a third of the values are positive;
    - those are no plateau: their quartiles lie more than a fifth of the maximum apart;
    - and no noise: along the last axis, neighbours typically differ by less than a fifth of the maximum.
    """
    stride = math.ceil((values.size / _SAMPLE) ** (1 / values.ndim))
    sample = values[(slice(None, None, stride),) * values.ndim]
    positive, low = sample[sample > 0], float(np.fmin.reduce(sample, None))
    if 3 * len(positive) < np.isfinite(sample).sum() or not -low > 6 * positive.max(initial=0) > 0:
        return None
    high = float(np.fmax.reduce(values, None))
    steps = np.abs(np.diff(np.where(sample > 0, sample, np.nan)))
    steps = steps[np.isfinite(steps)]
    if not len(steps) or not np.median(steps) < high / 5 < np.ptp(np.percentile(positive, [25, 75])):
        return None
    return -high, high


def span_of(ends: Range | None, log: bool) -> Span | None:
    """None if there are no `ends`, or a logarithmic scale has no place for them."""
    return None if ends is None or (log and ends[0] <= 0) else Span.of(ends, log)


def chosen_span(view: View, useful: Range | None, log: bool) -> Span | None:
    """What the colours of the values span, unless that is simply all that is shown."""
    spans = [span for ends in (view.z_range, useful) if (span := span_of(ends, log))]
    return span_of(view.colour_range, log) or min(spans, key=lambda span: span.high - span.low, default=None)


def colour_span(values: Array, view: View, log: bool) -> Span:
    """What the colours of a table with these `values` span."""
    return chosen_span(view, useful_range(values), log) or Span.of(values, log)


def dragged_range(span: Span, grabbed: float, now: float) -> Range:
    """The range in which the value that was `grabbed` on the colour bar lies where the pointer is `now`.

    Both run from -1 at the bar's foot to 1 at its top. Grabbed in the upper or lower third, the bar stretches and its
    other end stays; in the middle it slides. Moved ends are rounded to about a thousandth of the range.
    """
    size, low, high = span.high - span.low, span.low, span.high
    if grabbed > 1 / 3:
        high = low + size * (1 + grabbed) / max(1 + now, 0.04)
    elif grabbed < -1 / 3:
        low = high - size * (1 - grabbed) / max(1 - now, 0.04)
    else:
        low, high = (end + size * (grabbed - now) / 2 for end in (low, high))
    low, high = unplotted([low, high], span.log).tolist()
    if not 1e-12 * abs(high) < high - low < 1e300:
        return ends_of(span)
    digits = [3 - math.ceil(math.log10(min(high - low, end) if span.log else high - low)) for end in (low, high)]
    return round(low, digits[0]), round(high, digits[1])


def ends_of(span: Span) -> Range:
    low, high = unplotted([span.low, span.high], span.log).tolist()
    return low, high
