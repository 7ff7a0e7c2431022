"""Reading a file again and again as the import dialog's options change."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from ...kernel.data.errors import TableError
from ...kernel.proof.judge import Progress
from .blocks import find_blocks
from .labels import column_labels
from .options import CellError, ChoiceError, Options
from .reading import Reading, choose_block, choose_sheet, read_sheet
from .sheet import NUMBER, Sheet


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
        self._loaded: tuple[tuple[str | None, ...], list[Sheet]] = (), []

    def preview(self, options: Options, progress: Progress) -> Preview:
        found = Preview(options)
        while True:
            try:
                self._read(found, progress)
            except TableError as error:
                if isinstance(error, ChoiceError) and getattr(found.options, error.option) is None:
                    answer: dict[str, Any] = {error.option: error.choices[0].value}
                    found.options = replace(found.options, **answer)
                    found.questions.append(error)
                    continue
                found.error = error
            return found

    def _read(self, found: Preview, progress: Progress) -> None:
        options = found.options
        if (key := (options.separator, options.decimal, options.encoding)) != self._loaded[0]:
            self._loaded = key, self._load(options, progress)
        found.sheets = self._loaded[1]
        found.sheet = choose_sheet(found.sheets, options.sheet)
        found.blocks = [block.describe(found.sheet) for block in find_blocks(found.sheet)]
        block = choose_block(found.sheet, options)
        labels = zip(block.columns.tolist(), column_labels(found.sheet, block.above, block.columns), strict=True)
        found.column_names = {k: name for k, (name, _) in labels if name}
        found.reading = read_sheet(found.sheet, options)
