"""The fast way through a long list.

The head of the file settles the layout, and is the sample from which the select stage makes its
`Request`. The core then scans the file in pieces. Of each piece only the rows and columns that were
asked for are kept, or only their sums.

An engine such as Polars or DuckDB would do the scanning too. It would add tens of megabytes to
every install, and would still need this module for preambles, footnotes, code pages and the line
numbers in messages. docs/performance.md compares the speed.
"""

import contextvars
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from netsway import _core
from netsway.base.arrays import Bools, Floats, Ints
from netsway.base.files import unescape_formula
from netsway.base.messages import counted
from netsway.errors import InputError
from netsway.reading.cells import PLAIN_INTEGER, Numbers
from netsway.reading.edges import finite_sum
from netsway.reading.log import Log, pass_over
from netsway.reading.open.source import require_room
from netsway.reading.open.text import Text
from netsway.reading.options import Options
from netsway.reading.parse.tables.delimiter import STRAY
from netsway.reading.parse.tables.list_layout import ListLayout, end_of_table
from netsway.reading.parse.tables.lists import list_records, refuse_long_rows, report_footnotes
from netsway.reading.parse.tables.rows import MOST_TITLES, Rows, without_remarks
from netsway.reading.parse.tables.shapes import find_shape
from netsway.reading.parse.tables.text import Dialect, line_offset, report_remarks, text_rows
from netsway.reading.records import SAMPLE, Cells, Coded, Column, Records, Request, Scanned

_LEAST_LINES = 400  # fewer are read as quickly in Python
_MOST_COLUMNS = 300  # the head of a wider table could be that of a bare matrix
_TAIL_LINES = 200  # that show what a row looks like, beside the footnotes
_TAIL_BYTES = 2**16
_REMARKS_SHOWN = 100
_UNKNOWN = "\0"  # for a mark that the core is not to look for
_SPARE_ROOM = 1.2  # beyond the rows that the file seems to hold
_COPIES = 4  # of the kept columns, at the peak of the later stages


def long_list(text: Text, dialect: Dialect, options: Options, log: Log) -> "LongList | None":
    """None where the table is short or is no list, and so is better read whole."""
    head = text.head[: line_offset(text.head, SAMPLE + MOST_TITLES)]
    if head.count(b"\n") <= _LEAST_LINES or options.cells or options.format == "adjacency":
        return None
    trial = Log()
    rows = text_rows(head.decode(), dialect, options, trial, whole=False)
    if len(rows) < _LEAST_LINES or max(map(len, rows.cells)) > _MOST_COLUMNS:
        return None
    try:
        layout = find_shape(rows, options, trial)
        if not isinstance(layout, ListLayout):
            return None
        sample = list_records(rows.take(range(len(rows) - 1)), layout, Log())
    except InputError:  # the whole file may tell what its head does not
        return None
    log.absorb(trial)
    return LongList(text, dialect, layout, sample, options.decimal)


class LongList:
    def __init__(
        self, text: Text, dialect: Dialect, layout: ListLayout, sample: Records, decimal: str | None
    ) -> None:
        self.text, self.dialect, self.layout = text, dialect, layout
        self.sample, self.decimal = sample, decimal

    @property
    def size(self) -> int:
        return self.text.source.size

    def scan(self, request: Request, log: Log) -> Records:
        return _Scan(self, request, log).run()

    def pieces(self, log: Log) -> Iterator[bytes]:
        """The table's own lines, without what stands above and below them."""
        pieces = self.text.pieces()
        piece = next(pieces)
        piece = piece[line_offset(piece, self.first_line - 1) :]
        for following in pieces:
            if len(following) < _TAIL_BYTES:  # the footnotes must be in one piece with some rows
                piece += following
            else:
                yield piece
                piece = following
        yield self._without_footnotes(piece, log)

    @property
    def first_line(self) -> int:
        return 1 if self.sample.lines is None else int(self.sample.lines[0])

    def _without_footnotes(self, piece: bytes, log: Log) -> bytes:
        start = len(piece)
        for _ in range(_TAIL_LINES):
            start = piece.rfind(b"\n", 0, max(start - 1, 0)) + 1
        rows = without_remarks(self.split(piece[start:], whole=False))[0]
        end = end_of_table(rows)
        if end == len(rows):
            return piece
        report_footnotes(rows, end, log)
        return piece[: start + line_offset(piece[start:], rows.lines[end] - 2)]

    def split(self, data: bytes, first_line: int = 2, *, whole: bool = True) -> Rows:
        return self.dialect.split(data.decode(errors="replace"), first_line, whole=whole)

    def line_at(self, offset: int) -> int:
        """Of a byte of the table. Counting takes a second pass, so it is done only for errors."""
        line = self.first_line
        for piece in self.pieces(Log()):
            line += piece.count(b"\n", 0, offset)
            if (offset := offset - len(piece)) <= 0:
                break
        return line


