"""The logic of the builds. The installers themselves are tested by packaging/verify.py."""

import importlib
import os
import re
from importlib.metadata import Distribution
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "packaging")
    return importlib.import_module


def test_every_qt_module_that_the_app_imports_is_bundled(script):
    code = "".join(file.read_text("utf-8") for file in (ROOT / "rationalstudio").rglob("*.py"))
    assert set(re.findall(r"PySide6\.(Qt\w+)", code)) == script("payload").QT_MODULES


def test_libraries_are_kept_only_if_something_links_to_them(script):
    needs = {"app": ["a", "system"], "a": ["b"], "b": ["a"], "unused": ["b"]}
    libraries = {name: Path(name) for name in ("a", "b", "unused")}
    kept = script("payload").linked([Path("app")], libraries, lambda path: needs[path.name])
    assert kept == {Path("app"), Path("a"), Path("b")}


def test_only_a_build_named_as_a_test_leaves_the_locked_versions(script):
    windows, locked = script("windows"), (ROOT / "requirements.lock").read_text().splitlines()
    assert windows.constraints(test_build=False).splitlines() == locked
    assert re.findall(r"^numpy==.*", windows.constraints(test_build=True), re.MULTILINE) == ["numpy==2.1.3"]
    assert "TEST" in windows.file_name(test_build=True).name
    assert "TEST" not in windows.file_name(test_build=False).name


def test_the_uninstaller_names_each_file_and_then_its_folder(script, tmp_path):
    (tmp_path / "runtime").mkdir()
    (tmp_path / "runtime" / "a $b.txt").touch()
    lines = script("windows").removal_script(tmp_path).splitlines()
    assert lines == [r'Delete "$INSTDIR\runtime\a $$b.txt"', r'RMDir "$INSTDIR\runtime"']


def test_a_package_without_a_licence_stops_the_build(script, tmp_path):
    info = tmp_path / "bare-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: bare\nVersion: 1\n")
    (info / "RECORD").write_text("bare-1.dist-info/METADATA,,\n")
    with pytest.raises(SystemExit, match="bare carries no licence"):
        script("notices").licence_of(Distribution.at(info))


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ({"LD_LIBRARY_PATH": "/bundle:/own", "LD_LIBRARY_PATH_ORIG": "/own"}, {"LD_LIBRARY_PATH": "/own"}),
        ({"DISPLAY": ":0", "QT_QPA_PLATFORM": "wayland"}, {"DISPLAY": ":0", "QT_QPA_PLATFORM": "xcb"}),
        ({"WAYLAND_DISPLAY": "wayland-0", "LD_LIBRARY_PATH": "/bundle"}, {}),
        ({"QT_QPA_PLATFORM": "offscreen"}, {"QT_QPA_PLATFORM": "offscreen"}),
    ],
)
def test_the_linux_launcher_corrects_the_environment(script, monkeypatch, before, after):
    launcher = script("launcher")
    with monkeypatch.context() as patch:
        patch.setattr(os, "environ", environment := dict(before))
        launcher.prepare_linux()
    assert environment == after
