"""Understanding a table of nodes: which column has the labels, and which figures are of a period.

A plain table has a row for each node. A long one has a row for each node and period, as in
`country,year,gdp`. A wide one has a column for each period, and may have a row for each node and
series, as in the World Bank's `Country Name,Indicator Name,2019,2020`.
"""

import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping
from typing import Any, NamedTuple

from netsway.base.messages import arg, listed
from netsway.errors import InputError
from netsway.reading.cells import YEAR, period_of, text_of
from netsway.reading.chronology import sort_periods
from netsway.reading.headings import LABEL_NAMES, has_word, simplify_heading
from netsway.reading.log import Log
from netsway.reading.options import Options
from netsway.reading.records import Column, NodeTable
from netsway.reading.select.columns import find_all_columns, find_columns, is_time
from netsway.reading.select.country_names import country_of
from netsway.reading.select.nodes import Nodes, collect_nodes

_SERIES_WORDS = frozenset({"indicator", "series", "variable"})
_INDEX = "(index)"  # what parsing calls a frame's index if it has no name
_NO_LABEL = ("", None)
_LETTER = re.compile(r"[^\W\deE]")  # but not an e, which the number 1e5 has too


class KeyedTable:
    """A node table whose column of labels is known."""

    def __init__(self, table: NodeTable, labels: Collection[Any], options: Options, log: Log):
        """`labels` are those of the edges, by which the table's own are found."""
        self.from_file = table.texts is not None
        self._by_names = options.by_names
        raw_columns: Mapping[str, list[Any]] = table.texts or table.columns
        key = _find_label_column(raw_columns, labels, self.from_file, options.countries)
        self.labels = list(raw_columns.get(key, []))  # one for each row
        if self.from_file:
            self.labels = list(map(_strip, self.labels))
        blank_count = len(self.labels) - len(self._labelled_rows())
        if blank_count:
            text = f"Skipped {blank_count:,} rows of the node table that have no label."
            log.doubt("node labels", text)

        # The labels stay an attribute if they may differ from the nodes', or are a frame's column.
        self._columns = dict(table.columns)
        if self.from_file and not options.countries:
            del self._columns[key]
        self._columns.pop(_INDEX, None)
        self._column_of_period = {}
        for name in self._columns:
            period = period_of(name)
            if period:
                self._column_of_period[period] = name
        self._series_column = _find_series_column([name for name in self._columns if name != key])

    def has_dimension(self, name: Any) -> bool:
        return bool(find_columns(self._as_columns(), name))

    def nodes_in(self, period: Any, log: Log) -> Nodes:
        """Return the nodes with their figures for the edges' period, which is None if not one."""
        rows, advice = self._rows_of_period(period, log)
        value_column = self._value_column(period, log)
        series = {self._series_at(row) for row in rows}
        if value_column is not None and len(series) > 1:
            return self._one_attribute_per_series(rows, value_column)

        column_of = {name: name for name in self._columns}  # by the name of each attribute
        for period_name, column in self._column_of_period.items():  # `Y2020` is also "2020"
            column_of.setdefault(period_name, column)
        if value_column is not None:
            column_of.setdefault("value", value_column)
            for name in _names_of_series(next(iter(series), "")):
                column_of.setdefault(name, value_column)
        records = ((self.labels[row], self._record(row, column_of)) for row in rows)
        return collect_nodes(records, advice)

    def _labelled_rows(self) -> list[int]:
        return [row for row, label in enumerate(self.labels) if label not in _NO_LABEL]

    def _rows_of_period(self, period: Any, log: Log) -> tuple[list[int], str]:
        """Return the rows to use, and advice for the error if some node still has several."""
        rows = self._labelled_rows()
        has_repeats = len({self.labels[row] for row in rows}) < len(rows)
        time_column = self._time_column() if has_repeats else None
        if not time_column:
            if period is not None:
                self._doubt_other_year(period, log)
            return rows, ""
        if period is None:
            advice = f" To use one {time_column!r}, give the edges a period with "
            return rows, f"{advice}{arg('where')} or {arg('by')}."
        times = list(map(text_of, self._columns[time_column]))
        wanted = _match_period(period, set(times), log)
        return [row for row in rows if times[row] == wanted], ""

    def _value_column(self, period: Any, log: Log) -> str | None:
        """Return a wide table's column for this period, or the `Value` beside an `Indicator`."""
        column_of_period = self._column_of_period
        if column_of_period and period is not None:
            match = _match_period(period, column_of_period, log)
            return column_of_period[match] if match else None
        if len(column_of_period) == 1:
            return next(iter(column_of_period.values()))
        if not column_of_period and self._series_column:
            for name in self._columns:
                if simplify_heading(name) in ("value", "obsvalue"):
                    return name
        return None

    def _series_at(self, row: int) -> str:
        """Return what a row's figures are, such as "GDP (current US$)"; or "" if nothing says."""
        if not self._series_column:
            return ""
        return text_of(self._columns[self._series_column][row])

    def _record(self, row: int, column_of: Mapping[str, str]) -> dict[str, Any]:
        return {name: self._columns[column][row] for name, column in column_of.items()}

    def _one_attribute_per_series(self, rows: list[int], value_column: str) -> Nodes:
        """Give a node with GDP in one row and population in the next an attribute for each."""
        series_of_row = {row: self._series_at(row) for row in rows}
        # A short name is used only if it is clear: "GDP" could be "GDP (LCU)" or "GDP (US$)".
        uses: Counter[str] = Counter()
        for series in set(series_of_row.values()):
            uses.update(name.casefold() for name in set(_names_of_series(series)))
        nodes: dict[Any, dict[str, Any]] = {}
        for row, series in series_of_row.items():
            record = nodes.setdefault(self.labels[row], {})
            for name in _names_of_series(series):
                if name == series or uses[name.casefold()] == 1:
                    record[name] = self._columns[value_column][row]
        return dict(nodes)

    def _doubt_other_year(self, period: Any, log: Log) -> None:
        """Doubt a table whose column `year` is 2015 throughout, beside edges of 2020."""
        time_column = self._time_column()
        edge_year = YEAR.search(text_of(period))
        if not time_column or not edge_year:
            return
        times = set(map(text_of, self._columns[time_column]))
        if len(times) != 1:
            return
        table_year = YEAR.search(times.pop())
        if table_year and table_year[0] != edge_year[0]:
            log.doubt(
                "node year",
                f"The node table's figures are of {table_year[0]}, and the edges of "
                f"{text_of(period)}. If that is meant, take the column {time_column!r} out of the "
                "table.",
            )

    def _as_columns(self) -> list[Column]:
        return [Column(name, cells) for name, cells in self._columns.items()]

    def _time_column(self) -> str | None:
        """Return the column that `by` names, or else the first that holds times."""
        columns = self._as_columns()
        candidates = [columns[k] for k in find_all_columns(columns, self._by_names)]
        candidates += filter(is_time, columns)
        if not candidates:
            return None
        return str(candidates[0].name)


