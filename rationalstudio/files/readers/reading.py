"""From sheets and options to tables or points, with only those questions asked whose answers lead somewhere."""

from dataclasses import replace
from typing import Any

from ...kernel.data.errors import TableError
from .choosing import choose_parts
from .headings import Levels
from .options import ALL, Choice, ChoiceError, NotGridError, Options, listed, spelled
from .sheet import Sheet
from .stack import find_levels
from .steps import Found, read_once

#: A choice is tried before it is offered, until the trials have covered this many cells. Each counts as 2,000 more.
_TRIAL_CELLS = 3_000_000


def read_sheets(sheets: list[Sheet], options: Options) -> Found:
    """Raises `ChoiceError` with the choices that lead to a result, or else the error that the first leads to."""
    try:
        return read_once(sheets, options)
    except ChoiceError as error:
        asked = error
    trials = _Trials(sheets)
    if asked.choices[-1].value == ALL and getattr(options, asked.option) is None:
        together = answered(options, asked.option, ALL)
        if options.levels:
            return read_sheets(sheets, together)
        levels = _levels(sheets, together)
        wanted = levels is not None and (levels.stated or options.kind != "table")
        if wanted or options.outputs:
            try:
                return read_once(sheets, together)
            except TableError as error:
                if wanted and isinstance(error, ChoiceError) and not trials.fault(together):
                    return read_sheets(sheets, together)
    if asked.option in ("dates", "kind"):
        raise asked
    raise _narrowed(asked, {c: trials.fault(answered(options, asked.option, c.value)) for c in asked.choices})


def answered(options: Options, option: str, value: object) -> Options:
    answer: dict[str, Any] = {option: value}
    return replace(options, **answer)


def _narrowed(asked: ChoiceError, faults: dict[Choice, TableError | None]) -> TableError:
    """The question without the choices that have a fault. It tells of a table that is dropped for one."""
    if not (working := [choice for choice, fault in faults.items() if fault is None]):
        first = next(filter(None, faults.values()))
        if isinstance(together := faults.get(asked.choices[-1]), NotGridError) and asked.choices[-1].value == ALL:
            return together
        if isinstance(first, NotGridError) and asked.option == "columns":
            outputs = listed(f"{value!r} ({name})" for value, name in asked.choices)
            return NotGridError(first.fault, f"The outputs, for {spelled('columns')}, are {outputs}.")
        return first
    question = asked.question
    for choice, fault in faults.items() if asked.option in ("sheet", "block") else ():
        if isinstance(fault, NotGridError) and choice.value == ALL:
            question += f" Together they are points, not a grid. {fault.FIT}"
        elif fault and choice.value != ALL and question == asked.question:
            question += f" {asked.option.capitalize()} {choice.value} cannot be read. {getattr(fault, 'fault', fault)}"
    return ChoiceError(question, asked.option, working)


def _levels(sheets: list[Sheet], options: Options) -> Levels | None:
    try:
        return find_levels(choose_parts(sheets, options), options)
    except TableError:
        return None


class _Trials:
    def __init__(self, sheets: list[Sheet]) -> None:
        self.sheets, self.cost, self.left = sheets, 2000 + sum(sheet.kinds.size for sheet in sheets), _TRIAL_CELLS

    def fault(self, options: Options) -> TableError | None:
        """Why no answers to further questions give a result, if that is so."""
        self.left -= self.cost
        try:
            if self.left > 0:
                read_once(self.sheets, options)
        except ChoiceError as error:
            if getattr(options, error.option) is not None:
                return error
            first = None
            for choice in () if error.option == "dates" else error.choices:
                if not (fault := self.fault(answered(options, error.option, choice.value))):
                    return None
                first = first or fault
            return first
        except TableError as error:
            return error
        return None
