"""The Linux build: one frozen folder, packed as a .deb and as a .tar.gz."""

import os
import platform
import re
import shutil
import subprocess
import sys
import tarfile
from functools import cache
from pathlib import Path

import notices
import payload
from common import ASSETS, DIST, HERE, NOTICES, ROOT, VERSION, output, put, require, run
from freeze import freeze

#: Left to the system, with their Debian packages. Graphics drivers load many of these too, and break on older copies.
SYSTEM_LIBRARIES = {
    r"ld-linux.*|lib(c|dl|m|pthread|rt|util)\.so.*": "libc6",
    r"libstdc\+\+\.so.*": "libstdc++6",
    r"libgcc_s\.so.*": "libgcc-s1",
    r"libGL\.so.*": "libgl1",
    r"libEGL\.so.*": "libegl1",
    r"libX11\.so.*": "libx11-6",
    r"libX11-xcb\.so.*": "libx11-xcb1",
    r"libxcb\.so.*": "libxcb1",
    r"libxcb-glx\.so.*": "libxcb-glx0",
    r"libxcb-randr\.so.*": "libxcb-randr0",
    r"libxcb-shm\.so.*": "libxcb-shm0",
    r"libxcb-sync\.so.*": "libxcb-sync1",
    r"libxcb-xfixes\.so.*": "libxcb-xfixes0",
    r"libxkbcommon\.so.*": "libxkbcommon0",
    r"libxkbcommon-x11\.so.*": "libxkbcommon-x11-0",
    r"libg(lib|thread)-2\.0\.so.*": "libglib2.0-0",
    r"libdbus-1\.so.*": "libdbus-1-3",
    r"libexpat\.so.*": "libexpat1",
    r"libfontconfig\.so.*": "libfontconfig1",
    r"libfreetype\.so.*": "libfreetype6",
    r"libz\.so.*": "zlib1g",
    r"libzstd\.so.*": "libzstd1",
}
_NOT_LINKED = {"fonts-dejavu-core", "libgl1-mesa-dri"}
#: In the .tar.gz, which cannot ask the system for packages as the .deb does.
NEEDS = "SYSTEM-PACKAGES.txt"
_NEEDS = """Rational Studio needs glibc 2.{glibc} or later, and these packages, as Debian and Ubuntu name them.
A desktop usually has them all.

For the command line: {command_line}
For the window and for pictures, also: {window}
"""
_CONTROL = """Package: rationalstudio
Version: {version}
Architecture: {architecture}
Maintainer: Rational Studio maintainers
Installed-Size: {size}
Depends: {depends}
Section: science
Priority: optional
Description: Smooth surfaces through tables, with their shape proven in every cell
 Rational Studio fits a smooth surface through a table of values, and proves
 that it keeps the bounds, monotony and curvature that were asked for.
"""


def file_names() -> tuple[Path, Path]:
    return (
        DIST / f"rationalstudio_{VERSION}_{_architecture()}.deb",
        DIST / f"rationalstudio-{VERSION}-linux-{platform.machine()}.tar.gz",
    )


def build(work: Path) -> list[Path]:
    require(dpkg="dpkg", objdump="binutils")
    os.umask(0o022)
    payload.install(work / "site")
    app = freeze(work) / "rationalstudio"
    _link_twins(app)
    binaries = _prune(app)
    # Python and its modules lose their symbols. Qt, and the libraries that wheels bring along, stay as they are.
    run("strip", "--strip-unneeded", *filter(_is_python, binaries))
    glibc = max(int(minor) for binary in binaries for minor in re.findall(r"GLIBC_2\.(\d+)", _headers(binary)))
    packages = _packages(binaries, binaries) | _NOT_LINKED
    plain = _packages(set(filter(_is_python, binaries)), binaries)
    runtime = notices.frozen_runtime() | {"ICU, which Qt uses": (HERE / "licences" / "ICU.txt").read_text("utf-8")}
    notices.write(app / NOTICES, work / "site", runtime | _system_notices(binaries, work / "site"))
    deb, tar = file_names()
    _pack_deb(app, work / "deb", [f"libc6 (>= 2.{glibc})", *sorted(packages)], deb)
    lists = {"command_line": " ".join(sorted(plain)), "window": " ".join(sorted(packages - plain))}
    (app / NEEDS).write_text(_NEEDS.format(glibc=glibc, **lists))
    _pack_tar(app, tar)
    return [deb, tar]


def _architecture() -> str:
    return output("dpkg", "--print-architecture").strip()


@cache
def _headers(binary: Path) -> str:
    return output("objdump", "-p", binary)


def _needs(binary: Path) -> list[str]:
    return re.findall(r"NEEDED\s+(\S+)", _headers(binary))


def _system_package(library: str) -> str | None:
    return next((package for pattern, package in SYSTEM_LIBRARIES.items() if re.fullmatch(pattern, library)), None)


