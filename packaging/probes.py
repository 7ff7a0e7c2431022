"""What the tests of all installers ask of an installed copy, and the means to ask it."""

import contextlib
import json
import os
import shlex
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from common import BUILD, NOTICES, ROOT, VERSION, output, require, run
from imports import SOURCE, imported, modules

EXAMPLE = ROOT / "resources/examples/working-life/motor-efficiency.rsurf"
PROJECT, PICTURE, TABLE, MATLAB = "Größe 表.rsurf", "Größe 表.png", "Größe 表.csv", "Größe 表.mat"
#: The app imports these only on some systems. There, saving and drawing without a display use them.
_NOT_EVERYWHERE = ("fcntl", "OpenGL.EGL")
_CREDITS = (
    "GNU LESSER GENERAL PUBLIC", "PYTHON SOFTWARE FOUNDATION", "NumPy Developers", "Kovesi", "Pictogrammers",
    "SciPy Developers", "The OpenBLAS Project", "GCC RUNTIME LIBRARY EXCEPTION", "SuperLU", "clarabel", "faer",
    "threadpoolctl",
)  # fmt: skip
#: Runs the installed command with these arguments, and returns what it printed.
Program = Callable[..., str]


def expect(claim: str, holds: object, details: object = "") -> None:
    print(f"{'ok    ' if holds else 'FAILED'} {claim}", flush=True)
    if not holds:
        sys.exit(str(details) or 1)


def execute(command: Sequence[str], code: int = 0, timeout: float = 300) -> str:
    """Stops the test unless the command ends with `code`."""
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    done = subprocess.run(command, timeout=timeout, encoding="utf-8", errors="replace", **pipes)
    if done.returncode != code:
        sys.exit(f"{done.stdout[-6000:]}\nFAILED with {done.returncode}, not {code}: {shlex.join(command[-6:])}")
    return done.stdout


def eventually(condition: Callable[[], object], seconds: float = 90) -> bool:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.5)
    return True


def built(file: Path) -> Path:
    if not file.exists():
        sys.exit(f"{file} does not exist. Make it with packaging/build.py.")
    return file


def check_self_test(program: Program) -> None:
    said = program("--self-test")
    passed = "ok     the 3D view shows a coloured surface" in said and f"{VERSION}: self-test passed" in said
    claim = f"the self-test passes its {said.count('ok     ')} checks, with 3D pixels"
    expect(claim, passed and "Traceback" not in said, said)


def check_imports(program: Program, folder: Path, seen_as: str) -> None:
    """Every module of the app loads, and so does all that its source imports, however late."""
    names = [name for name in (*imported(), *modules(SOURCE)) if name not in _NOT_EVERYWHERE]
    (folder / "imports.txt").write_text("\n".join(names))
    said = program("--try-imports", seen_as + "imports.txt")
    claim = f"all {len(names)} imports load, {sum(name.startswith('scipy') for name in names)} of them SciPy's"
    expect(claim, f"{len(names)} of {len(names)} loaded" in said, said)


def check_command_line(program: Program, folder: Path, seen_as: str) -> None:
    """`folder` is where the files go, and `seen_as` is what the program calls it. It leaves PROJECT there."""
    (folder / PROJECT).write_bytes(EXAMPLE.read_bytes())
    said = program("check", seen_as + PROJECT, "--json")
    expect("check proves a project", json.loads(said[said.index("{") : said.rindex("}") + 1])["ok"], said)
    (folder / TABLE).write_bytes("Länge;Höhe in °C\n1;1,5\n2;2,5\n3;4\n4;8\n".encode("cp1252"))
    said = program("check", seen_as + TABLE, "--lower", "2", code=1)
    expect("a table in a legacy encoding is read, and its fault named", "The value 1.5" in said, said)
    program("export", seen_as + TABLE, "-o", seen_as + MATLAB, "--x", "1,2,3,4")
    program("export", seen_as + MATLAB, "-o", seen_as + "back.csv", "--x", "1,2,3,4")
    rows = [line.split(",") for line in (folder / "back.csv").read_text("utf-8").splitlines()[1:]]
    same = [float(row[-1]) for row in rows] == [1.5, 2.5, 4, 8]
    expect("a .mat file is written and read", same and (folder / MATLAB).read_bytes().startswith(b"MATLAB 5"), rows)


def check_pictures(program: Program, folder: Path, seen_as: str) -> None:
    """Of the PROJECT that `check_command_line` left in `folder`."""
    said = program("export", seen_as + PROJECT, "-o", seen_as + PICTURE, "--size", "800x600")
    picture = (folder / PICTURE).read_bytes()
    drawn = picture[16:24] == (800).to_bytes(4) + (600).to_bytes(4) and len(picture) > 30_000
    expect("export draws the 3D view as PNG", drawn and "map" not in said, said)
    program("export", seen_as + PROJECT, "-o", seen_as + "map.svg")
    expect("export draws the map as SVG", "<path" in (folder / "map.svg").read_text("utf-8"))
    program("export", seen_as + PROJECT, "-o", seen_as + "report.pdf")
    report = (folder / "report.pdf").read_bytes()
    expect("export draws a PDF, with its fonts", report.startswith(b"%PDF-") and b"/FontFile2" in report)


def check_notices(folder: Path) -> None:
    text = (folder / NOTICES).read_text("utf-8")
    missing = [words for words in _CREDITS if words not in text]
    expect("the third-party notices are there", not missing, missing)


@contextlib.contextmanager
def running(command: Sequence[str]) -> Iterator[None]:
    with subprocess.Popen(command, stdin=subprocess.DEVNULL) as process:
        try:
            yield
        finally:
            process.kill()


@contextlib.contextmanager
def virtual_display() -> Iterator[str]:
    """It runs outside the system under test, so that its libraries cannot stand in for missing ones."""
    require(Xvfb="xvfb", xwininfo="x11-utils", **{"import": "imagemagick"})
    command = ["Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", "1600x1000x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            assert server.stdout is not None
            os.environ["DISPLAY"] = f":{int(server.stdout.readline())}"
            yield os.environ["DISPLAY"]
        finally:
            server.terminate()


def check_window(claim: str, picture: str) -> None:
    """Wait for a window that shows PROJECT on the virtual display, and keep a screenshot in build/."""
    expect(claim, eventually(lambda: PROJECT in output("env", "LC_ALL=C.UTF-8", "xwininfo", "-root", "-tree")))
    time.sleep(5)
    run("import", "-window", "root", BUILD / picture)
    saturated = ["-colorspace", "HCL", "-channel", "G", "-separate", "-threshold", "25%", "-format", "%[fx:mean]"]
    share = float(output("convert", BUILD / picture, *saturated, "info:"))
    expect(f"the screen shows a coloured surface: build/{picture}", share > 0.01, share)
