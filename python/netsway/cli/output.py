"""Giving a command's result: on the screen, in a pipe, or in a file."""

import sys
import textwrap
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from netsway.base import checks
from netsway.base.display import TEXT_WIDTH, Grid, grid_of, preview_of
from netsway.cli.command import Arguments
from netsway.cli.console import Console
from netsway.cli.paths import STANDARD_STREAM
from netsway.errors import InputError
from netsway.results import Influence, Table, export
from netsway.results.scores import best_rows_first, ranked_grid, rows_grid

_TERMINAL_ROWS = 25
_TERMINAL_COLUMNS = 12


class Results:
    """Where results go, and in what format. `path` is None for standard output."""

    def __init__(self, args: Arguments, console: Console) -> None:
        self._args = args
        self._console = console
        self.path = _output_path(args)
        if args.get("top") is not None:
            checks.integer("--top", args.top)
        self._format = self._choose_format()

    def _choose_format(self) -> str:
        """The format of the result. It is empty if the command writes a graph or a page itself."""
        if self._args.command.output != "table":
            return ""
        format: str | None = self._args.format
        if format is None:
            return export.format_of(self.path) if self.path else "table"
        if format == "xlsx" and not self.path and sys.stdout.isatty():
            raise InputError("A workbook cannot be shown in a terminal; add -o FILE.xlsx.")
        if format == "table" and self.path:
            raise InputError("--format table is for the screen; choose another format for -o.")
        return format

    @property
    def is_for_reading(self) -> bool:
        """Whether all that is asked for is an aligned table, for a person."""
        return self._format == "table"

    @property
    def is_data_stream(self) -> bool:
        """Whether standard output is taken by CSV or the like, so that no sentence may go there."""
        return not self.is_for_reading and not self.path

    def emit(
        self,
        whole: Callable[[], Grid],
        params: Mapping[str, Any],
        shown: Callable[[int | None], Grid | str] | None = None,
    ) -> None:
        """Write a result in the chosen format, or show it, or both.

        Args:
            whole: Makes all of it. That may be costly, so it is called only if it is needed.
            params: How it was made, for the formats that record that.
            shown: Makes what a person sees, given the most rows. Without it they see the whole,
                unless that goes to a file.
        """
        account = self._console.account
        if self.is_data_stream:
            bom = bool(self._args.bom)  # a program reads a pipe, and Excel does not
            sys.stdout.flush()
            sys.stdout.buffer.write(export.encode(whole(), params, account, self._format, bom))
            return
        if self.path:
            export.write(whole(), params, self.path, account, self._format, self._args.bom)
        if shown is not None:
            self._show(shown(self._most_rows()))
        elif not self.path:
            self._show(whole())
        if self.path:
            self._console.note(f"Wrote {self.path}.")

    def _most_rows(self) -> int | None:
        """How many rows to show. None means all, as in a pipe."""
        top: int | None = self._args.get("top")
        if top is None and (self.path or sys.stdout.isatty()):
            return _TERMINAL_ROWS
        return top

    def _show(self, view: Grid | str) -> None:
        if isinstance(view, str):
            if view:
                print(view, flush=True)
            return
        print(replace(view, more=0).text(), flush=True)
        if view.more:
            self._console.note(
                f"... and {view.more:,} more (--top N shows more, -o FILE writes all)."
            )

    def emit_ranked(self, table: Table, caption: str = "") -> None:
        """Give a table with its best rows first."""
        self._show_caption(caption)
        self.emit(
            lambda: rows_grid(table, best_rows_first(table)),
            table.params,
            lambda top: ranked_grid(table, top),
        )

    def emit_grid(self, grid: Grid, params: Mapping[str, Any], caption: str = "") -> None:
        self._show_caption(caption)
        self.emit(lambda: grid, params, grid.first)

    def emit_described(self, result: Any) -> None:
        """Give a result that a person reads as the sentences of its repr."""
        self.emit(lambda: grid_of(result), result.params, lambda _: repr(result))

    def emit_matrix(self, matrix: Influence) -> None:
        """Give a matrix. A terminal gets only the corner of a wide one."""
        is_too_wide = sys.stdout.isatty() and len(matrix.targets) > _TERMINAL_COLUMNS
        if is_too_wide and not self.path:
            self.emit(lambda: grid_of(matrix), matrix.params, lambda _: preview_of(matrix))
        else:
            self.emit(lambda: grid_of(matrix), matrix.params)

    def _show_caption(self, text: str) -> None:
        """Say what a reader of the table must know. Above a table, even `-q` keeps it."""
        if not text:
            return
        if self.is_for_reading:
            print(textwrap.fill(text, TEXT_WIDTH), end="\n\n")
        else:
            self._console.note(text)


def _output_path(args: Arguments) -> str | None:
    """The file that `-o` or the second operand of `convert` names; None for standard output."""
    if args.output == STANDARD_STREAM:
        return None
    path: str | None = args.output or args.get("out")
    return path
