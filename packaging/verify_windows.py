"""The setup .exe, on Windows itself or in a new Wine prefix."""

import contextlib
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import windows
from common import BUILD, HERE, VERSION, put, require, run
from probes import (
    PROJECT,
    built,
    check_command_line,
    check_imports,
    check_notices,
    check_pictures,
    check_self_test,
    check_window,
    eventually,
    execute,
    expect,
    running,
    virtual_display,
)

WINE = [] if os.name == "nt" else ["wine"]
_ENTRY = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\RationalStudio"
_KEYS = (_ENTRY, r"Software\Classes\.rsurf", r"Software\Classes\RationalStudio.Project")


def verify(test_build: bool) -> None:
    setup = built(windows.file_name(test_build))
    with tempfile.TemporaryDirectory() as name, _system(Path(name)) as (drive, profile):
        if _registry(f"HKCU\\{_ENTRY}"):
            sys.exit("Rational Studio is installed here, and this test would remove it.")
        documents = drive / "Jürgen Müller 表"
        folder = documents / "Rational Studio"
        shortcut = profile / "AppData/Roaming/Microsoft/Windows/Start Menu/Programs/Rational Studio.lnk"
        fonts = set(profile.glob("AppData/Local/Microsoft/Windows/Fonts/*"))

        # NSIS takes the rest of the command line after /D= as it stands, and allows no quotes.
        execute([*WINE, str(_older_setup(Path(name))), "/S", *f"/D={_seen_as(folder)}".split(" ")])
        expect("an older version is installed", (folder / "runtime/obsolete.txt").exists())
        own = {folder / "mine.rsurf", folder / "runtime" / "notes.txt"}
        for file in own:
            file.write_text("the user's own")
        execute([*WINE, str(setup), "/S"])
        upgraded = VERSION in _registry(f"HKCU\\{_ENTRY}") and not (folder / "runtime/obsolete.txt").exists()
        expect("setup finds the older version and replaces it", upgraded and (folder / "runtime/packages").exists())
        per_user = b'level="asInvoker"' in setup.read_bytes() and not _registry(f"HKLM\\{_ENTRY}")
        expect("it asks for no administrator rights, and installs for this user", per_user)
        expect("the Start menu has an entry", shortcut.exists())
        expect("the file type is registered", windows.WINDOWED in _registry(f"HKCU\\{_KEYS[2]}"))
        check_notices(folder)
        _use(folder, documents, setup)
        expect("no font was installed", fonts == set(profile.glob("AppData/Local/Microsoft/Windows/Fonts/*")))

        execute([*WINE, str(folder / "uninstall.exe"), "/S"])  # It hands over to a copy of itself, and returns.
        gone = eventually(lambda: not any(_registry(f"HKCU\\{key}") for key in _KEYS))
        expect("the uninstaller removes the registry keys and the Start menu entry", gone and not shortcut.exists())
        left = set(folder.rglob("*")) - {folder / "runtime"}
        expect("it removes every file but the user's", left == own and (documents / PROJECT).exists(), left ^ own)


def _use(folder: Path, documents: Path, setup: Path) -> None:
    def program(*arguments: str, code: int = 0) -> str:
        return execute([*WINE, str(folder / windows.CONSOLE), *arguments], code)

    check_self_test(program)
    for check in (check_imports, check_command_line, check_pictures):
        check(program, documents, _seen_as(documents) + "\\")
    if WINE:
        for key in _KEYS[1:]:  # Windows merges the user's file types with the machine's. Wine 8 reads only the latter.
            execute([*WINE, "reg", "copy", f"HKCU\\{key}", f"HKLM\\{key}", "/s", "/f"])
        with running([*WINE, "start", _seen_as(documents / PROJECT)]):
            check_window("the shell opens a project with the app", "windows.png")
            execute([*WINE, str(setup), "/S"], code=2)
            expect("setup leaves a running copy alone", VERSION in program("--version"))
            execute([*WINE, "taskkill", "/f", "/im", windows.WINDOWED])
    else:
        execute([str(folder / windows.WINDOWED), "--self-test"])


@contextlib.contextmanager
def _system(scratch: Path) -> Iterator[tuple[Path, Path]]:
    """A folder to install in, and the user's profile."""
    if not WINE:
        yield scratch, Path.home()
        return
    require(wine="wine wine64", makensis="nsis", **{f"{windows.MINGW}gcc": "gcc-mingw-w64-x86-64-win32"})
    prefix = scratch / "wine"
    os.environ.update(WINEPREFIX=str(prefix), WINEDEBUG="-all", LC_ALL="C.UTF-8")
    # No downloads, no menus on the host, and no debugger that waits after a crash.
    os.environ["WINEDLLOVERRIDES"] = "mscoree,mshtml,winemenubuilder.exe,winedbg.exe="
    with virtual_display():
        try:
            # Wine's services would keep the pipes of the first command open, so they start here and stay.
            prefix.mkdir()
            for command in (["wineserver", "--persistent"], ["wine", "wineboot"], ["wine", "winecfg", "-v", "win10"]):
                subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, timeout=300, check=True)
            run(
                built(BUILD / "windows-tools/bin/python"),
                HERE / "complete_wine.py",
                prefix / "drive_c/windows/system32",
            )
            os.environ["WINEDLLOVERRIDES"] += ";ucrtbase=n,b"
            yield prefix / "drive_c", next(path for path in prefix.glob("drive_c/users/*") if path.name != "Public")
        finally:
            subprocess.run(["wineserver", "--kill"], timeout=60)
            subprocess.run(["wineserver", "--wait"], timeout=60)


def _seen_as(path: Path) -> str:
    return "\\".join(["C:", *path.parts[path.parts.index("drive_c") + 1 :]]) if WINE else str(path)


def _registry(key: str) -> str:
    """The values under a key, or nothing if it does not exist."""
    done = subprocess.run([*WINE, "reg", "query", key, "/s"], capture_output=True, timeout=60)
    return "" if done.returncode else done.stdout.decode("ascii", "replace")


def _older_setup(scratch: Path) -> Path:
    """A stand-in for an earlier release: the same installer script, with a file that is no longer shipped."""
    app, work = scratch / "older" / "app", BUILD / "windows"
    put(built(work / "app" / windows.CONSOLE), app / windows.CONSOLE)
    put(work / "app" / windows.WINDOWED, app / windows.WINDOWED)
    put(Path(__file__), app / "runtime" / "obsolete.txt")
    windows.pack(app, "0.0.1", scratch / "older.exe", "Rational Studio", work / windows.ICON)
    return scratch / "older.exe"
