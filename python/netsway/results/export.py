"""Writing a result as CSV, TSV, JSON, XLSX, Markdown or LaTeX."""

import json
import math
import numbers
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

from netsway.display import Grid
from netsway.errors import InputError, listed
from netsway.files import PathLike, csv_text, replacing
from netsway.graph import Labels
from netsway.reading.provenance import Provenance
from netsway.results.typesetting import as_latex, as_markdown
from netsway.results.workbook import write_workbook

FORMATS = ("csv", "tsv", "json", "xlsx", "md", "tex")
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
        return cls(provenance, warnings=provenance.warnings if provenance else ())

    def lines(self) -> Iterator[tuple[str, str]]:
        """Each with its kind."""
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
) -> None:
    format = format or format_of(path)
    try:
        with replacing(path) as stream:
            write_stream(grid, params, stream, account, format)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error


def write_stream(
    grid: Grid, params: Mapping[str, Any], stream: BinaryIO, account: Account, format: str
) -> None:
    if format == "xlsx":
        write_workbook(grid, jsonable(params), list(account.lines()), account.provenance, stream)
        return
    if format == "json":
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
        text = json.dumps(jsonable(document), ensure_ascii=False, allow_nan=False) + "\n"
    elif format == "md":
        text = as_markdown(grid)
    elif format == "tex":
        text = as_latex(grid)
    else:
        text = csv_text((grid.header, *grid.rows), "," if format == "csv" else "\t")
    stream.write(text.encode(errors="backslashreplace"))


def jsonable(value: Any) -> Any:
    if isinstance(value, float):
        return value if math.isfinite(value) else str(value)
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, numbers.Real):
        return int(value) if isinstance(value, numbers.Integral) else jsonable(float(value))
    if hasattr(value, "items"):
        return {str(key): jsonable(item) for key, item in value.items()}
    return [jsonable(item) for item in value] if isinstance(value, Iterable) else str(value)
