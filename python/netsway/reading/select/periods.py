"""Splitting edges by the values of a dimension, for a panel."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import Any

import numpy as np

from netsway import _core
from netsway.base.arrays import Ints
from netsway.base.messages import arg, counted, listed, suggestion
from netsway.errors import InputError, Question
from netsway.reading.cells import YEAR, period_of, text_of, typed
from netsway.reading.chronology import are_dated, coarsened, in_order
from netsway.reading.edges import Edges
from netsway.reading.headings import simplified
from netsway.reading.ledger import Reason
from netsway.reading.options import EVERY, Options
from netsway.reading.records import SAMPLE, Coded, Column
from netsway.reading.select import columns as kinds

_MOST_GRAPHS = 200_000  # 30 years of 5,000 goods fit; a graph for each second does not


def key_column(name: str, values: Sequence[Any], codes: Any) -> Column:
    """For what tells sheets, files or stacked matrices apart."""
    aliases = kinds.TIME_ALIASES if all(map(period_of, values)) or name == "time" else ()
    return Column(
        name, Coded(values, codes), aliases=aliases, separate=name in ("relation", "network")
    )


def file_keys(names: Sequence[str]) -> list[str]:
    """What differs in the names: `trade_2019.csv` and `trade_2020.csv` give 2019 and 2020."""
    if len(names) == 1:
        stem = os.path.basename(names[0]).partition(".")[0]
        return [next(iter(re.findall(r"(?<![0-9])[0-9]{4}(?![0-9])", stem)), stem)]
    # Whole runs of digits or letters are compared, so that the common "20" stays on.
    words = [re.findall(r"[0-9]+|[^\W\d_]+|.", name) for name in names]
    start = _shared_length(words)
    end = _shared_length([own[start:][::-1] for own in words])
    keys = []
    for own in words:
        before, key = "".join(own[:start]), "".join(own[start : len(own) - end])
        year = re.search(r"[0-9]{4}[-_ ]?[QqMmHh]?$", before)  # of 2020-Q1 and 2020-Q2
        keys.append(year[0] + key if year and period_of(year[0] + key) else key)
    return keys if all(keys) and len(set(keys)) == len(keys) else list(names)


def _shared_length(lists: list[list[str]]) -> int:
    alike = (len(set(items)) == 1 for items in zip(*lists, strict=False))
    return sum(takewhile(bool, alike))


def evident_dimension(pieces: Sequence[Edges], key_names: Sequence[str], *, finest: bool) -> Any:
    """The one dimension of time, or else the one thing that tells the parts apart."""
    columns = pieces[0].dimensions
    times = [x for x in columns if kinds.is_time(x)]
    varying = [x for x in times if len(x.coded.present()) > 1]
    of_parts = [x for x in times if x.name in key_names]
    candidates = varying or (of_parts[:1] if len(pieces) > 1 else []) or times[:1]
    if finest and candidates:  # of Year beside Date, only the latter can be cut into months
        dated = [x for x in candidates if are_dated(x.coded.present()[:SAMPLE])]
        return max(dated or candidates, key=lambda x: len(x.coded.present())).name
    if candidates and all(_is_same_split(candidates[0], other) for other in candidates[1:]):
        return candidates[0].name
    separate = [*key_names, *(x.name for x in columns if x.separate and x.name not in key_names)]
    if not candidates and len(separate) == 1:
        return separate[0]
    names = [column.name for column in candidates or columns]
    if not names:
        raise InputError("The data has no dimension, such as a year, to make a panel by.")
    cause = "Several columns hold times" if candidates else "No column evidently holds times"
    raise Question(f"{cause}. Choose with {arg('by')} among {listed(names, 30)}.", by=names[0])


def _is_same_split(first: Column, second: Column) -> bool:
    pairs = first.coded.codes.astype(np.int64) << 32 | second.coded.codes
    return len(np.unique(pairs)) == len(first.coded.present()) == len(second.coded.present())


@dataclass(frozen=True)
class Keying:
    """The dimensions that a panel is by. `every` cuts the one of time into longer periods."""

    names: Sequence[Any]
    every: str | None = None

    @classmethod
    def of(cls, pieces: Sequence[Edges], part_names: Sequence[str], options: Options) -> "Keying":
        names = options.by_names
        every = options.every
        first = pieces[0]
        columns = [first.dimensions[find_dimension(first, "by", name)] for name in names]
        for name, column in zip(names, columns, strict=True):
            if name in EVERY and name != simplified(column.name):  # "year", for headings of months
                every = every or name
        if not names or (every and not any(map(kinds.is_time, columns))):
            time = evident_dimension(pieces, part_names, finest=bool(every))
            columns.insert(0, first.dimensions[find_dimension(first, "by", time)])
        return cls([column.name for column in columns], every)

    def columns(self, edges: Edges) -> list[Column]:
        return [edges.dimensions[find_dimension(edges, "by", name)] for name in self.names]

    def time_name(self, edges: Edges) -> Any:
        """The dimension that `every` applies to, or None."""
        if self.every is None:
            return None
        columns = self.columns(edges)
        return next((x for x in columns if kinds.is_time(x)), columns[0]).name

    def title(self, edges: Edges) -> Any:
        names = [self.every if x == self.time_name(edges) else x for x in self.names]
        return names[0] if len(names) == 1 else tuple(names)

    def coded(self, edges: Edges) -> list[Coded]:
        """For each dimension, the text of each row's key."""
        found = []
        for column in self.columns(edges):
            texts = [text_of(x).strip() for x in column.coded.values]
            if column.name == self.time_name(edges):
                present = set(map(text_of, column.coded.present())) or set(texts)
                texts = coarsened([x if x in present else "" for x in texts], str(self.every))
            found.append(column.coded.renamed(texts))
        return found


