"""Changing a table that contradicts its shape."""

from .allowed import allowed_range
from .nearest import mend

__all__ = ["allowed_range", "mend"]