def _read_ahead(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """The next piece is read, inflated and decoded while this one is scanned."""
    if _core.thread_budget() == 1:
        yield from pieces
        return
    context = contextvars.copy_context()  # with the limits, and how messages spell arguments

    def following() -> bytes | None:
        return context.run(lambda: next(pieces, None))

    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(following)
        while (piece := coming.result()) is not None:
            coming = pool.submit(following)
            yield piece


class _Adder:
    """Adds up one piece's rows while the next is scanned. The order, and so the bits, are kept."""

    def __init__(self, keys: int, width: int) -> None:
        self._sums = _core.RowSums(keys, width)
        self._adding: Future[None] | None = None

    def add(self, codes: Ints, amounts: Floats) -> None:
        self._wait()
        if _core.thread_budget() == 1:
            self._sums.add(codes, amounts)
            return
        pool = ThreadPoolExecutor(1)
        self._adding = pool.submit(self._sums.add, codes, amounts)
        pool.shutdown(wait=False)  # its thread ends with the piece, even if the scan fails

    def rows(self) -> tuple[Ints, Floats, Ints]:
        self._wait()
        return self._sums.rows()

    def _wait(self) -> None:
        if self._adding is not None:
            self._adding.result()


class _Scan:
    """One pass through a long list."""

    def __init__(self, table: LongList, request: Request, log: Log) -> None:
        self.table, self.request, self.log = table, request, log
        uses = dict.fromkeys(request.labels, _core.Use.label)
        uses |= dict.fromkeys(request.amounts, _core.Use.amount)
        uses |= dict.fromkeys(request.ends, _core.Use.node)
        keys = [*request.ends, *(request.keys or ())]
        self.coded = [*keys, *(k for k in uses if k not in keys and k not in request.amounts)]
        columns, dialect = table.sample.columns, table.dialect
        numbered = all(PLAIN_INTEGER.fullmatch(cell) for cell in columns[0].sample)
        self.scanner = _core.Scanner(
            dialect.delimiter,
            STRAY if dialect.stray_ends else _UNKNOWN,
            not numbered,
            [uses.get(k, _core.Use.skip).value for k in range(len(columns))],
        )
        self.numbers = Numbers(table.decimal, dialect.delimiter, log)
        self.numbers.learn([cell for k in request.amounts for cell in columns[k].sample])
        self.sums = None if request.keys is None else _Adder(len(keys), len(self.coded))
        self.kept: dict[int, Any] = {k: np.empty(0, np.uint32) for k in self.coded}
        self.kept |= {k: np.empty(0) for k in request.amounts}
        self.texts: dict[int, list[str]] = {}
        self.is_tidy = True  # whether the texts are still as the core has them, and so distinct
        self.offset = 0  # of the piece at hand, within the table
        self.remarks: list[bytes] = []
        self.remark_count = self.repeated_headers = self.rows_kept = 0

    def run(self) -> Records:
        rest = b""
        for piece in _read_ahead(self.table.pieces(self.log)):
            piece = rest + piece if rest else piece
            end = self._scan_piece(piece)
            # A stop near the end may be a quoted cell that goes on in the next piece.
            rest, self.offset = piece[end:], self.offset + end
            if len(rest) > _TAIL_BYTES:
                break
        if rest:
            self._refuse(rest)
        examples = self.table.split(b"\n".join(self.remarks), whole=False)
        report_remarks(examples, self.remark_count, self.table.layout.width, self.log)
        if self.repeated_headers:
            self.log.note(f"Skipped {counted(self.repeated_headers, 'repeat')} of the header.")
        self.numbers.finish()
        return self._records()

    def _refuse(self, rest: bytes) -> None:
        line = self.table.line_at(self.offset)
        refuse_long_rows(self.table.split(rest[: line_offset(rest, 10)], line), self.table.layout)
        raise InputError(f"Line {line}: a quote is not closed. Check its quotation marks.")

    def _scan_piece(self, piece: bytes) -> int:
        mark = self.numbers.mark or _UNKNOWN
        thousands = {".": ",", ",": "."}.get(mark, _UNKNOWN)
        arrays, offsets, remarks, end, passed = self.scanner.scan(piece, mark, thousands)
        self._pass_over(*passed)
        self.remark_count += len(remarks)
        for start in remarks[: _REMARKS_SHOWN - len(self.remarks)].tolist():
            self.remarks.append(piece[start : start + _TAIL_BYTES].partition(b"\n")[0])
        cells = {k: partial(self._cells, k, *arrays[k]) for k in self.kept}
        keep = None
        for k, judge in self.request.sieves:
            values, codes = Column(k, cells[k]).coded
            verdicts = judge(values)
            keep = verdicts[codes] if keep is None else keep & verdicts[codes]
            if k in self.request.labels and k not in (*self.request.ends, *self.request.amounts):
                self.scanner.reject(k, np.flatnonzero(~verdicts))
        headers = self._header_rows(piece, arrays)
        if keep is not None:
            self._count_unchosen(arrays, ~keep if headers is None else ~keep & ~headers)
        if headers is not None:
            keep = ~headers if keep is None else keep & ~headers
        keep = None if keep is None or keep.all() else keep
        rows = slice(None) if keep is None else np.flatnonzero(keep)
        starts = offsets[rows]

        def place(row: int) -> str:
            return f"Line {self.table.line_at(self.offset + int(starts[row]))}"

        taken = {k: arrays[k][0][rows] for k in self.coded}
        for k in self.request.amounts:
            column = self._amounts(k, arrays, keep)
            taken[k] = self.request.read_amounts(column, self.numbers, place)
        self._keep(taken, self.offset + end)
        return end

    def _amounts(self, k: int, arrays: Any, rows: Bools | None) -> Column:
        odd, numbers = arrays[k]
        if rows is not None:
            odd = odd[rows[np.isnan(numbers)]]
            numbers = numbers[rows]
        return Column(k, Scanned(numbers, Coded(self._texts(k), odd)))

    def _count_unchosen(self, arrays: Any, rows: Bools) -> None:
        columns = (self._amounts(k, arrays, rows) for k in self.request.amounts)
        amounts = (self.request.read_leniently(column, self.numbers.mark) for column in columns)
        self._pass_over(int(rows.sum()), sum(map(finite_sum, amounts)))

    def _pass_over(self, rows: int, weight: float) -> None:
        width = len(self.request.amounts)
        pass_over(self.log, rows * max(width, 1), weight if width else rows)

    def _header_rows(self, piece: bytes, arrays: Any) -> Any:
        """Where the header comes again, as in files that were joined. None if nowhere."""
        names, ends = self.table.layout.names, self.request.ends
        if not names or not ends:
            return None
        # Such a row has no number among its amounts, so most pieces need no closer look.
        if any(not len(arrays[k][0]) for k in self.request.amounts):
            return None
        name = names[ends[0]].encode()  # looking for one byte is quicker, and enough among numbers
        if not self.request.amounts and not (name[:1] in piece and name in piece):
            return None
        texts = self._texts(ends[0])
        if not all(names[k] in texts for k in ends):
            return None
        found = np.logical_and(*(arrays[k][0] == texts.index(names[k]) for k in ends))
        self.repeated_headers += int(found.sum())
        return found

    def _keep(self, taken: dict[int, Any], bytes_read: int) -> None:
        if self.sums is not None:
            codes = np.concatenate([taken[k] for k in self.coded])
            self.sums.add(codes, taken[self.request.amounts[0]])
            return
        start = self.rows_kept
        for k, values in taken.items():
            self.rows_kept = start + len(values)
            if self.rows_kept > len(self.kept[k]):
                # Pages that stay untouched cost nothing, so room is made for the whole file at
                # once.
                times = max(2, _SPARE_ROOM * self.table.size / max(bytes_read, 1))
                room = np.empty(int(times * self.rows_kept), values.dtype)
                room[:start] = self.kept[k][:start]
                self.kept[k] = room
            self.kept[k][start : self.rows_kept] = values
        require_room(_COPIES * self.rows_kept * sum(x.itemsize for x in self.kept.values()))

    def _texts(self, k: int) -> list[str]:
        """The column's dictionary so far. It is one list that grows, so rules can remember it."""
        k = self.request.ends[0] if k in self.request.ends else k
        texts = self.texts.setdefault(k, [])
        raw = self.scanner.texts(k, len(texts))
        fresh = list(map(str.strip, raw))  # the core knows only ASCII's spaces
        if "'" in "".join(fresh):
            fresh = [unescape_formula(text) if text.startswith("'") else text for text in fresh]
        self.is_tidy = self.is_tidy and fresh == raw
        texts += fresh
        return texts

    def _cells(self, k: int, codes: Ints, numbers: Floats) -> Cells:
        coded = Coded(self._texts(k), codes)
        return Scanned(numbers, coded) if k in self.request.amounts else coded

    def _with(self, cells: dict[int, Any], size: int) -> Records:
        sample = self.table.sample
        columns = [
            column.with_cells(cells[k]) if k in cells else column.left_out()
            for k, column in enumerate(sample.columns)
        ]
        return replace(sample, columns=columns, size=size, lines=None)

    def _records(self) -> Records:
        counts = None
        if self.sums is None:
            arrays = {k: values[: self.rows_kept] for k, values in self.kept.items()}
        else:
            codes, amounts, counts = self.sums.rows()
            arrays = dict(zip(self.coded, codes.reshape(-1, len(self.coded)).T.copy(), strict=True))
            arrays[self.request.amounts[0]] = amounts
        cells: dict[int, Any] = dict(arrays)
        labels = self._labels()
        for k in self.coded:
            is_tidy = k in self.request.ends and self.is_tidy
            cells[k] = Coded(labels, arrays[k]) if is_tidy else partial(self._tidied, k, arrays[k])
        size = len(next(iter(arrays.values())))
        return replace(self._with(cells, size), counts=counts, sifted=True)

    def _tidied(self, k: int, codes: Ints) -> Coded:
        """Trimming may have made two texts one."""
        distinct = Coded.of(self._texts(k))
        return Coded(distinct.values, distinct.codes[codes])

    def _labels(self) -> list[Any]:
        if not self.request.ends:
            return []
        column = self.request.ends[0]
        labels: list[Any] = self.scanner.integers(column).tolist()
        if labels:
            return labels
        labels = self._texts(column)
        delimiter = self.table.dialect.delimiter
        if "\n" in "".join(labels):
            for label in labels:
                if "\n" in label and delimiter in label.partition("\n")[0]:
                    raise InputError(
                        f"The label {label[:60]!r} runs over several lines. Check its quotation "
                        "marks."
                    )
        return labels
