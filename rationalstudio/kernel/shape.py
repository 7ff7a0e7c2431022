"""The rules that a surface must keep."""

import math
from dataclasses import dataclass, fields

from .errors import ShapeError, number_text
from .polynomial import Polynomial
from .table import MAX_MAGNITUDE

MONOTONY = ("increasing", "decreasing", "local")
CURVATURE = ("convex", "concave")


@dataclass(frozen=True)
class Shape:
    """Non-strict rules, in any combination.

    `lower` and `upper` are numbers, or polynomials in x and y up to degree 3 as text. `"local"` monotony keeps, in
    each cell, the direction that both its edges share. Curvature holds along every line parallel to its axis, which
    is weaker than joint convexity. `no_overshoot` keeps each cell within its corner values.

    >>> Shape(lower=0, monotone_x="increasing").describe()
    'at least 0, increasing along x'
    """

    lower: float | str | None = None
    upper: float | str | None = None
    monotone_x: str | None = None
    monotone_y: str | None = None
    curvature_x: str | None = None
    curvature_y: str | None = None
    no_overshoot: bool = False

    def __post_init__(self) -> None:
        for rule in ("lower", "upper"):
            object.__setattr__(self, rule, _bound(rule, getattr(self, rule)))
        if isinstance(self.lower, float) and isinstance(self.upper, float) and self.lower > self.upper:
            raise ShapeError(
                f"The lower bound {number_text(self.lower)} is above the upper bound {number_text(self.upper)}."
            )
        for kind, allowed in (("monotone", MONOTONY), ("curvature", CURVATURE)):
            for rule in (f"{kind}_x", f"{kind}_y"):
                if (value := getattr(self, rule)) is not None and value not in allowed:
                    raise ShapeError(f"{rule} must be {', '.join(map(repr, allowed))} or None, not {value!r}.")
        if self.no_overshoot not in (True, False):
            raise ShapeError(f"no_overshoot must be True or False, not {self.no_overshoot!r}.")
        object.__setattr__(self, "no_overshoot", bool(self.no_overshoot))

    @property
    def rules(self) -> tuple[str, ...]:
        """The names of the rules that are set."""
        return tuple(f.name for f in fields(self) if getattr(self, f.name) is not f.default)

    def only(self, *rules: str) -> "Shape":
        """The shape with just these of its rules."""
        return Shape(**{rule: getattr(self, rule) for rule in rules})

    def describe(self, *rules: str, names: tuple[str, ...] = ("x", "y")) -> str:
        """`rules`, or all that are set, in plain words."""
        return ", ".join(self._phrase(rule, names) for rule in rules or self.rules) or "no rules"

    def _phrase(self, rule: str, names: tuple[str, ...]) -> str:
        value = getattr(self, rule)
        if rule in ("lower", "upper"):
            level = value if isinstance(value, str) else number_text(value)
            return f"{'at least' if rule == 'lower' else 'at most'} {level}"
        if rule == "no_overshoot":
            return "no overshoot"
        return f"{'following the data' if value == 'local' else value} along {names[rule.endswith('_y')]}"


def _bound(rule: str, value: float | str | None) -> float | str | None:
    """A number, or the text of a polynomial that really depends on x or y."""
    if value is None:
        return None
    if isinstance(value, str):
        constant = Polynomial.of(value).constant
        return value.strip() if constant is None else constant
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not abs(number) <= MAX_MAGNITUDE:
        raise ShapeError(f"{rule} must be a number within ±{MAX_MAGNITUDE:g}, a formula or None, not {value!r}.")
    return number
