"""The Linux packages, and a bare checkout, on a system that has nothing else."""

import re
from functools import partial

import linux
from clean_root import HOME, USER, CleanRoot
from common import MIME_TYPE, ROOT, VERSION, put, run
from probes import (
    EXAMPLE,
    PROJECT,
    built,
    check_command_line,
    check_imports,
    check_notices,
    check_pictures,
    check_self_test,
    check_window,
    expect,
    running,
    virtual_display,
)

_DESKTOP = ("desktop-file-utils", "libglib2.0-bin", "shared-mime-info")
_DOUBLE_CLICK = ("sh", "-c", 'gio open "$0" && sleep 120', f"{HOME}/{PROJECT}")


def verify() -> None:
    """Each file gets a root of its own, so that neither profits from what the other brought."""
    deb, tar = map(built, linux.file_names())
    with virtual_display() as display:
        for file, check in ((tar, _check_tar), (deb, _check_deb)):
            print(file.name, flush=True)
            with CleanRoot() as root:
                put(file, root.file(f"/tmp/{file.name}"))
                check(root, f"/tmp/{file.name}", display)


def _check_tar(root: CleanRoot, archive: str, display: str) -> None:
    root.run("tar", "-xf", archive, user=True)
    folder = f"{HOME}/rationalstudio-{VERSION}"
    needs = root.file(f"{folder}/{linux.NEEDS}").read_text()
    for_commands, for_window = (line.split() for line in re.findall(r"^For .*:(.*)", needs, re.MULTILINE))
    print(f"With only {' '.join(for_commands)}:")
    root.install(*for_commands)
    check_command_line(partial(root.run, f"{folder}/rationalstudio", user=True), root.file(HOME), f"{HOME}/")
    print(f"With the rest of {linux.NEEDS}:")
    root.install(*for_window)
    _use_qt(root, f"{folder}/rationalstudio", display)
    check_notices(root.file(folder))
    root.install(*_DESKTOP)
    root.run(f"{folder}/add-to-desktop.sh", user=True)
    expect("the command is linked", VERSION in root.run(".local/bin/rationalstudio", "--version", user=True))
    _open_project(root, f"{HOME}/.local/share", display, "tar.png")
    root.run(f"{folder}/add-to-desktop.sh", "--remove", user=True)
    left = [path for path in root.file(f"{HOME}/.local").rglob("*rationalstudio*") if path.suffix != ".log"]
    expect("--remove leaves no file and no file type", not left and not _registered(root), left)


def _check_deb(root: CleanRoot, package: str, display: str) -> None:
    root.install(package)
    check_command_line(partial(root.run, "rationalstudio", user=True), root.file(HOME), f"{HOME}/")
    _use_qt(root, "rationalstudio", display)
    check_notices(root.file("/usr/lib/rationalstudio"))
    root.install(*_DESKTOP)
    _open_project(root, "/usr/share", display, "deb.png")
    root.run("apt-get", "remove", "--yes", "rationalstudio")
    left = [path for top in ("etc", "usr", "var/lib/dpkg") for path in root.file(top).rglob("*rationalstudio*")]
    expect("removal leaves no file and no file type", not left and not _registered(root), left)
    expect("removal leaves the user's project", root.file(f"{HOME}/{PROJECT}").exists())


def _use_qt(root: CleanRoot, program: str, display: str) -> None:
    """Only the self-test is given the display."""
    expect("the system has no Python", not list(root.path.glob("usr/bin/python*")))
    check_self_test(partial(root.run, program, user=True, DISPLAY=display))
    for check in (check_imports, check_pictures):
        check(partial(root.run, program, user=True), root.file(HOME), f"{HOME}/")


def _registered(root: CleanRoot) -> bool:
    return MIME_TYPE in root.run("gio", "info", PROJECT, user=True)


def _open_project(root: CleanRoot, share: str, display: str, picture: str) -> None:
    complaints = root.run("desktop-file-validate", f"{share}/applications/rationalstudio.desktop")
    icon = root.file(f"{share}/icons/hicolor/scalable/apps/rationalstudio.svg")
    expect("the menu entry is valid, and has its icon", not complaints and icon.exists(), complaints)
    expect("the file type is registered", _registered(root))
    with running(root.command(*_DOUBLE_CLICK, user=True, DISPLAY=display)):
        check_window("the desktop opens a project with the app", picture)


def checkout() -> None:
    """The committed files alone, with only the system's python3, for a user who is not root."""
    with CleanRoot() as root, virtual_display() as display:
        root.install("python3")
        clone = f"{HOME}/Rational Studio ü"
        run("git", "clone", "--quiet", "--no-hardlinks", ROOT, root.file(clone))
        put(EXAMPLE, root.file(f"{HOME}/{PROJECT}"))
        root.run("chown", "--recursive", f"{USER}:", HOME)
        bootstrap = ("env", "--chdir", clone, "python3", "packaging/bootstrap.py")
        said = root.run(*bootstrap, "run", user=True, code=1, DISPLAY=display)
        advice = re.findall(r"^  (sudo .*)", said, re.MULTILINE)
        expect("run stops once, with one command for all system packages", len(advice) == 1, said)
        root.run("sh", "-c", advice[0].replace("sudo ", ""))
        said = root.run(*bootstrap, "run", user=True, code=2)
        expect("without a display, run installs the app and points to its command line", "check FILE" in said, said)
        check_self_test(partial(root.run, *bootstrap, "run", user=True, DISPLAY=display))
        with running(root.command(*bootstrap, "run", f"{HOME}/{PROJECT}", user=True, DISPLAY=display)):
            check_window("with a display, run opens the window", "checkout.png")
        summary = root.run(*bootstrap, "test", user=True, timeout=3600).splitlines()[-1]
        expect(f"test passes: {summary.strip('= ')}", " passed" in summary)
