"""Splitting edges by the values of some dimensions, such as year and good, for a panel.

A graph's key is its value in those dimensions. It is first a tuple of texts, such as ("2020",), and
becomes what the user sees, 2020, in `in_panel_order`.
"""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np

from netsway import _core
from netsway.base.arrays import Ints
from netsway.base.messages import arg, counted, listed, suggestion
from netsway.errors import InputError, Question
from netsway.reading.cells import YEAR, as_integers_if_all, period_of, text_of
from netsway.reading.chronology import are_dated, enclosing_periods, sort_periods
from netsway.reading.edges import Edges
from netsway.reading.headings import simplify_heading
from netsway.reading.ledger import Reason
from netsway.reading.options import EVERY, Options
from netsway.reading.records import SAMPLE, Coded, Column
from netsway.reading.select.columns import NAMES_SHOWN, TIME_ALIASES, find_columns, is_time

KeyTexts: TypeAlias = tuple[str, ...]

_MOST_GRAPHS = 200_000  # 30 years of 5,000 goods fit; a graph for each second does not
_FOUR_DIGITS = re.compile(r"(?<![0-9])[0-9]{4}(?![0-9])")
_TOKEN = re.compile(r"[0-9]+|[^\W\d_]+|.")  # a run of digits, a run of letters, or one other sign
_START_OF_PERIOD = re.compile(r"[0-9]{4}[-_ ]?[QqMmHh]?$")  # as "2020-Q" is of 2020-Q1


def key_column(name: str, values: Sequence[Any], codes: Ints) -> Column:
    """Return a dimension for what tells sheets, files or stacked matrices apart."""
    aliases: Sequence[str] = ()
    if name == "time" or all(map(period_of, values)):
        aliases = TIME_ALIASES
    separate = name in ("relation", "network")
    return Column(name, Coded(values, codes), aliases=aliases, separate=separate)


def file_keys(names: Sequence[str]) -> list[str]:
    """Return what differs in names: `trade_2019.csv` and `trade_2020.csv` give 2019 and 2020."""
    if len(names) == 1:
        stem = os.path.basename(names[0]).partition(".")[0]
        year = _FOUR_DIGITS.search(stem)
        return [year[0]] if year else [stem]
    # Whole runs of digits or letters are compared, so that the common "20" stays on.
    token_lists = [_TOKEN.findall(name) for name in names]
    prefix_length = _common_prefix_length(token_lists)
    reversed_rests = [tokens[prefix_length:][::-1] for tokens in token_lists]
    suffix_length = _common_prefix_length(reversed_rests)
    keys = []
    for tokens in token_lists:
        prefix = "".join(tokens[:prefix_length])
        key = "".join(tokens[prefix_length : len(tokens) - suffix_length])
        period_start = _START_OF_PERIOD.search(prefix)
        if period_start and period_of(period_start[0] + key):  # 2020-Q1 and 2020-Q2, not 1 and 2
            key = period_start[0] + key
        keys.append(key)
    if all(keys) and len(set(keys)) == len(keys):
        return keys
    return list(names)


def _common_prefix_length(lists: list[list[str]]) -> int:
    length = 0
    for items in zip(*lists, strict=False):
        if len(set(items)) > 1:
            break
        length += 1
    return length


def find_dimension(edges: Edges, argument: str, name: Any) -> Column:
    """Return the dimension that an argument such as `by` names, or raise."""
    positions = find_columns(edges.dimensions, name)
    if positions:
        return edges.dimensions[positions[0]]
    names = [column.name for column in edges.dimensions]
    known = "The data has none."
    if names:
        known = f"The dimensions are {listed(names, NAMES_SHOWN)}."
    raise InputError(f"{arg(argument, name)} is not a dimension. {known}{suggestion(name, names)}")


def _count_values(column: Column) -> int:
    return len(column.coded.present())


def _evident_dimension(pieces: Sequence[Edges], part_keys: Sequence[str], *, finest: bool) -> Any:
    """Return the name of the one dimension of time, or else of the one that tells parts apart.

    Of `Year` beside `Date`, `finest` takes the latter, since only that can be cut into months.
    """
    columns = pieces[0].dimensions
    times = _telling_times(pieces, part_keys)
    if times and finest:
        dated = [column for column in times if are_dated(column.coded.present()[:SAMPLE])]
        return max(dated or times, key=_count_values).name
    if times:
        if all(_is_same_split(times[0], other) for other in times[1:]):
            return times[0].name
        raise _question("Several columns hold times", times)

    separating = {*part_keys, *(column.name for column in columns if column.separate)}
    if len(separating) == 1:
        return separating.pop()
    if not columns:
        raise InputError("The data has no dimension, such as a year, to make a panel by.")
    raise _question("No column evidently holds times", columns)


