"""The logic of the builds. The installers themselves are tested by packaging/verify.py."""

import fnmatch
import os
import re
import subprocess
import sys
from importlib.metadata import Distribution
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def test_every_qt_module_that_the_app_imports_is_bundled(script):
    code = "".join(file.read_text("utf-8") for file in (ROOT / "rationalstudio").rglob("*.py"))
    assert set(re.findall(r"PySide6\.(Qt\w+)", code)) == script("payload").QT_MODULES


def test_imports_are_found_wherever_they_stand(script, tmp_path):
    (package := tmp_path / "app").mkdir()
    for name in ("__init__.py", "__main__.py", "fast.cpython-311-x86_64-linux-gnu.so", "notes.txt"):
        (package / name).touch()
    (package / "late.py").write_text(
        "from . import fast\n"
        "if TYPE_CHECKING:\n    import pandas\n"
        "def solve():\n    import clarabel\n    from scipy.io import loadmat as read\n"
    )
    assert script("imports").imported(package) == ["clarabel", "scipy.io.loadmat"]
    assert script("imports").modules(package) == ["app", "app.fast", "app.late"]


def test_what_the_app_takes_from_scipy_loads_no_part_that_is_trimmed(script):
    names = [name for name in script("imports").imported() if name.startswith(("scipy", "clarabel"))]
    code = "import pkgutil, sys; [pkgutil.resolve_name(name) for name in sys.argv[1:]]; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code, *names], text=True).split()
    assert {"clarabel", "scipy.sparse"} <= set(loaded)
    patterns = [pattern.removesuffix(".*").replace("/", ".") for pattern in script("payload").UNUSED]
    assert not [name for pattern in patterns for name in fnmatch.filter(loaded, pattern)]


def test_an_installed_copy_names_what_it_cannot_load(script, tmp_path, capsys):
    (tmp_path / "names").write_text("json os.path.join json.absent absent.name")
    assert script("launcher").try_imports(tmp_path / "names") == 1
    said = [line.partition(":")[0] for line in capsys.readouterr().out.splitlines()]
    assert said == ["json.absent", "absent.name", "2 of 4 loaded"]


def test_a_library_that_comes_twice_is_kept_once(script, tmp_path):
    for folder in ("numpy.libs", "scipy.libs"):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "libgfortran.so.5").write_text("the same")
    script("linux")._link_twins(tmp_path)
    assert (tmp_path / "scipy.libs/libgfortran.so.5").readlink() == Path("../numpy.libs/libgfortran.so.5")


@pytest.mark.parametrize("package", ["clarabel", "scipy"])
def test_our_notices_for_a_package_are_those_of_the_locked_version(package):
    version = re.search(rf"^{package}==(\S+)", (ROOT / "requirements.lock").read_text(), re.MULTILINE)[1]
    assert f"{package} {version}" in (ROOT / "packaging/licences" / f"{package}.txt").read_text("utf-8").splitlines()[0]


def test_a_python_without_pip_can_make_a_clean_root(script, tmp_path):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path], check=True)
    assert script("clean_root").pip_settings(str(tmp_path / ("Scripts" if os.name == "nt" else "bin") / "python")) == {}


def test_libraries_are_kept_only_if_something_links_to_them(script):
    needs = {"app": ["a", "system"], "a": ["b"], "b": ["a"], "unused": ["b"]}
    libraries = {name: Path(name) for name in ("a", "b", "unused")}
    kept = script("payload").linked([Path("app")], libraries, lambda path: needs[path.name])
    assert kept == {Path("app"), Path("a"), Path("b")}


def test_only_a_build_named_as_a_test_leaves_the_locked_versions(script):
    windows, locked = script("windows"), (ROOT / "requirements.lock").read_text().splitlines()
    assert windows.constraints(test_build=False).splitlines() == locked
    assert re.findall(r"^shiboken6==.*", windows.constraints(test_build=True), re.MULTILINE) == ["shiboken6==6.9.3"]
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
