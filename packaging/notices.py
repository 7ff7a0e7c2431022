"""The third-party notices of a bundle, gathered from what is really in it."""

import json
import re
import sys
import sysconfig
from collections.abc import Iterator
from importlib.metadata import Distribution, distribution, distributions
from pathlib import Path

from common import HERE, VERSION

_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
#: Their wheels carry no licence text. The notice on Qt covers them.
_QT = ("pyside6-essentials", "shiboken6")
#: Under a package's name, what its wheel leaves out: its licence, or those of the works compiled into it.
_SPARE = HERE / "licences"
_ICON_FONT = """The icons are the font Material Design Icons 6, by the Pictogrammers, under the Apache License 2.0,
whose text is below. It is taken from QtAwesome, of which nothing else is included."""


def write(target: Path, site: Path, runtime: dict[str, str]) -> None:
    """`runtime` has the titles and notices of Python, and of whatever else the bundle holds beside `site`."""
    packages = {_name(package): package for package in distributions(path=[str(site)])}
    del packages["rationalstudio"]
    qt = packages[_QT[0]].version
    colour_maps = json.loads((site / "rationalstudio/bundled/resources/colour-maps.json").read_text("utf-8"))
    sections = {f"Qt, PySide6 and Shiboken6 {qt}": _text("Qt").format(version=qt, series=qt.rpartition(".")[0])}
    for name, package in sorted(packages.items()):
        if name not in _QT:
            sections[f"{package.name} {package.version}"] = "\n\n".join([licence_of(package), *_crates(package)])
    sections["Icons"] = _ICON_FONT
    maps = [path.read_text("utf-8") for path in sorted(site.glob("pyqtgraph/colors/maps/CC*.txt"))]
    sections["Colour maps"] = "\n\n".join([colour_maps["credit"], *maps])
    sections |= runtime
    sections |= {name: _text(name) for name in ("LGPL-3.0", "LGPL-2.1", "GPL-3.0", "MPL-2.0", "Apache-2.0")}
    head = f"Rational Studio {VERSION} contains the following works of others.\n\n"
    head += "".join(f"  {title}\n" for title in sections)
    body = "".join(f"\n\n{'=' * 79}\n{title}\n{'=' * 79}\n\n{text.strip()}\n" for title, text in sections.items())
    target.write_text(head + body, "utf-8")


def licence_of(package: Distribution) -> str:
    """Every licence file in the package's metadata, and ours for it. A package with none stops the build."""
    files = [file for file in package.files or () if file.parts[0].endswith(".dist-info")]
    texts = [file.read_text("utf-8") for file in files if _LICENCE_FILE.search("/".join(file.parts[1:]))]
    if (_SPARE / f"{_name(package)}.txt").exists():
        texts.append(_text(_name(package)))
    if not texts:
        sys.exit(f"{package.name} carries no licence text. Put it in {_SPARE / _name(package)}.txt.")
    return "\n\n".join(texts)


def frozen_runtime() -> dict[str, str]:
    """The notices of what PyInstaller adds: the Python that runs the build, and its own start-up code."""
    python = Path(sysconfig.get_path("stdlib"), "LICENSE.txt").read_text("utf-8")
    return {f"Python {sys.version.split()[0]}": python, "PyInstaller": licence_of(distribution("pyinstaller"))}


def _crates(package: Distribution) -> Iterator[str]:
    """The Rust libraries compiled into a package, where its wheel lists them."""
    for file in package.files or ():
        if file.name.endswith(".cyclonedx.json"):
            lines = ["Built with these libraries:"]
            for part in json.loads(file.read_text("utf-8"))["components"]:
                terms = ", ".join(entry.get("expression") or str(entry) for entry in part.get("licenses", ()))
                lines.append(f"  {part['name']} {part['version']} ({terms}) {part.get('author', '')}".rstrip())
            yield "\n".join(lines)


def _name(package: Distribution) -> str:
    return package.name.lower().replace("_", "-")


def _text(name: str) -> str:
    return (_SPARE / f"{name}.txt").read_text("utf-8")
