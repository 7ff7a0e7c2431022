"""What the builds and their tests share: places, names, and running other programs."""

import runpy
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
ASSETS, BUILD, DIST = HERE / "assets", ROOT / "build", ROOT / "dist"
VERSION: str = runpy.run_path(str(ROOT / "rationalstudio" / "version.py"))["__version__"]
NOTICES = "THIRD-PARTY-NOTICES.txt"
SIZE_LIMIT = 90e6
MIME_TYPE = "application/x-rationalstudio"


def run(*command: str | Path, env: dict[str, str] | None = None) -> None:
    subprocess.run(command, check=True, timeout=1800, env=env)


def output(*command: str | Path) -> str:
    return subprocess.check_output(command, timeout=120, encoding="utf-8", errors="replace")


def pip(*arguments: str | Path) -> None:
    run(sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check", *arguments)


def require(**programs: str) -> None:
    """Stop early unless each program is there. The keywords are programs, the values their Debian packages."""
    if missing := {program: package for program, package in programs.items() if not shutil.which(program)}:
        sys.exit(f"Not found: {', '.join(missing)}. On Debian: apt-get install {' '.join(missing.values())}")


def remove(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def fresh(folder: Path) -> Path:
    remove(folder)
    folder.mkdir(parents=True)
    return folder


def put(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(source, target)
