"""Checks on the fields of settings, which may come from a file that was edited by hand."""

import numpy as np


def one_of(owner: object, **choices: tuple[str, ...]) -> None:
    for name, allowed in choices.items():
        if getattr(owner, name) not in allowed:
            raise ValueError(f"{name} must be one of {', '.join(allowed)}, not {getattr(owner, name)!r}.")


def within(owner: object, **ranges: tuple[float, float]) -> None:
    for name, (low, high) in ranges.items():
        if not np.all((low <= np.asarray(value := getattr(owner, name))) & (np.asarray(value) <= high)):
            raise ValueError(f"{name} must lie between {low:g} and {high:g}, not {value!r}.")
