"""Reporting the progress of work that has several stages."""

from ..proof.judge import Progress


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """A `progress` for the stage of the work from `start` to `end`."""
    return lambda done: progress(start + (end - start) * done)


def silent(done: float) -> None:
    """For work that nobody watches."""
