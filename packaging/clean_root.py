"""A minimal Debian or Ubuntu in a folder, with this computer's package mirror and certificates. Needs root."""

import ast
import os
import shutil
import ssl
import subprocess
import sys
from pathlib import Path

from common import BUILD, fresh, output, put, require, run
from probes import execute

_CERTIFICATES = "/etc/host-certificates.crt"
#: The mounts and processes of each command live in namespaces of their own, and end with this shell.
_ENTER = 'mount -t proc proc "$0/proc" && mount --rbind /dev "$0/dev" && chroot "$@"; exit'
USER, HOME = "tester", "/home/Jürgen Müller"


class CleanRoot:
    def __init__(self) -> None:
        if os.geteuid():
            sys.exit("A clean root can only be made by root. Use sudo.")
        require(debootstrap="debootstrap", unshare="util-linux")
        base = _base()
        self.path = fresh(BUILD / "clean-root")
        run("tar", "-xf", base, "-C", self.path)
        self.env = {"PATH": "/usr/sbin:/usr/bin:/sbin:/bin", "LANG": "C.UTF-8", "DEBIAN_FRONTEND": "noninteractive"}
        self.env |= _network(self.path)
        self.run("useradd", "--uid", "1000", "--create-home", "--home-dir", HOME, USER)
        self.run("apt-get", "update")

    def __enter__(self) -> "CleanRoot":
        return self

    def __exit__(self, *_: object) -> None:
        shutil.rmtree(self.path)

    def file(self, name: str) -> Path:
        return self.path / name.lstrip("/")

    def command(self, *words: str, user: bool = False, **env: str) -> list[str]:
        """What runs `words` inside, as root or as an ordinary user, with none of the caller's environment."""
        variables = self.env | {"HOME": HOME if user else "/root"} | env
        isolate = ["unshare", "--mount", "--pid", "--kill-child", "sh", "-c", _ENTER, str(self.path)]
        who = f"--userspec={USER}:{USER}" if user else "--userspec=0:0"
        inside = ["env", "-i", "--chdir", variables["HOME"], *map("=".join, variables.items()), *words]
        return [*isolate, who, str(self.path), *inside]

    def run(self, *words: str, user: bool = False, code: int = 0, timeout: float = 600, **env: str) -> str:
        return execute(self.command(*words, user=user, **env), code, timeout)

    def install(self, *packages: str) -> None:
        self.run("apt-get", "install", "--yes", "--no-install-recommends", *packages)


def _base() -> Path:
    """The archive of a bare system of this computer's release. It is made once."""
    release = output("sh", "-c", '. /etc/os-release && printf %s "$VERSION_CODENAME"')
    archive = BUILD / f"{release}.tar"
    if not archive.exists():
        sources = output("apt-get", "indextargets", "--format", "$(REPO_URI)", f"Release: {release}", "Component: main")
        mirror = next((source for source in sources.split() if source.startswith("http")), None)
        folder = fresh(BUILD / "clean-root")
        execute(["debootstrap", "--variant=minbase", release, str(folder), *filter(None, [mirror])], timeout=900)
        run("tar", "-cf", archive.with_suffix(".part"), "--exclude=*.deb", "-C", folder, ".")
        archive.with_suffix(".part").rename(archive)
    return archive


def pip_settings(python: str = sys.executable) -> dict[str, str]:
    """How pip is set up on this computer. A Python without pip has no settings."""
    said = subprocess.run([python, "-m", "pip", "config", "list"], capture_output=True, text=True, timeout=120).stdout
    lines = (line.partition("=") for line in said.splitlines())
    return {key.rpartition(".")[2]: ast.literal_eval(value) for key, _, value in lines}


def _network(root: Path) -> dict[str, str]:
    """Let apt and pip inside reach what they reach outside. Returns the variables for that."""
    for name in ("etc/resolv.conf", "etc/hosts"):
        put(Path("/", name), root / name)
    settings = pip_settings()
    env = {f"PIP_{key.upper().replace('-', '_')}": settings[key] for key in ("index-url", "proxy") if key in settings}
    env |= {name: value for name, value in os.environ.items() if name.lower().endswith("_proxy")}
    apt = output("apt-config", "dump", *(f"Acquire::{key}" for key in ("http", "Check-Date", "Check-Valid-Until")))
    if certificates := settings.get("cert") or ssl.get_default_verify_paths().cafile:
        put(Path(certificates), root / _CERTIFICATES[1:])
        env["PIP_CERT"] = _CERTIFICATES
        apt += f'Acquire::https::CaInfo "{_CERTIFICATES}";\n'
    (root / "etc/apt/apt.conf.d/99host").write_text(apt)
    (root / "etc/dpkg/dpkg.cfg.d/fast").write_text("force-unsafe-io\n")
    return env
