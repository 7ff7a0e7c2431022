"""Freezing with PyInstaller, for Linux and macOS."""

import os
import sys
from pathlib import Path

from common import ASSETS, run
from imports import modules


def freeze(work: Path) -> Path:
    """Turn the packages in `work`/site into a program. Returns the folder that holds it."""
    # PyInstaller sees no import by name, and none that a compiled module makes, as SciPy's and Clarabel's do.
    whole = [name for package in ("rationalstudio", "scipy") for name in modules(work / "site" / package)]
    (work / "modules.txt").write_text("\n".join(whole))
    options = ["--log-level=WARN", "--distpath", work / "frozen", "--workpath", work / "pyinstaller"]
    env = {**os.environ, "PYTHONPATH": str(work / "site"), "QT_API": "pyside6", "PYQTGRAPH_QT_LIB": "PySide6"}
    run(sys.executable, "-m", "PyInstaller", *options, ASSETS / "rationalstudio.spec", "--", work, env=env)
    return work / "frozen"
