"""Where a list ends, and the notes below it begin."""

import re
from collections import Counter

from netsway.base.messages import counted
from netsway.reading.cells import is_number
from netsway.reading.log import Log
from netsway.reading.parse.tables.rows import MOST_TITLES, Rows, count_filled, row_width
from netsway.reading.records import SAMPLE

# How a note begins: `Source: IMF`, `Last updated: May`, `* provisional`, `© OECD`.
_NOTE = re.compile(r"(sources?|notes?|quelle|data|units?|last updated?)\s*:|[©*†]\s", re.IGNORECASE)
_NOTE_BLOCK = 8  # lines that one "Notes:" or one blank line sets apart
_FIRST_ROWS = 3  # that show whether the table has numbers


def end_of_table(rows: Rows) -> int:
    """Return the position of the first row of notes, or the number of rows if there are none."""
    bottom = _TableBottom(rows)
    end = len(rows)
    while end > bottom.earliest_note and bottom.is_note(end - 1):
        end -= 1
    return end


def report_footnotes(rows: Rows, end: int, log: Log) -> None:
    if end < len(rows):
        lines = counted(len(rows) - end, "line")
        log.note(f"Skipped {lines} below the table, from {rows.quote(end)}.")


class _TableBottom:
    """The last rows of a list, and what it takes to tell the notes among them from edges."""

    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        self.earliest_note = max(len(rows) - MOST_TITLES, 0)
        # The sample reaches halfway into the rows that may be notes. Otherwise it would be empty
        # for a short table.
        sample = rows.cells[: self.earliest_note + MOST_TITLES // 2][-SAMPLE:]
        widths = Counter(row_width(row) for row in sample if count_filled(row) > 1)
        self.usual_width = max(widths, key=widths.__getitem__, default=2)
        self.has_numbers = any(any(map(is_number, row)) for row in rows.cells[:_FIRST_ROWS])

    def is_note(self, i: int) -> bool:
        """Tell whether row `i` is a note. A row that names a known node never is.

        `Source: IMF` and a lone phrase like `All in dollars` are. `Contact,Ann Lee` is one only if
        it is set apart from the table, and has another shape.
        """
        row = self.rows.cells[i]
        if self._names_earlier_node(i):
            return False
        if _NOTE.match(" ".join(row).strip()):
            return True
        if count_filled(row) == 1 and " " in "".join(row):
            return True
        if all(map(is_number, row)):
            return False
        lacks_numbers = self.has_numbers and not any(map(is_number, row))
        has_other_shape = lacks_numbers or row_width(row) != self.usual_width
        return has_other_shape and self._is_set_apart(i)

    def _names_earlier_node(self, i: int) -> bool:
        earlier_nodes = set()
        for row in self.rows.cells[max(i - SAMPLE, 0) : i]:
            earlier_nodes.update(row[:2])
        return any(cell in earlier_nodes for cell in self.rows.cells[i][:2] if cell)

    def _is_set_apart(self, i: int) -> bool:
        """Tell whether a blank line, or a line like `Notes:`, comes shortly before row `i`."""
        lines = self.rows.lines
        for k in range(max(self.earliest_note, i - _NOTE_BLOCK, 1), i + 1):
            follows_blank_line = lines[k] > lines[k - 1] + 1
            if follows_blank_line or _NOTE.match(self.rows.cells[k][0]):
                return True
        return False