def _is_root(binary: Path) -> bool:
    """Whether it is loaded by name, as Python and its modules are, and not because another links to it."""
    return binary.name.startswith("libpython") or not binary.name.startswith("lib")


def _is_python(binary: Path) -> bool:
    """Whether it is Python itself, or a module other than Qt's."""
    return _is_root(binary) and not {"PySide6", "shiboken6"} & set(binary.parts)


def _link_twins(app: Path) -> None:
    """Keep one copy of a library that comes twice, as the Fortran runtime does with NumPy and SciPy."""
    first: dict[str, Path] = {}
    for path in sorted(path for path in app.rglob("lib*.so*") if not path.is_symlink()):
        if (twin := first.setdefault(path.name, path)) != path:
            if twin.read_bytes() != path.read_bytes():
                sys.exit(f"{twin} and {path} differ, and only one of them would be loaded.")
            path.unlink()
            path.symlink_to(os.path.relpath(twin, path.parent))


def _prune(app: Path) -> set[Path]:
    """Delete the libraries that the system provides, and those that only they needed. Returns the binaries left."""
    binaries = [path for path in app.rglob("*.so*") if not path.is_symlink()]
    roots = [*filter(_is_root, binaries), app / "rationalstudio", *app.glob("**/plugins/*/*.so")]
    kept = payload.linked(roots, {path.name: path for path in binaries if not _system_package(path.name)}, _needs)
    for path in set(binaries) - kept:
        path.unlink()
    for link in [path for path in app.rglob("*") if not path.exists()]:
        link.unlink()
    return kept


def _packages(roots: set[Path], binaries: set[Path]) -> set[str]:
    """The system's packages, beside libc6, that `roots` need, directly or through others of `binaries`."""
    bundled = {binary.name: binary for binary in binaries}
    needed = {name for binary in payload.linked(roots, bundled, _needs) for name in _needs(binary)} - set(bundled)
    if missing := sorted(name for name in needed if not _system_package(name)):
        sys.exit(f"Not found on this computer: {', '.join(missing)}. `packaging/bootstrap.py test` installs them.")
    return {str(_system_package(name)) for name in needed} - {"libc6"}


def _system_notices(binaries: set[Path], site: Path) -> dict[str, str]:
    """The copyright files of the libraries that were copied from this computer."""
    from_wheels, found = {path.name for path in site.rglob("lib*.so*")}, {}
    for name in sorted({path.name for path in binaries if re.match("lib(?!python)", path.name)} - from_wheels):
        owner = subprocess.run(["dpkg", "--search", f"*-linux-gnu/{name}"], capture_output=True, text=True).stdout
        if not owner:
            sys.exit(f"{name} belongs to no package, so its licence is unknown.")
        found[name] = Path("/usr/share/doc", owner.partition(":")[0], "copyright").read_text("utf-8")
    return found


def _desktop_files(share: Path) -> None:
    put(ASSETS / "rationalstudio.desktop", share / "applications" / "rationalstudio.desktop")
    put(ASSETS / "rationalstudio.xml", share / "mime" / "packages" / "rationalstudio.xml")
    for size, name in (("scalable", "rationalstudio.svg"), ("512x512", "rationalstudio.png")):
        put(ROOT / "resources" / "icons" / name, share / "icons" / "hicolor" / size / "apps" / name)


def _pack_deb(app: Path, tree: Path, depends: list[str], target: Path) -> None:
    """It needs no scripts: the desktop's own packages notice the new files and refresh their caches."""
    shutil.copytree(app, tree / "usr/lib/rationalstudio", symlinks=True)
    _desktop_files(tree / "usr/share")
    put(app / NOTICES, tree / "usr/share/doc/rationalstudio/copyright")
    (tree / "usr/bin").mkdir()
    (tree / "usr/bin/rationalstudio").symlink_to("../lib/rationalstudio/rationalstudio")
    size = sum(path.lstat().st_size for path in tree.rglob("*")) // 1024
    control = _CONTROL.format(version=VERSION, architecture=_architecture(), size=size, depends=", ".join(depends))
    (tree / "DEBIAN").mkdir()
    (tree / "DEBIAN/control").write_text(control)
    run("dpkg-deb", "--root-owner-group", "-Zxz", "--build", tree, target)


def _pack_tar(app: Path, target: Path) -> None:
    def anonymous(entry: tarfile.TarInfo) -> tarfile.TarInfo:
        entry.uid, entry.gid, entry.uname, entry.gname = 0, 0, "", ""
        return entry

    _desktop_files(app / "share")
    put(ASSETS / "add-to-desktop.sh", app / "add-to-desktop.sh")
    with tarfile.open(target, "w:gz", compresslevel=9) as archive:
        archive.add(app, f"rationalstudio-{VERSION}", filter=anonymous)
