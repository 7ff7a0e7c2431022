"""The rational edge: a cubic over a quadratic, written as its chord plus a bulge.

With end values f0 and f1, D = f1 - f0, end slopes times the length m0 and m1, weights u, v > 0 and tension τ >= 0,

    R(t) = (1-t) f0 + t f1 + t (1-t) [u (1-t) p - v t r] / q(t)
    q(t) = u (1-t)² + τ t (1-t) + v t²,    p = m0 - D,    r = m1 - D.

u = v = 1 and τ = 2 give the cubic Hermite, and the edge tends to its chord as τ grows. This is equation (8) of
Qin, Qin and Xu (2016), rearranged so that no term carries the values' offset.
"""

from typing import NamedTuple

import numpy as np

from ..data.arrays import Array

Value = Array | float
CUBIC_TENSION = 2.0


class Weights(NamedTuple):
    """The coefficients of q."""

    u: Value = 1.0
    tension: Value = CUBIC_TENSION
    v: Value = 1.0


def bulge_terms(p: Value, r: Value, weights: Weights, order: int) -> list[Value]:
    """Coefficients c_k such that the bulge's derivative of `order` is Σ c_k t^k (1-t)^(n-k) / q^(order+1)."""
    u, tension, v = weights
    up, vr = u * p, v * r
    if order == 0:
        return [0.0, up, -vr, 0.0]
    if order == 1:
        return [u * up, -2 * u * vr, -(tension + v) * up - (tension + u) * vr, -2 * v * up, v * vr]
    return [-2 * u * u * (tension * p + vr), -6 * u * v * up, 6 * u * v * vr, 2 * v * v * (tension * r + up)]


def bulge(t: Array, p: Value, r: Value, weights: Weights, order: int = 0) -> Array:
    """The edge less its chord, or a derivative of that with respect to t."""
    u, tension, v = weights
    s = 1 - t
    ts = t * s
    q = u * (s * s) + tension * ts + v * (t * t)
    if order == 0:
        return ts * ((u * s) * p - (v * t) * r) / q
    terms = bulge_terms(p, r, weights, order)
    total, power = terms[0] * s, t
    for term in terms[1:-1]:
        total = (total + term * power) * s
        power = power * t
    return (total + terms[-1] * power) / (q * q if order == 1 else q * q * q)


def between(f0: Array, f1: Array, t: Array, extra: Value, order: int = 0) -> Array:
    """f0 + (t + extra) (f1 - f0), or its derivative given that of `extra`.

    Values are measured from the nearer end, so both ends and any plateau come out exactly.
    """
    rise = f1 - f0
    if order:
        return (extra + (order == 1)) * rise
    far = t > 0.5
    return np.where(far, f1, f0) + (t - far + extra) * rise


class Blend(NamedTuple):
    """The cubic Hermite blending functions at t, or their derivatives.

    `slopes` are the edges with one unit end slope (G0, G1). The edge from 0 to 1 with level ends is t + `bend`.
    """

    slopes: tuple[Array, Array]
    bend: Array

    @classmethod
    def at(cls, t: Array, order: int) -> "Blend":
        s = 1 - t
        if order == 0:
            first, last = (hump := t * s) * s, hump * -t
        else:
            first, last = (s * (s - 2 * t), t * (t - 2 * s)) if order == 1 else (2 * t - 4 * s, 4 * t - 2 * s)
        return cls((first, last), -(first + last))