def _telling_times(pieces: Sequence[Edges], part_keys: Sequence[str]) -> list[Column]:
    """Return the times that vary; or else the one in the names of several sheets; or the first."""
    times = list(filter(is_time, pieces[0].dimensions))
    varying = [column for column in times if _count_values(column) > 1]
    if varying:
        return varying
    of_parts = [column for column in times if column.name in part_keys]
    if of_parts and len(pieces) > 1:
        return of_parts[:1]
    return times[:1]


def _question(cause: str, choices: list[Column]) -> Question:
    names = [column.name for column in choices]
    text = f"{cause}. Choose with {arg('by')} among {listed(names, NAMES_SHOWN)}."
    return Question(text, by=names[0])


def _is_same_split(first: Column, second: Column) -> bool:
    """Tell whether two columns group the rows alike, as `Year` and `Year Code` do."""
    pairs = first.coded.codes.astype(np.int64) * len(second.coded.values) + second.coded.codes
    return len(np.unique(pairs)) == _count_values(first) == _count_values(second)


@dataclass(frozen=True)
class Keying:
    """The dimensions that a panel is by. `every` gathers the times into longer periods."""

    names: Sequence[Any]
    every: str | None = None

    @classmethod
    def of(cls, pieces: Sequence[Edges], part_keys: Sequence[str], options: Options) -> "Keying":
        """Take the dimensions that `by` names, after the evident one if time is needed too."""
        every = options.every
        first = pieces[0]
        columns = [find_dimension(first, "by", name) for name in options.by_names]
        for name, column in zip(options.by_names, columns, strict=True):
            # `by="year"` may find a dimension of months by its alias, and still means years.
            if not every and name in EVERY and name != simplify_heading(column.name):
                every = name
        if not columns or (every and not any(map(is_time, columns))):
            name = _evident_dimension(pieces, part_keys, finest=bool(every))
            columns.insert(0, find_dimension(first, "by", name))
        return cls([column.name for column in columns], every)

    def columns(self, edges: Edges) -> list[Column]:
        return [find_dimension(edges, "by", name) for name in self.names]

    def time_name(self, edges: Edges) -> Any:
        """Return the name of the dimension that `every` applies to, or None."""
        if self.every is None:
            return None
        columns = self.columns(edges)
        return next(filter(is_time, columns), columns[0]).name

    def title(self, edges: Edges) -> Any:
        """Return what the panel is said to be by: "year", or a tuple such as ("year", "good")."""
        time_name = self.time_name(edges)
        names = [self.every if name == time_name else name for name in self.names]
        if len(names) == 1:
            return names[0]
        return tuple(names)

    def key_texts(self, edges: Edges) -> list[Coded]:
        """Return for each dimension the text of each row's key."""
        time_name = self.time_name(edges)
        keys = []
        for column in self.columns(edges):
            texts = [text_of(value).strip() for value in column.coded.values]
            if column.name == time_name:
                # Values that only unchosen rows had are blanked, so that they cause no error.
                present = set(map(text_of, column.coded.present()))
                if present:
                    texts = [text if text in present else "" for text in texts]
                texts = enclosing_periods(texts, str(self.every))
            keys.append(column.coded.renamed(texts))
        return keys


def sort_by_key(edges: Edges, keying: Keying) -> tuple[Edges, list[KeyTexts]]:
    """Return the rows sorted by the graph that they belong to, and the key of each graph."""
    edges = _without_blank_keys(edges, keying)
    dimensions = keying.key_texts(edges)
    if not len(edges.tails):
        # An empty sheet still makes a graph, since its name gives the key.
        if all(len(values) == 1 and values[0] for values, _ in dimensions):
            return edges, [tuple(values[0] for values, _ in dimensions)]
        return edges, []
    graph_of_row, keys = _number_combinations(dimensions)
    if len(keys) > _MOST_GRAPHS:
        raise InputError(
            f"{arg('by', list(keying.names))} would make {len(keys):,} graphs. Choose a column "
            f"with fewer values, or longer periods with {arg('every', 'year')}."
        )
    if len(keys) == 1:
        return edges, keys
    order = _core.order_by_key(graph_of_row, len(keys))
    return replace(edges, keys=graph_of_row).take(order), keys