def _strip(label: Any) -> Any:
    return label.strip() if isinstance(label, str) else label


def _find_series_column(names: list[str]) -> str | None:
    """Return the column that says what each row measures: `Indicator Name`, or `Indicator Code`."""
    candidates = [name for name in names if has_word(name, _SERIES_WORDS)]
    for name in candidates:
        if not has_word(name, {"code"}):
            return name
    return next(iter(candidates), None)


def _names_of_series(series: str) -> list[str]:
    """Return the full and the short name, such as `GDP (current US$)` and `GDP`."""
    if not series:
        return []
    return [series, re.split(r" \(|,", series)[0]]


def _match_period(period: Any, known: Collection[str], log: Log) -> str | None:
    """Return the table's period for that of the edges: the same one, or 2020 for 2020-Q1."""
    text = text_of(period)
    for other in known:
        if other.casefold() == text.casefold():
            return other
    year = YEAR.search(text)
    if year and year[0] in known:
        log.note(f"The node table's figures for {year[0]} stand for {text}.")
        return year[0]
    last = sort_periods(known)[-1] if known else ""
    log.note(f"The node table has no figures for {text}; its last period is {last}.")
    return None


class _Merit(NamedTuple):
    """How likely a column is to hold the labels. Later fields only break ties."""

    matches: int  # how many of the edges' labels it holds
    is_called_so: bool  # as `id` and `name` are
    holds_names: bool


def _find_label_column(
    columns: Mapping[str, list[Any]], labels: Collection[Any], from_file: bool, by_country: bool
) -> str:
    """Return the column that names most of the edges' nodes."""
    key_of = _comparison_key(from_file, by_country)
    known = set(map(key_of, labels)) - {None}
    merits = {}
    for name, cells in columns.items():
        distinct = {cell for cell in cells if isinstance(cell, str | int | float | tuple)}
        matches = 0
        # Figures and row numbers such as 4 and 8 would pass for the numbers of countries.
        if not (by_country and (period_of(name) or name == _INDEX)):
            matches = len(known.intersection(map(key_of, distinct)))
        # With no edges to match, as in "debts,claims,bank", names are told from figures by letters.
        holds_names = not known and len(distinct) == len(cells) and _all_have_letters(distinct)
        merits[name] = _Merit(matches, simplify_heading(name) in LABEL_NAMES, holds_names)

    has_match = any(merit.matches for merit in merits.values())
    if not has_match and by_country and _INDEX in columns:
        return _INDEX
    if not has_match and known and (from_file or by_country) and len(columns) > 1:
        text = (
            f"No column of the node table ({listed(columns)}) holds the labels of the edges, such "
            f"as {min(map(str, labels))!r}."
        )
        if not by_country:
            text += f" If they are countries, join them with {arg('countries', True)}."
        raise InputError(text)
    return max(merits, key=merits.__getitem__, default="")


def _comparison_key(from_file: bool, by_country: bool) -> Callable[[Any], Any]:
    """Return the function that puts the table's labels and the edges' in one form."""
    if by_country:
        return country_of
    if from_file:
        return str
    return lambda label: label


def _all_have_letters(cells: Collection[Any]) -> bool:
    return all(_LETTER.search(str(cell)) for cell in cells)
