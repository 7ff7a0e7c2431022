"""The command line's grammar."""

import argparse
import re
from collections.abc import Sequence
from pathlib import Path

from ..files.readers.options import LAYOUTS, SEPARATORS
from ..files.writers import FORMATS
from ..files.writers.request import DEFAULT_SIZE, QUANTITIES
from ..kernel.data.shape import CURVATURE, MONOTONY
from ..kernel.patch.surface import OUTSIDE
from ..kernel.schemes import SCHEMES
from ..kernel.solve.estimators import ESTIMATORS
from ..version import __version__

#: Removes a project's rule, or its logarithmic scales.
NONE = "none"
#: Their values may start with a minus sign, which argparse would take for an option.
_SIGNED = ("--lower", "--upper", "--x", "--y", "--u", "--v", "--slack")
_EXIT = "Exit status: 0 if the shape is proven, 1 if it is not, 2 for bad input."
_OVERVIEW = f"""commands:
  check FILE [options]           prove the shape, or list where it fails
  export FILE -o OUT [options]   write a finer table, a mesh, an evaluator, a picture or a project

Each command has its own --help. {_EXIT}"""


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """Raises SystemExit after printing help or a mistake. `command` is None for the window."""
    if not argv or argv[0] not in ("check", "export"):
        return _window().parse_args(argv)
    words: list[str] = []
    for word in argv[1:]:
        if words and words[-1] in _SIGNED and re.match(r"-[^-]", word):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return _command(argv[0]).parse_args(words)


def _window() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "rationalstudio",
        usage="%(prog)s [FILE]\n       %(prog)s {check,export} FILE [options]",
        description="Smooth surfaces through tables, with their shape proven in every cell.",
        epilog=_OVERVIEW,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a project or table to open in the window")
    parser.add_argument("--self-test", action="store_true", help="check that the window can start and draw, and exit")
    parser.add_argument("--version", action="version", version=f"Rational Studio {__version__}")
    parser.set_defaults(command=None)
    return parser


def _command(name: str) -> argparse.ArgumentParser:
    checks = name == "check"
    parser = argparse.ArgumentParser(
        f"rationalstudio {name}",
        usage=f"%(prog)s FILE{'' if checks else ' -o OUT'} [options]",
        description="Prove the shape in every cell, or list where it fails." if checks else "Write the surface to OUT.",
        epilog=_EXIT + " With 1 the file is still written." * (not checks),
        allow_abbrev=False,
    )
    parser.set_defaults(command=name)
    parser.add_argument("file", type=Path, metavar="FILE", help="a table, or a project whose settings options override")
    if checks:
        parser.add_argument("--json", action="store_true", help="print the whole report as JSON")
    else:
        _add_output(parser)
    _add_shape(parser)
    _add_surface(parser)
    _add_reading(parser)
    return parser


def _add_output(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    suffixes = " ".join(dict.fromkeys(entry.suffix for entry in FORMATS.values()))
    add("-o", "--output", type=Path, required=True, metavar="OUT", help=f"ending in {suffixes} .png .svg or .rsurf")
    add("--format", choices=FORMATS, metavar="NAME", help=f"in place of the ending's own: {', '.join(FORMATS)}")
    add("--size", type=_size, metavar="NxM", help=f"points along x and y ({DEFAULT_SIZE} each), or a picture's pixels")
    for axis in "xy":
        add(f"--{axis}", metavar="VALUES", help=f"the new {axis} axis: a list such as 1,2,5, or first:last:step")
    add("--axes", type=Path, metavar="FILE", help="take the new axes from another table")
    add("--points", type=Path, metavar="FILE", help="values at this file's rows of x and y, in place of a grid")
    add("--quantity", choices=QUANTITIES, help="the values, or a derivative")
    add("--digits", type=int, metavar="N", help="round to N significant digits, and check the shape again")
    add("--fit", action="store_true", default=None, help="scale a mesh into a box of 100 x 100 x 50")


def _add_shape(parser: argparse.ArgumentParser) -> None:
    about = "With none of these, a table gets the bounds and monotony that its data obeys. 'none' removes a rule."
    add = parser.add_argument_group("shape", about).add_argument
    for bound in ("lower", "upper"):
        add(f"--{bound}", metavar="BOUND", help="a number, or a polynomial in x and y up to degree 3")
    for kind, choices in (("monotone", MONOTONY), ("curvature", CURVATURE)):
        for axis in "xy":
            add(f"--{kind}-{axis}", choices=(*choices, NONE))
    add("--no-overshoot", action="store_true", default=None, help="keep each cell within its corner values")
    add("--allow-overshoot", action="store_false", default=None, dest="no_overshoot", help="remove that rule")


def _add_surface(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("surface").add_argument
    add("--scheme", choices=SCHEMES, metavar="NAME", help=", ".join(SCHEMES))
    add("--u", type=float, help="the weight at the start of every edge")
    add("--v", type=float, help="the weight at the end of every edge")
    add("--slack", type=float, help="tension added to what the scheme demands")
    add("--slopes", choices=("auto", *ESTIMATORS), dest="estimator", help="how slopes are estimated")
    for name, what in (("slope-x", "dz/dx"), ("slope-y", "dz/dy"), ("twist", "d2z/dxdy")):
        add(f"--{name}", type=Path, metavar="FILE", help=f"given {what}: a table on the same axes, empty where unknown")
    add("--outside", choices=OUTSIDE, help="what points beyond the table give")
    add("--log", metavar="AXES", help="the logarithmic scales, as in xz, or none")
    add("--c2", action=argparse.BooleanOptionalAction, help="a curve with a continuous second derivative")
    add("--strict", action="store_true", help="stop, and write nothing, unless the shape is proven")


def _add_reading(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading a table", "Needed only where the file leaves a choice.").add_argument
    add("--sheet", metavar="NAME", help="a sheet, array or Modelica table, by name or by number from 1")
    add("--block", type=int, metavar="N", help="one of several blocks of numbers, from 1")
    add("--cells", metavar="RANGE", help="the cells to read, with their axes or headers, such as B3:H20")
    add("--layout", choices=LAYOUTS, help="; ".join(f"{name}: {about}" for name, about in LAYOUTS.items()))
    add("--columns", metavar="X,Y,Z", help="by name, letter or number from 1; two for a curve")
    for axis in "xy":
        add(f"--{axis}-cells", metavar="RANGE", help=f"where a matrix's {axis} values are")
    add("--transpose", action="store_true", default=None, help="swap x and y")
    add("--separator", metavar="MARK", help=f"one character, or {', '.join(SEPARATORS)}")
    add("--decimal", metavar="MARK", help="point or comma")
    add("--encoding", metavar="NAME", help="such as utf-8 or cp1252")


def _size(text: str) -> tuple[int, int]:
    if not (found := re.fullmatch(r"([0-9]{1,9})(?:[x×]([0-9]{1,9}))?", text.lower())):
        raise argparse.ArgumentTypeError(f"{text!r} is not a size such as 200x150, or 200 for both")
    return int(found[1]), int(found[2] or found[1])
