"""Writing a result as CSV, TSV, JSON, XLSX, Markdown or LaTeX."""

import json
import math
import numbers
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from netsway.base.display import Grid
from netsway.base.files import PathLike, byte_order_mark, csv_text, writing
from netsway.base.messages import listed
from netsway.errors import InputError
from netsway.graph import Labels
from netsway.reading.provenance import Provenance
from netsway.results.typesetting import as_latex, as_markdown
from netsway.results.workbook import as_workbook

FORMATS = ("csv", "tsv", "json", "xlsx", "md", "tex")
DELIMITERS = {"csv": ",", "tsv": "\t"}
JSON_FORMAT = 1


@dataclass(frozen=True)
class Account:
    """How a result came about. JSON and a workbook have room for it."""

    provenance: Provenance | None = None
    command: str = ""
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()

    @classmethod
    def of(cls, labels: Labels) -> "Account":
        provenance = labels.provenance
        if provenance is None:
            return cls()
        return cls(provenance, warnings=provenance.warnings)

    def lines(self) -> Iterator[tuple[str, str]]:
        """Yield the command and each message, after a heading such as "Warning"."""
        if self.command:
            yield "Command", self.command
        yield from (("Warning", text) for text in self.warnings)
        yield from (("Note", text) for text in self.notes)


def format_of(path: PathLike) -> str:
    suffix = Path(path).suffix.lower().lstrip(".")
    if suffix not in FORMATS:
        raise InputError(
            f"Cannot tell a format from the name {path}; end it in one of {listed(FORMATS)}."
        )
    return suffix


def write(
    grid: Grid,
    params: Mapping[str, Any],
    path: PathLike,
    account: Account,
    format: str | None = None,
    bom: bool | None = None,
) -> None:
    format = format or format_of(path)
    content = encode(grid, params, account, format, bom)
    with writing(path) as stream:
        stream.write(content)


def encode(
    grid: Grid, params: Mapping[str, Any], account: Account, format: str, bom: bool | None
) -> bytes:
    """The content of a file in that format."""
    if format == "xlsx":
        return as_workbook(grid, jsonable(params), list(account.lines()), account.provenance)
    mark = b""
    if format == "json":
        text = _as_json(grid, params, account)
    elif format == "md":
        text = as_markdown(grid)
    elif format == "tex":
        text = as_latex(grid)
    else:
        text = csv_text((grid.header, *grid.rows), DELIMITERS[format])
        mark = byte_order_mark(text, bom)
    return mark + text.encode(errors="backslashreplace")


def _as_json(grid: Grid, params: Mapping[str, Any], account: Account) -> str:
    document = {
        "format_version": JSON_FORMAT,
        "params": params,
        "columns": grid.header,
        "rows": grid.rows,
    }
    if account.provenance is not None:
        document |= account.provenance.as_data()
    if account.warnings:
        document["warnings"] = account.warnings
    return json.dumps(jsonable(document), ensure_ascii=False, allow_nan=False) + "\n"


def jsonable(value: Any) -> Any:
    """The value in JSON's own types. What has no such form, infinity included, becomes text."""
    if isinstance(value, float):
        return value if math.isfinite(value) else str(value)
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real):
        return jsonable(float(value))
    if hasattr(value, "items"):
        return {str(key): jsonable(item) for key, item in value.items()}
    if isinstance(value, Iterable):
        return [jsonable(item) for item in value]
    return str(value)
