"""One pass of the core's scanner through a long list.

The scanner turns each piece of text into columns. A label becomes a code: its position in the
column's dictionary of distinct texts. An amount becomes a number; or, if it is no plain number,
NaN and a code for its text. Columns go by their position in the file, `k`.
"""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from netsway import _core
from netsway.base.arrays import Bools, Floats, Ints
from netsway.errors import InputError
from netsway.reading.cells import PLAIN_INTEGER, NumberReader
from netsway.reading.edges import finite_sum
from netsway.reading.log import Log, book_unchosen
from netsway.reading.parse.tables.delimiter import STRAY_MARK
from netsway.reading.parse.tables.list_body import ListBody, read_ahead
from netsway.reading.parse.tables.lists import (
    refuse_long_rows,
    report_repeated_headers,
    unescape_cells,
)
from netsway.reading.parse.tables.row_stores import Arrays, KeptRows, SummedRows
from netsway.reading.parse.tables.text import Dialect, offset_after_lines, report_comments
from netsway.reading.records import Cells, Coded, Column, Records, Request, Scanned

_LONGEST_ROW = 2**16  # bytes
_LINES_AT_FAULT = 10  # that are split in Python, to say why the scanner stopped
_COMMENTS_KEPT = 100  # as examples
_LABEL_SHOWN = 60  # characters
_NO_MARK = "\0"  # for a mark that the core is not to look for
_THOUSANDS_MARKS = {".": ",", ",": "."}  # by the decimal mark


class _PieceColumn(NamedTuple):
    """One column of one piece, as the scanner returns it."""

    codes: Ints  # of every row; but in a column of amounts, only of the rows that are NaN
    numbers: Floats  # only in a column of amounts


