"""What only a real process shows: crashes, recovery, no display, high DPI and the self-test."""

import os
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtGui import QImage

import rationalstudio as rs
from rationalstudio.files.examples import WELCOME
from rationalstudio.ui import crash
from rationalstudio.ui.self_test import pixels

ROOT = Path(__file__).parents[2]
NO_DISPLAY = dict.fromkeys(("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"), "")
EDITOR = """
    import os, sys, threading, time
    from pathlib import Path
    from rationalstudio.app import application
    app, folder = application(), Path(sys.argv[1])
    from PySide6.QtCore import QSettings
    from rationalstudio.ui import autosave
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(folder / "theirs"))
    autosave.data_folder = lambda: folder / "data"
    from rationalstudio.ui.main_window import MainWindow
    window = MainWindow()
    window.show()
    window.files.open(folder / "work.rsurf")
    window.sheet.view.sheet.setData(window.sheet.view.sheet.index(1, 6), "44")
    while not window.autosave.copy.file.exists():
        app.processEvents()
        time.sleep(0.01)

    def hang(*_):
        print("now", flush=True)
        time.sleep(100)

    if sys.argv[2] == "saving":
        os.fsync = hang
        window.files.save()
    hang()
"""
LAUNCH = """
    import sys
    from rationalstudio.app import application
    app = application()
    from PySide6.QtCore import QSettings
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, sys.argv[1])
    from rationalstudio.ui.main_window import MainWindow
    window = MainWindow()
    window.show()
    proven = window.document.await_result().report.ok
    window.stage.grab()
    print(proven, sorted({"scipy", "clarabel", "pandas"} & set(sys.modules)))
    window.shut_down()
"""


def command(*arguments, folder, **environment):
    environment = os.environ | {"XDG_CONFIG_HOME": str(folder), "XDG_DATA_HOME": str(folder)} | environment
    line = [sys.executable, "-m", "rationalstudio", *map(str, arguments)]
    return subprocess.run(
        line, cwd=ROOT, env={k: v for k, v in environment.items() if v}, capture_output=True, text=True, timeout=120
    )


@pytest.mark.parametrize("moment", ["editing", "saving"])
def test_work_is_recovered_after_the_process_is_killed(start, tmp_path, moment):
    (path := tmp_path / "work.rsurf").write_bytes(WELCOME.read_bytes())
    line = [sys.executable, "-c", textwrap.dedent(EDITOR), tmp_path, moment]
    with subprocess.Popen(line, cwd=ROOT, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout.readline() == "now\n"
            user = start()
            assert not user.window.files.recover(), "a running program's copy is not up for recovery"
        finally:
            process.kill()
    assert path.read_bytes() == WELCOME.read_bytes()
    with user.answering("Recover"):
        user.window.files.start(None)
    assert (user.z[0, 5], user.document.path, user.document.modified) == (44, path, True)
    user.press("Ctrl+S")
    assert rs.load_project(path).table.z[0, 5] == 44
    user.qtbot.waitUntil(lambda: not list((tmp_path / "data" / "recovery").iterdir()))


def test_an_unexpected_exception_is_logged_and_shown_and_the_work_survives(user, tmp_path, monkeypatch):
    monkeypatch.setattr(crash, "data_folder", lambda: tmp_path / "data")
    user.enter(0, 5, "44")
    monkeypatch.setattr("rationalstudio.ui.commands.table.transposed", lambda project: 1 / 0)
    with crash.CrashGuard(user.window, user.window.autosave) as guard:
        user.press("Ctrl+T")
        user.qtbot.waitUntil(lambda: guard.box is not None)
    assert "ZeroDivisionError" in guard.box.text()
    assert "1 / 0" in guard.log.read_text()
    guard.box.close()
    user.qtbot.waitUntil(user.window.autosave.copy.file.exists)
    assert rs.load_project(user.window.autosave.copy.file).table.z[0, 5] == user.z[0, 5] == 44


@pytest.mark.parametrize(
    ("environment", "view"),
    [({"QT_SCALE_FACTOR": "1.5"}, "3D view"), ({"RATIONALSTUDIO_NO_OPENGL": "1"}, "map")],
    ids=["high DPI", "no OpenGL"],
)
def test_the_self_test(tmp_path, environment, view):
    done = command("--self-test", folder=tmp_path, **environment)
    assert (done.returncode, f"ok     the {view} follows the edit" in done.stdout) == (0, True), (
        done.stdout + done.stderr
    )


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
@pytest.mark.parametrize("variable", ["DISPLAY", "WAYLAND_DISPLAY"])
def test_a_dead_display_is_named_and_pictures_still_work(qapp, tmp_path, variable):
    dead = NO_DISPLAY | {variable: str(tmp_path / "gone")}
    done = command(folder=tmp_path, **dead)
    assert (done.returncode, f"{variable}={tmp_path / 'gone'} cannot be reached" in done.stderr) == (2, True)
    if variable == "DISPLAY":
        done = command("export", WELCOME, "-o", tmp_path / "map.svg", folder=tmp_path, **dead)
        assert (done.returncode, (tmp_path / "map.svg").exists()) == (0, True), done.stderr


def test_the_window_does_not_wait_for_the_plotting_libraries():
    code = "import sys, rationalstudio.ui.main_window, rationalstudio.ui.viewport.widget; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True, timeout=120).split()
    assert not {"pyqtgraph", "qtawesome", "OpenGL.GL"} & set(loaded)


def test_the_first_picture_does_not_wait_for_scipy_or_the_solver(qapp, tmp_path):
    line = [sys.executable, "-c", textwrap.dedent(LAUNCH), tmp_path]
    assert subprocess.check_output(line, cwd=ROOT, text=True, timeout=120) == "True []\n"


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_the_window_names_the_command_line_and_pictures_still_work(qapp, tmp_path):
    done = command(folder=tmp_path, **NO_DISPLAY)
    assert (done.returncode, "rationalstudio check" in done.stderr) == (2, True)
    for name, environment in (("3d.png", {}), ("map.png", {"RATIONALSTUDIO_NO_OPENGL": "1"})):
        done = command(
            "export", WELCOME, "-o", tmp_path / name, "--size", "900x500", folder=tmp_path, **NO_DISPLAY, **environment
        )
        assert (done.returncode, "shows the map" in done.stderr) == (0, bool(environment)), done.stderr
        picture = pixels(QImage(str(tmp_path / name)))
        assert picture.shape == (500, 900, 3)
        assert (np.ptp(picture, axis=2) > 60).mean() > 0.08
