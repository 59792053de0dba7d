"""The lines of a long list that hold its edges, as pieces of text."""

import contextvars
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from netsway import _core
from netsway.reading.log import Log
from netsway.reading.open.text import Text
from netsway.reading.parse.tables.footnotes import end_of_table, report_footnotes
from netsway.reading.parse.tables.list_layout import ListLayout
from netsway.reading.parse.tables.rows import Rows, separate_comments
from netsway.reading.parse.tables.text import Dialect, offset_after_lines
from netsway.reading.records import Records

_LEAST_PIECE_BYTES = 2**16  # so that the footnotes are in one piece with some rows
_TAIL_LINES = 200  # at the end of the file, in which footnotes are told from rows
# Lines from somewhere in the file are numbered from 2, since line 1 is special: it may be `sep=;`.
_LATER_LINE = 2


class ListBody:
    """The text of a list from its first edge to its last, without titles, header or footnotes."""

    def __init__(self, text: Text, dialect: Dialect, layout: ListLayout, sample: Records) -> None:
        self.dialect = dialect
        self.layout = layout
        self.file_size = text.source.size
        self._text = text
        self._sample = sample

    @property
    def first_line(self) -> int:
        """The number of the line in the file that holds the first edge."""
        if self._sample.lines is None:
            return 1
        return int(self._sample.lines[0])

    def pieces(self, log: Log) -> Iterator[bytes]:
        """Read the body anew, and yield it in pieces of whole lines."""
        pieces = self._text.pieces()
        piece = next(pieces)
        piece = piece[offset_after_lines(piece, self.first_line - 1) :]
        for next_piece in pieces:
            if len(next_piece) < _LEAST_PIECE_BYTES:
                piece += next_piece
            else:
                yield piece
                piece = next_piece
        yield self._cut_footnotes(piece, log)

    def split(self, data: bytes, first_line: int = _LATER_LINE, *, whole: bool = True) -> Rows:
        """Split a few lines in Python, to look at them closely."""
        return self.dialect.split(data.decode(errors="replace"), first_line, whole=whole)

    def line_at(self, offset: int) -> int:
        """Return the line in the file that holds a byte of the body.

        This reads the file again, so it is only for error messages.
        """
        line = self.first_line
        for piece in self.pieces(Log()):
            line += piece.count(b"\n", 0, offset)
            offset -= len(piece)
            if offset <= 0:
                break
        return line

    def _cut_footnotes(self, last_piece: bytes, log: Log) -> bytes:
        """Return the last piece without the notes at its end, such as `Source: IMF`."""
        tail_start = len(last_piece)
        for _ in range(_TAIL_LINES):
            tail_start = last_piece.rfind(b"\n", 0, max(tail_start - 1, 0)) + 1
        tail = last_piece[tail_start:]
        rows, _comments = separate_comments(self.split(tail, whole=False))
        end = end_of_table(rows)
        if end == len(rows):
            return last_piece
        report_footnotes(rows, end, log)
        lines_to_keep = rows.lines[end] - _LATER_LINE
        return last_piece[: tail_start + offset_after_lines(tail, lines_to_keep)]


def read_ahead(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """Yield the same pieces, while another thread reads, unpacks and decodes the next one."""
    if _core.thread_budget() == 1:
        yield from pieces
        return
    context = contextvars.copy_context()  # with the limits, and how messages spell arguments

    def read_next() -> bytes | None:
        return context.run(lambda: next(pieces, None))

    with ThreadPoolExecutor(1) as pool:
        reading = pool.submit(read_next)
        while (piece := reading.result()) is not None:
            reading = pool.submit(read_next)
            yield piece