class Scan:
    """Reads what a `Request` asks for from the body of a list. It is run once."""

    def __init__(
        self, body: ListBody, sample: Records, decimal: str | None, request: Request, log: Log
    ) -> None:
        self._body = body
        self._sample = sample
        self._request = request
        self._log = log
        self._scanner = _make_scanner(body.dialect, sample, request)
        self._dictionaries = _Dictionaries(self._scanner, request.ends)

        self._numbers = NumberReader(decimal, body.dialect.delimiter, log)
        sample_amounts = []
        for k in request.amounts:
            sample_amounts += sample.columns[k].sample
        self._numbers.learn(sample_amounts)

        keys = [*request.ends, *(request.keys or ())]
        other_labels = [k for k in request.labels if k not in keys and k not in request.amounts]
        self._coded_columns = [*keys, *dict.fromkeys(other_labels)]
        self._store: KeptRows | SummedRows
        if request.keys is None:
            self._store = KeptRows(self._coded_columns, request.amounts, body.file_size)
        else:
            self._store = SummedRows(self._coded_columns, len(keys), request.amounts[0])

        self._offset = 0  # of the piece at hand, within the body
        self._comments: list[bytes] = []
        self._comment_count = 0
        self._repeated_headers = 0

    def run(self) -> Records:
        # The scanner stops at a line that has too many cells or an open quote. Near the end of a
        # piece, that may be a quoted cell that goes on in the next, so the line is tried again.
        unscanned = b""
        for piece in read_ahead(self._body.pieces(self._log)):
            if unscanned:
                piece = unscanned + piece
            end = self._scan_piece(piece)
            self._offset += end
            unscanned = piece[end:]
            if len(unscanned) > _LONGEST_ROW:
                break
        if unscanned:
            self._refuse(unscanned)

        examples = self._body.split(b"\n".join(self._comments), whole=False)
        report_comments(examples, self._comment_count, self._body.layout.width, self._log)
        if self._repeated_headers:
            report_repeated_headers(self._repeated_headers, self._log)
        self._numbers.finish()
        return self._records()

    def _refuse(self, unscanned: bytes) -> None:
        """Raise the error that says why the scanner stopped at this text."""
        line = self._body.line_at(self._offset)
        first_lines = unscanned[: offset_after_lines(unscanned, _LINES_AT_FAULT)]
        refuse_long_rows(self._body.split(first_lines, line), self._body.layout)
        raise InputError(f"Line {line}: a quote is not closed. Check its quotation marks.")

    def _scan_piece(self, piece: bytes) -> int:
        """Store the rows of a piece that are wanted, and return how many bytes were scanned."""
        decimal = self._numbers.mark or _NO_MARK
        thousands = _THOUSANDS_MARKS.get(decimal, _NO_MARK)
        scanned = self._scanner.scan(piece, decimal, thousands)
        pairs, row_offsets, comment_offsets, end, (rejected_rows, rejected_weight) = scanned
        columns = [_PieceColumn(*pair) for pair in pairs]
        self._book_unchosen(rejected_rows, rejected_weight)
        self._keep_comments(piece, comment_offsets)

        is_wanted = self._choose_rows(piece, columns)
        arrays = self._take_rows(columns, row_offsets, is_wanted)
        if isinstance(self._store, SummedRows):
            self._store.add(arrays)
        else:
            self._store.add(arrays, bytes_read=self._offset + end)
        return end

    def _keep_comments(self, piece: bytes, offsets: Ints) -> None:
        self._comment_count += len(offsets)
        for start in offsets[: _COMMENTS_KEPT - len(self._comments)].tolist():
            line = piece[start : start + _LONGEST_ROW].partition(b"\n")[0]
            self._comments.append(line)

    def _choose_rows(self, piece: bytes, columns: list[_PieceColumn]) -> Bools | None:
        """Mark the rows that pass the sieves and are no header. None stands for all rows."""
        passes = self._apply_sieves(columns)
        is_header = self._find_repeated_headers(piece, columns)
        if is_header is None:
            if passes is None:
                return None
            self._book_sifted_rows(columns, ~passes)
            is_wanted = passes
        elif passes is None:
            is_wanted = ~is_header
        else:
            self._book_sifted_rows(columns, ~passes & ~is_header)
            is_wanted = passes & ~is_header
        if is_wanted.all():
            return None
        return is_wanted

    def _apply_sieves(self, columns: list[_PieceColumn]) -> Bools | None:
        """Mark the rows that pass tests such as `where={"year": 2020}`; None if there are none."""
        request = self._request
        passes = None
        for k, sieve in request.sieves:
            values, codes = Column(k, self._cells(k, columns[k])).coded
            value_passes = sieve(values)
            if passes is None:
                passes = value_passes[codes]
            else:
                passes &= value_passes[codes]
            if k in request.labels and k not in (*request.ends, *request.amounts):
                # In later pieces the core passes over such rows itself, which is faster.
                self._scanner.reject(k, np.flatnonzero(~value_passes))
        return passes

    def _cells(self, k: int, column: _PieceColumn) -> Cells:
        coded = Coded(self._dictionaries.texts(k), column.codes)
        if k in self._request.amounts:
            return Scanned(column.numbers, coded)
        return coded

    def _find_repeated_headers(self, piece: bytes, columns: list[_PieceColumn]) -> Bools | None:
        """Mark and count the rows like `from,to,value` in joined files, or return None for none."""
        names = self._body.layout.names
        if not names or not self._request.ends:
            return None
        tail, head = self._request.ends
        if not self._may_hold_header(piece, columns, names[tail]):
            return None
        labels = self._dictionaries.texts(tail)
        if names[tail] not in labels or names[head] not in labels:
            return None
        has_tail_name = columns[tail].codes == labels.index(names[tail])
        has_head_name = columns[head].codes == labels.index(names[head])
        is_header: Bools = has_tail_name & has_head_name
        self._repeated_headers += int(is_header.sum())
        return is_header

    def _may_hold_header(self, piece: bytes, columns: list[_PieceColumn], heading: str) -> bool:
        """Tell whether the piece could hold a header at all. This rules out most pieces quickly."""
        if self._request.amounts:  # a header would put a word in each column of amounts
            return all(len(columns[k].codes) for k in self._request.amounts)
        name = heading.encode()
        # Searching for one byte is faster, and settles it where the piece holds only numbers.
        return name[:1] in piece and name in piece

    def _take_rows(
        self, columns: list[_PieceColumn], row_offsets: Ints, is_wanted: Bools | None
    ) -> Arrays:
        """Return the codes and the amounts of the wanted rows."""
        rows: slice | Ints = slice(None)
        if is_wanted is not None:
            rows = np.flatnonzero(is_wanted)
        offsets = row_offsets[rows]

        def place(row: int) -> str:
            return f"Line {self._body.line_at(self._offset + int(offsets[row]))}"

        arrays: Arrays = {k: columns[k].codes[rows] for k in self._coded_columns}
        for k in self._request.amounts:
            amounts = self._amount_column(k, columns[k], is_wanted)
            arrays[k] = self._request.read_amounts(amounts, self._numbers, place)
        return arrays

    def _amount_column(self, k: int, column: _PieceColumn, rows: Bools | None) -> Column:
        """Return the amounts in the marked rows, or in all rows for None."""
        codes, numbers = column
        if rows is not None:
            has_code = np.isnan(numbers)
            codes = codes[rows[has_code]]
            numbers = numbers[rows]
        return Column(k, Scanned(numbers, Coded(self._dictionaries.texts(k), codes)))

    def _book_sifted_rows(self, columns: list[_PieceColumn], rows: Bools) -> None:
        """Enter in the ledger the rows that a sieve turned away, with their weight."""
        weights = []
        for k in self._request.amounts:
            column = self._amount_column(k, columns[k], rows)
            weights.append(finite_sum(self._request.read_leniently(column, self._numbers.mark)))
        self._book_unchosen(int(rows.sum()), sum(weights))

    def _book_unchosen(self, row_count: int, weight: float) -> None:
        """Enter rows in the ledger, where each amount is an edge. Without any, a row weighs 1."""
        amounts_per_row = len(self._request.amounts)
        if amounts_per_row:
            book_unchosen(self._log, row_count * amounts_per_row, weight)
        else:
            book_unchosen(self._log, row_count, row_count)

    def _records(self) -> Records:
        """Return the stored rows, in the columns of the sample."""
        arrays, counts = self._store.finish()
        labels = self._node_labels()
        cells: dict[int, Any] = dict(arrays)
        for k in self._coded_columns:
            if k in self._request.ends and self._dictionaries.are_distinct:
                cells[k] = Coded(labels, arrays[k])
            else:
                cells[k] = partial(self._dictionaries.recode, k, arrays[k])

        columns = []
        for k, column in enumerate(self._sample.columns):
            if k in cells:
                columns.append(column.with_cells(cells[k]))
            else:
                columns.append(column.left_out())
        size = len(next(iter(arrays.values())))
        return replace(
            self._sample, columns=columns, size=size, lines=None, counts=counts, sifted=True
        )

    def _node_labels(self) -> list[Any]:
        """Return the dictionary of the two ends: integers if all its texts are, or else texts."""
        if not self._request.ends:
            return []
        column = self._request.ends[0]
        integers: list[int] = self._scanner.integers(column).tolist()
        if integers:
            return integers
        labels = self._dictionaries.texts(column)
        _refuse_swallowed_lines(labels, self._body.dialect.delimiter)
        return labels


