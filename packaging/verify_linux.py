"""The Linux packages, and a bare checkout, on a system that has nothing else."""

from functools import partial

import linux
from clean_root import HOME, CleanRoot
from common import MIME_TYPE, ROOT, VERSION, put, run
from probes import (
    EXAMPLE,
    PROJECT,
    built,
    check_command_line,
    check_notices,
    check_self_test,
    check_window,
    expect,
    running,
    virtual_display,
)

_DOUBLE_CLICK = ("sh", "-c", 'gio open "$0" && sleep 120', f"{HOME}/{PROJECT}")


def verify() -> None:
    deb, tar = map(built, linux.file_names())
    with CleanRoot() as root, virtual_display() as display:
        put(deb, root.file("/tmp/app.deb"))
        put(tar, root.file("/tmp/app.tar.gz"))
        print(deb.name)
        root.install("/tmp/app.deb")
        expect("it installs, and the system has no Python", not list(root.path.glob("usr/bin/python*")))
        _use(root, "rationalstudio", display)
        check_notices(root.file("/usr/lib/rationalstudio"))
        root.install("desktop-file-utils", "libglib2.0-bin", "shared-mime-info")
        _open_project(root, "/usr/share", display, "deb.png")
        root.run("apt-get", "remove", "--yes", "rationalstudio")
        left = [path for top in ("etc", "usr", "var/lib/dpkg") for path in root.file(top).rglob("*rationalstudio*")]
        expect("removal leaves no file and no file type", not left and not _registered(root), left)
        expect("removal leaves the user's project", root.file(f"{HOME}/{PROJECT}").exists())

        print(tar.name)
        root.run("tar", "-xf", "/tmp/app.tar.gz", user=True)
        folder = f"{HOME}/rationalstudio-{VERSION}"
        _use(root, f"{folder}/rationalstudio", display)
        check_notices(root.file(folder))
        root.run(f"{folder}/add-to-desktop.sh", user=True)
        expect("the command is linked", VERSION in root.run(".local/bin/rationalstudio", "--version", user=True))
        _open_project(root, f"{HOME}/.local/share", display, "tar.png")
        root.run(f"{folder}/add-to-desktop.sh", "--remove", user=True)
        left = list(root.file(f"{HOME}/.local").rglob("*rationalstudio*"))
        left = [path for path in left if path.suffix != ".log"]
        expect("--remove leaves no file and no file type", not left and not _registered(root), left)


def _use(root: CleanRoot, program: str, display: str) -> None:
    for output in (*root.file(HOME).glob("*.png"), *root.file(HOME).glob("*.svg")):
        output.unlink()
    check_self_test(partial(root.run, program, user=True, DISPLAY=display))
    check_command_line(partial(root.run, program, user=True), root.file(HOME), f"{HOME}/")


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
    """The committed files alone, with only the system's python3."""
    with CleanRoot() as root, virtual_display() as display:
        root.install("python3")
        clone = "/root/Rational Studio ü"
        run("git", "clone", "--quiet", "--no-hardlinks", ROOT, root.file(clone))
        bootstrap = ("env", "--chdir", clone, "python3", "packaging/bootstrap.py")
        said = root.run(*bootstrap, "run", code=2)
        expect("without a display, run installs the app and points to its command line", "check FILE" in said, said)
        check_self_test(partial(root.run, *bootstrap, "run", DISPLAY=display))
        put(EXAMPLE, root.file(f"/root/{PROJECT}"))
        with running(root.command(*bootstrap, "run", f"/root/{PROJECT}", DISPLAY=display)):
            check_window("with a display, run opens the window", "checkout.png")
        summary = root.run(*bootstrap, "test", timeout=1800).splitlines()[-1]
        expect(f"test passes: {summary.strip('= ')}", " passed" in summary)
