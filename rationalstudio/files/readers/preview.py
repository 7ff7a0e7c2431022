"""Reading a file again and again as the import dialog's options change."""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass, field

from ...kernel.data.errors import TableError
from ...kernel.proof.judge import Progress
from .blocks import find_blocks
from .choosing import choose_parts, choose_sheet
from .labels import column_labels
from .layout import Plan
from .options import ALL, CellError, ChoiceError, Options
from .reading import answered, read_sheets
from .result import Reading
from .sheet import NUMBER, Sheet

#: So many blocks are listed, and marked in the sheet.
_MAX_SHOWN = 300


@dataclass(eq=False)
class Preview:
    """How far a reading got. Each of `questions` was given its first answer, and `options` includes those."""

    options: Options
    questions: list[ChoiceError] = field(default_factory=list)
    sheets: list[Sheet] = field(default_factory=list)
    sheet: Sheet | None = None
    blocks: list[str] = field(default_factory=list)
    column_names: dict[int, str] = field(default_factory=dict)
    reading: Reading | None = None
    plans: list[Plan] = field(default_factory=list)
    #: How many blocks, sheets or pairs of columns were read together.
    parts: int = 1
    error: TableError | None = None

    @property
    def fault(self) -> str:
        """The error, without advice that is meant for the library and the command line."""
        if isinstance(self.error, ChoiceError):
            return self.error.question
        return self.error.fault if isinstance(self.error, CellError) else str(self.error or "")

    @property
    def has_cells(self) -> bool:
        """Whether other options could give a table: there are numbers, or text that may be wrongly split."""
        return any(
            (sheet.kinds == NUMBER).sum() > 1 or sum(any(map(str.isdigit, text)) for text in sheet.texts.values()) > 1
            for sheet in self.sheets
        )


class Importer:
    """Keeps the cells that `load` gives, until an option that affects them changes."""

    def __init__(self, load: Callable[[Options, Progress], list[Sheet]]) -> None:
        self._load = load
        self._loaded: tuple[tuple[object, ...], list[Sheet]] = (), []

    def preview(self, options: Options, progress: Progress) -> Preview:
        found = Preview(options)
        while True:
            try:
                self._read(found, progress)
            except TableError as error:
                if isinstance(error, ChoiceError) and getattr(found.options, error.option) is None:
                    found.options = answered(found.options, error.option, error.choices[0].value)
                    found.questions.append(error)
                    continue
                found.error = error
            with contextlib.suppress(TableError):
                _describe(found)
            return found

    def _read(self, found: Preview, progress: Progress) -> None:
        options = found.options
        if (key := options.loading) != self._loaded[0]:
            self._loaded = key, self._load(options, progress)
        found.sheets = self._loaded[1]
        found.reading, plans = read_sheets(found.sheets, options)
        found.options = found.reading.options
        found.parts = max(len(plans), 1)
        found.plans = [plan for part, plan in plans[:_MAX_SHOWN] if part.sheet is plans[0][0].sheet]


def _describe(found: Preview) -> None:
    """Add the sheet to show, its blocks and the names of the columns, as far as the options tell them."""
    options = found.options
    found.sheet = next(
        (sheet for sheet in found.sheets if (sheet.kinds == NUMBER).any()), next(iter(found.sheets), None)
    )
    if options.sheet != ALL:
        found.sheet = choose_sheet(found.sheets, options.sheet)
    if found.sheet:
        found.blocks = [block.describe(found.sheet) for block in find_blocks(found.sheet)[:_MAX_SHOWN]]
        found.sheet, block = choose_parts(found.sheets, options)[0]
        labels = zip(block.columns.tolist(), column_labels(found.sheet, block.above, block.columns), strict=True)
        found.column_names = {k: name for k, (name, _) in labels}
