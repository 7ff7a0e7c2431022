"""What the app imports, read from its source: much of it is loaded on first use, so a start does not show it."""

import ast
from collections.abc import Iterator
from pathlib import Path

from common import ROOT

SOURCE = ROOT / "rationalstudio"


def modules(package: Path) -> list[str]:
    """The names of all modules in a package's folder, compiled ones too, but for `__main__`."""
    files = [file for file in package.rglob("*") if file.suffix in (".py", ".so", ".pyd")]
    names = {(*file.relative_to(package.parent).parent.parts, file.name.partition(".")[0]) for file in files}
    return sorted(".".join(parts).removesuffix(".__init__") for parts in names if parts[-1] != "__main__")


def imported(package: Path = SOURCE) -> list[str]:
    """All that `package` takes from outside, as in `clarabel` and `scipy.io.savemat`, also inside functions."""
    trees = [ast.parse(file.read_text("utf-8")) for file in package.rglob("*.py")]
    return sorted({name for tree in trees for name in _names(tree)})


def _names(node: ast.AST) -> Iterator[str]:
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom) and not node.level:
        yield from (f"{node.module}.{alias.name}" for alias in node.names)
    for_types_only = isinstance(node, ast.If) and ast.unparse(node.test).endswith("TYPE_CHECKING")
    for child in node.orelse if for_types_only else ast.iter_child_nodes(node):
        yield from _names(child)