def _make_scanner(dialect: Dialect, sample: Records, request: Request) -> _core.Scanner:
    uses = dict.fromkeys(request.labels, _core.Use.label)
    uses |= dict.fromkeys(request.amounts, _core.Use.amount)
    uses |= dict.fromkeys(request.ends, _core.Use.node)
    stray_mark = STRAY_MARK if dialect.stray_ends else _NO_MARK
    # Where nodes are numbers, a line like `#python,#java` is a comment. Elsewhere it is an edge.
    has_numbered_nodes = all(PLAIN_INTEGER.fullmatch(cell) for cell in sample.columns[0].sample)
    return _core.Scanner(
        dialect.delimiter,
        stray_mark,
        tags=not has_numbered_nodes,
        uses=[uses.get(k, _core.Use.skip).value for k in range(len(sample.columns))],
    )


def _refuse_swallowed_lines(labels: list[str], delimiter: str) -> None:
    """Refuse a label such as `a,b,1<line break>c`, which comes from a stray quote before `a`."""
    if "\n" not in "".join(labels):
        return
    for label in labels:
        first_line, line_break, _ = label.partition("\n")
        if line_break and delimiter in first_line:
            raise InputError(
                f"The label {label[:_LABEL_SHOWN]!r} runs over several lines. Check its quotation "
                "marks."
            )


class _Dictionaries:
    """The texts that the scanner's codes stand for, trimmed as the cells of a short list are."""

    def __init__(self, scanner: _core.Scanner, ends: tuple[int, ...]) -> None:
        self.are_distinct = True  # certainly so, while trimming has changed none of them
        self._scanner = scanner
        self._ends = ends
        self._texts: dict[int, list[str]] = {}

    def texts(self, k: int) -> list[str]:
        """Return a column's texts so far. It is one list that grows, so rules can remember it."""
        if k in self._ends:
            k = self._ends[0]  # the two ends share a dictionary
        texts = self._texts.setdefault(k, [])
        new_texts = self._scanner.texts(k, len(texts))
        trimmed = list(map(str.strip, new_texts))  # the core knows only ASCII's spaces
        if "'" in "".join(trimmed):
            trimmed = unescape_cells(trimmed)
        if trimmed != new_texts:
            self.are_distinct = False
        texts += trimmed
        return texts

    def recode(self, k: int, codes: Ints) -> Coded:
        """Return a column's cells, with one code for texts that trimming has made the same."""
        distinct = Coded.of(self.texts(k))
        return Coded(distinct.values, distinct.codes[codes])