def _without_blank_keys(edges: Edges, keying: Keying) -> Edges:
    """Leave out the rows that have no value in some dimension of the key."""
    dimensions = keying.key_texts(edges)
    for position, name in enumerate(keying.names):
        values, codes = dimensions[position]
        if "" not in values:
            continue
        rows = codes == values.index("")
        if rows.any():
            text = f"Left out {counted(int(rows.sum()), 'row')} with no {name!r}."
            edges = edges.remove(rows, Reason.BLANK_KEY, text)
            dimensions = keying.key_texts(edges)  # for the rows that are left
    return edges


def _number_combinations(dimensions: list[Coded]) -> tuple[Ints, list[KeyTexts]]:
    """Number the combinations of values that occur. Return each row's number, and the values.

    The dimensions are added one at a time. A row with the number k so far, and the code c among n
    values, has the pair k * n + c. The pairs that occur are then numbered from 0 again.
    """
    numbers: Ints = np.zeros(0, np.int32)
    keys: list[KeyTexts] = [()]
    for values, codes in dimensions:
        n = len(values)
        pair_count = len(keys) * n
        if len(keys) == 1:  # every k is 0
            numbers, pairs = _renumber(codes, pair_count)
        elif pair_count <= _MOST_GRAPHS:
            numbers, pairs = _renumber(numbers * n + codes.astype(np.int32), pair_count)
        else:  # too many for a table of all the pairs that could occur
            numbers, pairs = _core.intern_integers(numbers.astype(np.int64) * n + codes)
        keys = [(*keys[pair // n], values[pair % n]) for pair in pairs.tolist()]
    return numbers, keys


def _renumber(codes: Ints, count: int) -> tuple[Ints, Ints]:
    """Close the gaps in codes below `count`. Return the new codes, and the old one for each."""
    is_used = np.zeros(count, bool)
    is_used[codes] = True
    used = np.flatnonzero(is_used)
    if is_used.all():
        return codes, used
    new_code_of = np.cumsum(is_used, dtype=np.int32) - 1
    return new_code_of[codes], used


def rows_of_graph(edges: Edges, start: int, stop: int) -> Edges:
    """Return one graph's stretch of the rows that are sorted by key, with a ledger of its own."""
    graph = replace(edges, keys=None).take(np.arange(start, stop))
    graph.log = edges.log.copy()
    graph.enter_in_ledger()
    return graph.without_unmentioned()


def in_panel_order(keys: Sequence[KeyTexts]) -> dict[Any, KeyTexts]:
    """Return the texts of each key under its final form, such as 2020 or (2020, "oil"), in order.

    A dimension's texts become integers if all are plain integers.
    """
    value_of = []  # for each dimension, by text
    rank_of = []  # for each dimension, by value
    for texts in zip(*keys, strict=True):
        distinct = list(dict.fromkeys(texts))
        values = as_integers_if_all(distinct)
        value_of.append(dict(zip(distinct, values, strict=True)))
        rank_of.append({value: rank for rank, value in enumerate(sort_periods(values))})
    texts_of = {_look_up_each(value_of, texts): texts for texts in keys}
    ordered = sorted(texts_of, key=lambda key: _look_up_each(rank_of, key))
    if len(value_of) == 1:
        return {key[0]: texts_of[key] for key in ordered}
    return {key: texts_of[key] for key in ordered}


def _look_up_each(tables: list[dict[Any, Any]], items: tuple[Any, ...]) -> tuple[Any, ...]:
    """Look up the first item in the first table, the second in the second, and so on."""
    return tuple(map(dict.__getitem__, tables, items))


def with_years_in_order(graphs: dict[Any, Edges], by: Column) -> dict[Any, Edges]:
    """Put the months 11, 12 and 1 in that order if another column says 2019, 2019 and 2020."""
    if not is_time(by) or any(YEAR.search(str(key)) for key in graphs):
        return graphs
    years = {key: _single_year(edges) for key, edges in graphs.items()}
    if not all(years.values()):
        return graphs
    return {key: graphs[key] for key in sorted(graphs, key=years.__getitem__)}


def _single_year(edges: Edges) -> str:
    """Return the one year that all the edges are of, or an empty text."""
    for column in filter(is_time, edges.dimensions):
        values = column.coded.present()
        if len(values) == 1 and YEAR.fullmatch(text_of(values[0])):
            return text_of(values[0])
    return ""


def single_period(edges: Edges) -> Any:
    """Return the one period that all the edges are of, by their first time dimension; or None."""
    column = next(filter(is_time, edges.dimensions), None)
    if column is None:
        return None
    values: Sequence[Any] = column.coded.present()
    if not values:  # a sheet with no rows still has its name
        values = column.coded.values
    return values[0] if len(values) == 1 else None
