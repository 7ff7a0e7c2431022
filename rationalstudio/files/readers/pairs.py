"""Curves side by side, each a pair of columns of its own length, as digitisers save them."""

import re

import numpy as np

from .blocks import Block
from .labels import are_numbered, column_labels
from .lattice import is_mostly_ordered
from .options import CellError
from .sheet import NUMBER, TEXT, Sheet


def are_pairs(sheet: Sheet, block: Block) -> bool:
    """Every other column runs in order over a shared range, and the names, lengths or values alternate."""
    if len(block.columns) < 4 or len(block.columns) % 2 or len(block.rows) < 2:
        return False
    values = sheet.values[np.ix_(block.rows[:: len(block.rows) // 1000 + 1], block.columns)]
    xs, known = values[:, ::2], np.isfinite(values)
    if not all(map(is_mostly_ordered, xs.T)) or (known[:, ::2] != known[:, 1::2]).mean() > 0.1:
        return False
    labels = column_labels(sheet, block.above, block.columns)
    stems = [re.sub(r"[-+.,_\s]*[0-9].*", "", name) for name, _ in labels]
    if stems[0] and len(set(stems[::2])) == 1 and stems[0] not in stems[1::2]:
        return True
    low, high = np.nanmin(xs, 0), np.nanmax(xs, 0)
    if (low[1:] >= high[:-1]).any() or (high[1:] <= low[:-1]).any():
        return False
    lengths = known.sum(0)
    if np.ptp(lengths) and (lengths[::2] == lengths[1::2]).all():
        return True
    if (any(stems) and not are_numbered(labels)) or not (whole := known.all(1)).sum() > 3:
        return False
    with np.errstate(over="ignore", invalid="ignore"):
        next_but_one, beside = (np.abs(values[whole, step:] - values[whole, :-step]).mean(0) for step in (2, 1))
        return bool(next_but_one.max() < 0.3 * beside.min())


def share_x(sheet: Sheet, block: Block) -> bool:
    """Whether the names after the first differ only in a number that does not count them: `Q, H_1450, H_2900`."""
    first, *names = (name for name, _ in column_labels(sheet, block.above, block.columns))
    stems = {re.sub(r"[-+]?[0-9][0-9.,]*", "#", name) for name in names}
    if len(names) < 2 or len(stems) > 1 or len(set(names)) < len(names) or re.sub("[0-9]+", "#", first) in stems:
        return False
    numbers = [re.sub("[^0-9.,]", "", name) for name in names]
    return all(numbers != [str(k + start) for k in range(len(names))] for start in (0, 1))


def split_pairs(sheet: Sheet, block: Block) -> list[Block]:
    if share_x(sheet, block):
        first, *others = block.columns.tolist()
        known = {k: block.rows[np.isin(sheet.kinds[block.rows, k], (NUMBER, TEXT))] for k in others}
        return [Block(rows, np.array([first, k]), block.above, beside=True) for k, rows in known.items()]
    if len(block.columns) % 2:
        raise CellError(f"There are {len(block.columns)} columns of numbers, which do not make pairs.")
    pairs = block.columns.reshape(-1, 2)
    filled = [(sheet.kinds[np.ix_(block.rows, pair)] == NUMBER).any(1) for pair in pairs]
    if not all(rows.any() for rows in filled):
        raise CellError("One of the pairs of columns has no numbers.")
    return [Block(block.rows[rows], pair, block.above, beside=True) for pair, rows in zip(pairs, filled, strict=True)]
