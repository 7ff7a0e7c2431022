"""Surfaces fitted to measured points: penalised least squares on a tensor cubic B-spline, under a shape."""

from .fitting import FitWarning, fit, fittable
from .propose import detect_fit_shape
from .result import Fit

__all__ = ["Fit", "FitWarning", "detect_fit_shape", "fit", "fittable"]
