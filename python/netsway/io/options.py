"""What every reader is given."""

from dataclasses import dataclass, field

from netsway.errors import InputError, listed, suggestion
from netsway.graph.columns import Column


@dataclass
class Options:
    """The arguments of `read` that concern the file, and the notes on what was guessed."""

    source: Column = None
    target: Column = None
    weight: Column = "auto"
    format: str | None = None
    sheet: str | int | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    notes: list[str] = field(default_factory=list)


def choose_sheet(names: list[str], sheet: str | int) -> str:
    if isinstance(sheet, int) and 0 <= sheet < len(names):
        return names[sheet]
    for name in names:
        if name.casefold() == str(sheet).casefold():
            return name
    raise InputError(
        f"sheet={sheet!r} is not in the file, which has {listed(names)}.{suggestion(sheet, names)}"
    )