def with_keys(edges: Edges, keying: Keying) -> tuple[Edges, list[tuple[str, ...]]]:
    """The rows sorted by the graph that they belong to, and the texts of each graph's key."""
    for name, (values, codes) in zip(keying.names, keying.coded(edges), strict=True):
        if "" in values and len(codes) == len(edges.tails):
            rows = codes == values.index("")
            text = f"Left out {counted(int(rows.sum()), 'row')} with no {name!r}."
            edges = edges.remove(rows, Reason.BLANK_KEY, text)
    coded = keying.coded(edges)
    if not len(edges.tails):  # such as a sheet, which may well have no edges
        is_known = all(len(values) == 1 and values[0] for values, _ in coded)
        return edges, [tuple(values[0] for values, _ in coded)] if is_known else []
    keys, texts = _combined(coded)
    if len(texts) > _MOST_GRAPHS:
        raise InputError(
            f"{arg('by', list(keying.names))} would make {len(texts):,} graphs. Choose a column "
            f"with fewer values, or longer periods with {arg('every', 'year')}."
        )
    if len(texts) == 1:
        return edges, texts
    order = _core.order_by_key(keys, len(texts))
    return replace(edges, keys=keys).take(order), texts


def _combined(coded: list[Coded]) -> tuple[Ints, list[tuple[str, ...]]]:
    """A number for each combination of values that some row has."""
    keys: Ints = np.zeros(0, np.int32)
    texts: list[tuple[str, ...]] = [()]
    for values, codes in coded:
        count = len(values)
        if len(texts) * count > _MOST_GRAPHS and len(texts) > 1:
            keys, used = _core.intern_integers(keys.astype(np.int64) * count + codes)
        else:
            both = codes if len(texts) == 1 else keys * count + codes.astype(np.int32)
            is_used = np.zeros(len(texts) * count, bool)
            is_used[both] = True
            used = np.flatnonzero(is_used)
            keys = both if is_used.all() else (np.cumsum(is_used, dtype=np.int32) - 1)[both]
        texts = [(*texts[x // count], values[x % count]) for x in used.tolist()]
    return keys, texts


def rows_of_key(edges: Edges, first: int, last: int) -> Edges:
    """One graph's part of rows that are sorted by key, with an account of its own."""
    own = replace(edges, keys=None).take(np.arange(first, last))
    own.log = edges.log.copy()
    own.enter()
    return own.without_unmentioned()


def find_dimension(edges: Edges, argument: str, name: Any) -> int:
    found = kinds.matching(edges.dimensions, name)
    if not found:
        names = [column.name for column in edges.dimensions]
        known = f"The dimensions are {listed(names, 30)}." if names else "The data has none."
        raise InputError(
            f"{arg(argument, name)} is not a dimension. {known}{suggestion(name, names)}"
        )
    return found[0]


def in_panel_order(texts: Sequence[tuple[str, ...]]) -> dict[Any, tuple[str, ...]]:
    """From each key to its texts. A dimension's keys become integers if all are plain integers."""
    ranks = []
    values = []
    for own in zip(*texts, strict=True):
        distinct = list(dict.fromkeys(own))
        values.append(dict(zip(distinct, typed(distinct), strict=True)))
        ranks.append({key: rank for rank, key in enumerate(in_order(values[-1].values()))})
    keys = {tuple(map(dict.__getitem__, values, own)): own for own in texts}
    ordered = sorted(keys, key=lambda key: list(map(dict.__getitem__, ranks, key)))
    return {key if key[1:] else key[0]: keys[key] for key in ordered}


def with_years_in_order(groups: dict[Any, Edges], by: Column) -> dict[Any, Edges]:
    """Months 11, 12 and 1 may have their years in another column."""
    if not kinds.is_time(by) or any(YEAR.search(str(key)) for key in groups):
        return groups
    years = {key: _year_in(edges) for key, edges in groups.items()}
    if not all(years.values()):
        return groups
    return {key: groups[key] for key in sorted(groups, key=years.__getitem__)}


def _year_in(edges: Edges) -> str:
    """The one year that all the edges are of, or nothing."""
    for column in filter(kinds.is_time, edges.dimensions):
        values = column.coded.present()
        if len(values) == 1 and YEAR.fullmatch(text_of(values[0])):
            return text_of(values[0])
    return ""


def period_in(edges: Edges) -> Any:
    """The one period that all the edges are of, if there is one."""
    for column in edges.dimensions:
        if kinds.is_time(column):
            values = column.coded.present() or column.coded.values
            return values[0] if len(values) == 1 else None
    return None
