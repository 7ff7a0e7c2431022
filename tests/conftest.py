import os
import sys

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

os.environ["PYQTGRAPH_QT_LIB"], os.environ["QT_API"] = "PySide6", "pyside6"
if sys.platform == "linux":  # Qt's offscreen platform draws no 3D, so the tests run on the Xvfb of pytest-xvfb.
    os.environ["QT_QPA_PLATFORM"] = "xcb"
    os.environ.pop("WAYLAND_DISPLAY", None)


@pytest.fixture(scope="session")
def qapp():
    from PySide6.QtCore import QLocale, QStandardPaths

    from rationalstudio.app import application

    QStandardPaths.setTestModeEnabled(True)
    QLocale.setDefault(QLocale("en_US"))
    return application()
