"""The project that a file and the options stand for."""

from argparse import Namespace
from dataclasses import fields, replace
from typing import Any

import numpy as np

from ..files.project_file import SUFFIX, load_project
from ..files.readers import Options, read_table
from ..kernel.data.errors import FormulaError, TableError
from ..kernel.data.shape import Shape
from ..kernel.schemes import SCHEMES
from ..model.project import SLOPE_LAYERS, Project
from .arguments import NONE

_SETTINGS = ("scheme", "u", "v", "slack", "estimator", "outside", "log", "c2")


def given(args: Namespace, *names: str) -> dict[str, Any]:
    """Those of the options `names` that were used."""
    return {name: value for name in names if (value := getattr(args, name, None)) is not None}


def project_of(args: Namespace) -> tuple[Project, bool]:
    """The project, and whether its shape was proposed from the data."""
    reading, rules = (given(args, *(f.name for f in fields(kind))) for kind in (Options, Shape))
    settings, plain = given(args, *_SETTINGS), args.file.suffix.lower() != SUFFIX
    if plain:
        table = read_table(args.file, **reading)
        project = Project(table, title=args.file.stem) if rules else Project.proposed(table, args.file.stem)
    elif reading:
        raise ValueError(f"--{next(iter(reading)).replace('_', '-')} is for reading a table, and this is a project.")
    else:
        project = load_project(args.file)
    if settings.get("log") == NONE:
        settings["log"] = ""
    if args.scheme == "hussain2011" and args.slack is None and not project.settings.slack:
        settings["slack"] = SCHEMES[args.scheme].suggested[2]  # The scheme is undefined without any.
    project = replace(project.with_settings(**settings), shape=_shape(project.shape, rules))
    scheme = SCHEMES[project.settings.scheme]
    if args.c2 and not (scheme.has_c2 and project.table.is_curve):
        offered = ", ".join(name for name, other in SCHEMES.items() if other.has_c2)
        raise ValueError(f"--c2 is for curves, with one of the schemes {offered}.")
    for layer, path in given(args, *SLOPE_LAYERS).items():
        slopes = read_table(path, transpose=bool(args.transpose))
        if not all(np.array_equal(slopes.axis(k), project.table.axis(k)) for k in (0, 1)):
            raise TableError(f"{path.name}, for --{layer.replace('_', '-')}, must have the same axes as the table.")
        project = project.with_layer(layer, slopes.rows.copy())
    project.validate()
    return project.with_estimators_chosen() if plain or args.estimator == "auto" else project, plain and not rules


def _shape(shape: Shape, rules: dict[str, Any]) -> Shape:
    changes: dict[str, Any] = {rule: None if value == NONE else value for rule, value in rules.items()}
    for bound in changes.keys() & {"lower", "upper"}:
        try:
            Shape(**{bound: changes[bound]})
        except FormulaError as error:
            raise ValueError(f"--{bound} “{changes[bound][:80]}”: {error}.") from error
    return replace(shape, **changes)
