"""The parts of the window that bring their own docks, actions and sheet pages. Each has a function that installs it."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from . import views
from .commands import questions
from .points import commands as points

if TYPE_CHECKING:
    from .main_window import MainWindow

PARTS: list[Callable[["MainWindow"], None]] = [views.install, points.install, questions.install]
