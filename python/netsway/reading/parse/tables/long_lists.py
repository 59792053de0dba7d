"""The fast way through a long list.

The head of the file settles the layout, and is the sample from which the select stage makes its
`Request`. The core then scans the file in pieces (see `scanning.py`). Of each piece only the rows
and columns that were asked for are kept, or only their sums.

An engine such as Polars or DuckDB would do the scanning too. It would add tens of megabytes to
every install, and would still need this module for preambles, footnotes, code pages and the line
numbers in messages. docs/performance.md compares the speed.
"""

from dataclasses import dataclass

from netsway.errors import InputError
from netsway.reading.log import Log
from netsway.reading.open.text import Text
from netsway.reading.options import Options
from netsway.reading.parse.tables.list_body import ListBody
from netsway.reading.parse.tables.list_layout import ListLayout
from netsway.reading.parse.tables.lists import list_records
from netsway.reading.parse.tables.rows import MOST_TITLES
from netsway.reading.parse.tables.scanning import Scan
from netsway.reading.parse.tables.shapes import find_shape
from netsway.reading.parse.tables.text import Dialect, offset_after_lines, text_rows
from netsway.reading.records import SAMPLE, Records, Request

_LEAST_LINES = 400  # fewer are read as quickly in Python
_MOST_COLUMNS = 300  # the head of a wider table could be that of a matrix without labels


@dataclass
class LongList:
    """A `LongTable` in delimited text. Only its first rows, the `sample`, have been read."""

    body: ListBody
    sample: Records
    decimal: str | None  # the decimal mark, if the user named it

    @property
    def size(self) -> int:
        return self.body.file_size

    def scan(self, request: Request, log: Log) -> Records:
        return Scan(self.body, self.sample, self.decimal, request, log).run()


def long_list(text: Text, dialect: Dialect, options: Options, log: Log) -> LongList | None:
    """Return the text as a list to scan, or None if it is short or no list, and so read whole."""
    if options.cells or options.format == "adjacency":
        return None
    head = text.head[: offset_after_lines(text.head, SAMPLE + MOST_TITLES)]
    if head.count(b"\n") <= _LEAST_LINES:
        return None
    trial_log = Log()  # what it learns counts only if the text is scanned
    rows = text_rows(head.decode(), dialect, options, trial_log, whole=False)
    if len(rows) < _LEAST_LINES or max(map(len, rows.cells)) > _MOST_COLUMNS:
        return None
    try:
        layout = find_shape(rows, options, trial_log)
        if not isinstance(layout, ListLayout):
            return None
        complete_rows = rows.take(range(len(rows) - 1))  # the last may be cut short
        sample = list_records(complete_rows, layout, Log())
    except InputError:  # the whole file may tell what its head does not
        return None
    log.absorb(trial_log)
    return LongList(ListBody(text, dialect, layout, sample), sample, options.decimal)
