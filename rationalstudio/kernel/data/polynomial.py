"""Bounds: polynomials in x and y up to degree 3, which a bicubic cell holds exactly."""

import math
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np

from .arrays import Array
from .errors import FormulaError
from .formula import Formula, Step
from .table import MAX_MAGNITUDE

MAX_DEGREE = 3
#: Exact coefficients by the powers of x and y.
Terms = dict[tuple[int, int], Fraction]


@dataclass(frozen=True)
class Polynomial:
    """The sum of c (x - x0)^p (y - y0)^q over `terms` (p, q, c), about `origin` (x0, y0)."""

    terms: tuple[tuple[int, int, float], ...]
    origin: tuple[float, float] = (0.0, 0.0)

    @classmethod
    def of(cls, bound: float | str, x: Array | None = None, y: Array | None = None) -> "Polynomial":
        """The bound, expanded about a point near the axes `x` and `y`.

        The expansion is exact before it is rounded, so (x - 1e9)^2 loses nothing on a table near x = 1e9.
        """
        if not isinstance(bound, str):
            return cls(((0, 0, bound),))
        origin = _near(x), _near(y)
        terms = _expand(bound, *origin)
        return cls(tuple((p, q, float(c)) for (p, q), c in sorted(terms.items()) if c), origin)

    @property
    def constant(self) -> float | None:
        """The value, if it is the same everywhere."""
        return None if self.uses(0) or self.uses(1) else sum((c for _, _, c in self.terms), 0.0)

    def uses(self, axis: int) -> bool:
        return any(term[axis] for term in self.terms)

    def __call__(self, x: Array, y: Array, dx: int = 0, dy: int = 0) -> Array:
        x, y = x - self.origin[0], y - self.origin[1]
        total = np.zeros(np.broadcast_shapes(x.shape, y.shape))
        for p, q, c in self.terms:
            if p >= dx and q >= dy:
                total += c * math.perm(p, dx) * math.perm(q, dy) * x ** (p - dx) * y ** (q - dy)
        return total

    def magnitude(self, x: Array, y: Array) -> Array:
        """The sum of the terms' sizes, to which the rounding of a value is proportional."""
        sizes = Polynomial(tuple((p, q, abs(c)) for p, q, c in self.terms))
        return sizes(np.abs(x - self.origin[0]), np.abs(y - self.origin[1]))


def _near(axis: Array | None) -> float:
    """Zero, as people write their formulas, unless the axis is far from it."""
    if axis is None:
        return 0.0
    nearest = float(np.clip(0.0, axis[0], axis[-1]))
    return nearest if abs(nearest) > 16 * (axis[-1] - axis[0]) else 0.0


@lru_cache(maxsize=64)
def _expand(text: str, x0: float, y0: float) -> Terms:
    leaves = {"x": {(1, 0): Fraction(1), (0, 0): Fraction(x0)}, "y": {(0, 1): Fraction(1), (0, 0): Fraction(y0)}}
    stack: list[Terms] = []
    for step in Formula(text).steps:
        if step.arity:
            stack[-step.arity :] = [_combine(step, *stack[-step.arity :])]
        else:
            stack.append(leaves.get(step.name, {(0, 0): Fraction(step.value)}))
        if any(abs(c) > MAX_MAGNITUDE for c in stack[-1].values()):
            raise step.error(f"This gives a number beyond ±{MAX_MAGNITUDE:g}")
    return stack[0]


def _combine(step: Step, left: Terms, right: Terms | None = None) -> Terms:
    operands = [left] if right is None else [left, right]
    if all(set(terms) == {(0, 0)} for terms in operands):
        value = float(step.apply(*(float(terms[0, 0]) for terms in operands)))
        if not math.isfinite(value):
            raise step.error("This has no finite value")
        return {(0, 0): Fraction(value)}
    if step.name == "negate":
        return {powers: -c for powers, c in left.items()}
    if right is None or step.name not in ("+", "-", "*", "/", "^"):
        raise step.error(f"A bound must be a polynomial, so {step.name} cannot take x or y")
    if step.name in "+-":
        sign = 1 if step.name == "+" else -1
        return {powers: left.get(powers, Fraction()) + sign * right.get(powers, Fraction()) for powers in left | right}
    if step.name == "*":
        return _product(step, left, right)
    number = right[0, 0] if set(right) == {(0, 0)} else None
    if step.name == "/":
        if not number:
            raise step.error("A bound must be a polynomial: divide only by a number other than zero")
        return {powers: c / number for powers, c in left.items()}
    if number is None or number < 0 or number.denominator != 1:
        raise step.error("A bound must be a polynomial: the power must be 0, 1, 2 or 3")
    result = {(0, 0): Fraction(1)}
    for _ in range(min(int(number), MAX_DEGREE + 1)):
        result = _product(step, result, left)
    return result


def _product(step: Step, left: Terms, right: Terms) -> Terms:
    result: Terms = defaultdict(Fraction)
    for (p, q), a in left.items():
        for (r, s), b in right.items():
            result[p + r, q + s] += a * b
    if max(map(sum, result)) > MAX_DEGREE:
        raise FormulaError(f"A bound may have degree {MAX_DEGREE} at most", step.position, step.length)
    return dict(result)
