"""Where every installed copy starts: it undoes what bundling changes, then runs the `rationalstudio` command."""

import ctypes
import importlib
import os
import sys
import traceback
from pathlib import Path


def prepare_linux() -> None:
    # A browser or file manager that the app opens must not load the bundle's libraries.
    os.environ.pop("LD_LIBRARY_PATH", None)
    if original := os.environ.pop("LD_LIBRARY_PATH_ORIG", ""):
        os.environ["LD_LIBRARY_PATH"] = original
    # The bundle has no Wayland plug-in, and Qt aborts when it is told to use one that is missing.
    if os.environ.get("QT_QPA_PLATFORM") != "offscreen":
        if os.environ.get("DISPLAY"):
            os.environ["QT_QPA_PLATFORM"] = "xcb"
        else:
            os.environ.pop("QT_QPA_PLATFORM", None)
            os.environ.pop("WAYLAND_DISPLAY", None)


def prepare_windows() -> None:
    if hasattr(ctypes.windll.ntdll, "wine_get_version"):  # Wine 8 lacks what Qt asks for the desktop's colours.
        from PySide6.QtGui import QGuiApplication

        QGuiApplication.setDesktopSettingsAware(False)


def try_imports(listing: Path) -> int:
    """For verify.py: load each module, or name within one, that the file lists. Nothing must have been trimmed away."""
    names, failed = listing.read_text("utf-8").split(), 0
    for name in names:
        try:
            _load(name)
        except Exception as error:
            failed += 1
            print(f"{name}: {error!r}")
    print(f"{len(names) - failed} of {len(names)} loaded")
    return 1 if failed else 0


def _load(name: str) -> None:
    try:
        importlib.import_module(name)
    except ModuleNotFoundError as error:
        module, _, attribute = name.rpartition(".")
        if error.name != name or not module:
            raise
        getattr(importlib.import_module(module), attribute)


def start() -> int:
    if sys.platform == "linux":
        prepare_linux()
    elif sys.platform == "win32":
        prepare_windows()
    if len(sys.argv) == 3 and sys.argv[1] == "--try-imports":
        return try_imports(Path(sys.argv[2]))
    from rationalstudio.cli import main

    return main()


def start_without_console() -> int:
    """A windowed Windows program has nowhere to print. Keep its output in a file, and point to that on failure."""
    log = Path(os.environ.get("LOCALAPPDATA") or Path.home(), "RationalStudio", "RationalStudio", "output.log")
    try:
        log.parent.mkdir(parents=True, exist_ok=True)
        stream = log.open("w", buffering=1, encoding="utf-8", errors="backslashreplace")
        advice = f"The details are in {log}."
    except OSError:
        stream = Path(os.devnull).open("w", encoding="utf-8", errors="backslashreplace")  # noqa: SIM115
        advice = "Run rationalstudio.exe in a command prompt to see why."
    sys.stdout = sys.stderr = stream
    try:
        code = start()
    except Exception:
        traceback.print_exc()
        code = 2
    if code == 2:
        ctypes.windll.user32.MessageBoxW(None, f"Rational Studio could not start. {advice}", "Rational Studio", 0x10)
    return code


if __name__ == "__main__":
    sys.exit(start_without_console() if sys.platform == "win32" and sys.stderr is None else start())
