"""Set up a checkout and use it. Needs nothing but Python.

    python3 packaging/bootstrap.py run [ARGUMENTS]     the app, or its command line
    python3 packaging/bootstrap.py test [ARGUMENTS]    the tests, on a virtual display
    python3 packaging/bootstrap.py lint                ruff, mypy and import-linter
    python3 packaging/bootstrap.py python ARGUMENTS    the environment's Python, with the test tools

The environment is .venv, with the versions in requirements.lock.
"""

from __future__ import annotations

import ctypes
import glob
import hashlib
import importlib.util
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
BIN = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(BIN / "python")
STAMP = VENV / "installed"
#: The app's commands that open no window, and the files that need Qt all the same. A test compares them with the app's.
COMMANDS = ("check", "export", "ask", "invert")
PICTURES = (".png", ".svg", ".pdf")

INSTALLERS = {
    "apt-get": ["install", "-y", "--no-install-recommends"],
    "dnf": ["install", "-y"],
    "pacman": ["-S", "--needed", "--noconfirm"],
}
#: Python's ensurepip, a library, a program or a file pattern, and its package for each of the installers.
FOR_THE_ENVIRONMENT = {"ensurepip": (f"python3.{sys.version_info.minor}-venv", "python3-pip", "python-pip")}
FOR_THE_WINDOW = {
    "libGL.so.1": ("libgl1", "mesa-libGL", "libglvnd"),
    "libEGL.so.1": ("libegl1", "mesa-libEGL", "libglvnd"),
    "/usr/lib*/**/dri/*_dri.so": ("libgl1-mesa-dri", "mesa-dri-drivers", "mesa"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2", "glib2"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig", "fontconfig"),
    "/usr/share/fonts/**/*.[ot]tf": ("fonts-dejavu-core", "dejavu-sans-fonts", "ttf-dejavu"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb", "libxcb"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
}
FOR_THE_TESTS = {
    "Xvfb": ("xvfb", "xorg-x11-server-Xvfb", "xorg-server-xvfb"),
    "xauth": ("xauth", "xorg-x11-xauth", "xorg-xauth"),
    "cc": ("gcc", "gcc", "gcc"),
    "/usr/include/math.h": ("libc6-dev", "glibc-devel", "glibc"),
}


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def present(need: str) -> bool:
    if need == "ensurepip":
        return importlib.util.find_spec(need) is not None
    if need.startswith("/"):
        return any(glob.glob(need.replace("**/", "*/" * depth)) for depth in range(3))
    if ".so" not in need:
        return shutil.which(need) is not None
    try:
        ctypes.CDLL(need)
    except OSError:
        return False
    return True


def call(command: list[str], **options: Any) -> int:
    """Run a program to its end. Ctrl+C reaches it too: it may tidy up, unless Ctrl+C comes again."""
    with subprocess.Popen(command, **options) as process:
        try:
            code = process.wait()
        except KeyboardInterrupt:
            try:
                process.wait()
            finally:
                process.kill()
            raise
    return code if code >= 0 else 128 - code


def missing_from(needs: dict[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
    return {need: packages for need, packages in needs.items() if sys.platform == "linux" and not present(need)}


def see_to_system(needs: dict[str, tuple[str, ...]]) -> bool:
    """Install what is missing if that needs no password. Otherwise print one command, that serves `run` and `test`."""
    missing = missing_from({**({} if installed() else FOR_THE_ENVIRONMENT), **needs})
    if not missing:
        return True
    everything = {**missing, **missing_from({**FOR_THE_WINDOW, **FOR_THE_TESTS})}
    installer = next((name for name in INSTALLERS if shutil.which(name)), None)
    if installer is None:
        names = {need: need for need in everything}
        advice = f"Please install what provides these, then try again: {', '.join(names)}"
    else:
        names = {need: packages[list(INSTALLERS).index(installer)] for need, packages in everything.items()}
        update, install = [["apt-get", "update"]] * (installer == "apt-get"), [installer, *INSTALLERS[installer]]
        root, now = os.geteuid() == 0, sorted({names[need] for need in missing})
        if root or (shutil.which("sudo") and call(["sudo", "-n", "true"], stderr=subprocess.DEVNULL) == 0):
            say(f"Installing system packages: {' '.join(now)}")
            prefix = ["sudo", "-n"] * (not root) + ["env", "DEBIAN_FRONTEND=noninteractive"]
            if [call(prefix + command, stdout=sys.stderr) for command in (*update, install + now)][-1] == 0:
                return True
        commands = [*update, install + sorted(set(names.values()))]
        line = " && ".join(shlex.join(["sudo"] * (not root) + command) for command in commands)
        advice = f"Some system packages are missing. Install them with this command, then try again:\n\n  {line}\n"
    say(advice)
    if optional := sorted({names[need] for need in FOR_THE_TESTS if need in names and need not in missing}):
        say(f"Only the tests need {', '.join(optional)}.")
    return False


def installed() -> str:
    """What .venv was last filled from, or nothing if it has to be made."""
    return STAMP.read_text() if STAMP.exists() and Path(PYTHON + ".exe" * (os.name == "nt")).exists() else ""


def see_to_environment(for_tests: bool) -> None:
    """Make .venv, or bring it up to date with the lock file."""
    files = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "requirements.lock"))
    state = hashlib.sha256(files + os.fsencode(ROOT)).hexdigest()
    if installed() in (state + " test", state + " test" * for_tests):
        return
    if not installed() and call([sys.executable, "-m", "venv", "--clear", str(VENV)]):
        sys.exit(f"{VENV} could not be made. The message above says why.")
    say("Installing the Python packages into .venv. This happens once, and takes a minute or two.")
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-c", "requirements.lock"]
    if call([*pip, "-e", ".[test]" if for_tests else "."], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The packages could not be installed. The message above says why; a network connection is needed.")
    STAMP.write_text(state + " test" * for_tests)


def run(arguments: list[str]) -> int:
    window = not arguments or arguments[0] not in (*COMMANDS, "--help", "-h", "--version")
    display = sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")))
    picture = any(argument.lower().endswith(PICTURES) for argument in arguments)
    if not see_to_system(FOR_THE_WINDOW if (window and display) or picture else {}):
        return 1
    see_to_environment(for_tests=False)
    code = call([PYTHON, "-m", "rationalstudio", *arguments])
    if window and not display:
        say(f"In this checkout, that command is {os.path.relpath(BIN / 'rationalstudio')}.")
    return code


def main(command: str = "", *arguments: str) -> int:
    if command not in ("run", "test", "lint", "python"):
        say(__doc__)
        return 2
    if sys.version_info < (3, 11):  # noqa: UP036 - this file also runs on older ones, to say so
        if newer := next(filter(None, (shutil.which(f"python3.{minor}") for minor in (11, 12, 13, 14))), None):
            return call([newer, __file__, command, *arguments])
        sys.exit("Rational Studio needs Python 3.11 or later.")
    if command == "run":
        return run(list(arguments))
    if not see_to_system({} if command == "lint" else {**FOR_THE_WINDOW, **FOR_THE_TESTS}):
        return 1
    see_to_environment(for_tests=True)
    if command == "lint":
        checks = ["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"], ["lint-imports"]
        return max(call([str(BIN / tool), *options], cwd=ROOT) for tool, *options in checks)
    return call([PYTHON, *["-m", "pytest"] * (command == "test"), *arguments], cwd=ROOT)


if __name__ == "__main__":
    try:
        sys.exit(main(*sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
