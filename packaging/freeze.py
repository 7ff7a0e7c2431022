"""Freezing with PyInstaller, for Linux and macOS."""

import os
import sys
from pathlib import Path

from common import ASSETS, run


def freeze(work: Path) -> Path:
    """Turn the packages in `work`/site into a program. Returns the folder that holds it."""
    options = ["--log-level=WARN", "--distpath", work / "frozen", "--workpath", work / "pyinstaller"]
    env = {**os.environ, "PYTHONPATH": str(work / "site"), "QT_API": "pyside6", "PYQTGRAPH_QT_LIB": "PySide6"}
    run(sys.executable, "-m", "PyInstaller", *options, ASSETS / "rationalstudio.spec", "--", work, env=env)
    return work / "frozen"
