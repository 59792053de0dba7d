"""Joining a table of nodes to the edges, with each period's own figures."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeAlias

from netsway.base.arrays import plain
from netsway.base.messages import arg, counted, listed, suggestion
from netsway.errors import InputError
from netsway.reading.cells import YEAR, is_blank, period_of, text_of
from netsway.reading.chronology import in_order
from netsway.reading.edges import Edges
from netsway.reading.headings import LABEL_NAMES, has_word, simplified
from netsway.reading.log import Log
from netsway.reading.options import Options
from netsway.reading.records import Column, NodeTable, by_attribute
from netsway.reading.select import columns as kinds
from netsway.reading.select.countries import country_codes
from netsway.reading.select.country_names import country_of, is_former

Nodes: TypeAlias = dict[Any, Mapping[str, Any]]
"""Attributes by label, in the order of the table."""

_SERIES_WORDS = frozenset({"indicator", "series", "variable"})  # what a wide table's figures are


def listed_nodes(nodes: Any) -> Nodes:
    """For a `nodes` argument that is neither a file nor a frame."""
    if isinstance(nodes, Mapping) and all(isinstance(x, Mapping) for x in nodes.values()):
        return _unique(nodes.items())
    if isinstance(nodes, Iterable) and not isinstance(nodes, bytes | Mapping):
        return _unique((label, {}) for label in nodes)
    raise InputError(
        f"{arg('nodes')} takes a list of labels, a data frame, the path of a table, or a mapping "
        "from label to a mapping of attributes."
    )


def _unique(rows: Iterable[tuple[Any, Mapping[str, Any]]], advice: str = "") -> Nodes:
    table: Nodes = {}
    for label, attributes in rows:
        try:
            repeated = label in table
        except TypeError:
            raise InputError(f"nodes: {label!r} cannot be a label; use text or a tuple.") from None
        if repeated:
            raise InputError(f"nodes: {label!r} is listed twice; list each node once.{advice}")
        table[plain(label)] = attributes
    return table


class KeyedTable:
    """A node table whose column of labels is known.

    A wide table has a column for each period. A long one has a row for each node and period.
    """

    def __init__(self, table: NodeTable, labels: Collection[Any], options: Options, log: Log):
        self.from_file, self._by = table.texts is not None, options.by_names
        self._columns = dict(table.columns)
        choices: Mapping[str, list[Any]] = table.texts or table.columns
        key = _label_column(choices, labels, self.from_file, options.countries)
        self.labels = [
            x.strip() if isinstance(x, str) and self.from_file else x for x in choices.get(key, [])
        ]
        if (self.from_file and not options.countries) or key == "(index)":
            del self._columns[key]
        self._columns.pop("(index)", None)
        if blank := sum(label in ("", None) for label in self.labels):
            log.doubt(
                "node labels", f"Skipped {blank:,} rows of the node table that have no label."
            )
        self._periods = {period: x for x in self._columns if (period := period_of(x))}
        texts = (name for name in self._columns if name != key and has_word(name, _SERIES_WORDS))
        self._series = next(iter(sorted(texts, key=lambda name: has_word(name, {"code"}))), None)

    def nodes(self, period: Any, log: Log) -> Nodes:
        """`period` is that of the edges, or None if they have several or none."""
        rows = [i for i, label in enumerate(self.labels) if label not in ("", None)]
        advice = ""
        if len({self.labels[i] for i in rows}) < len(rows) and (time := self._time_column()):
            cells = list(map(text_of, self._columns[time]))
            if period is None:
                advice = (
                    f" To use one {time!r}, give the edges a period with {arg('where')} or "
                    f"{arg('by')}."
                )
            else:
                own = _own_period(period, set(cells), log)
                rows = [i for i in rows if cells[i] == own]
        elif period is not None:
            self._doubt_other_year(period, log)
        current = None
        if self._periods and period is not None:
            current = self._periods.get(_own_period(period, self._periods, log) or "")
        elif len(self._periods) == 1:
            current = next(iter(self._periods.values()))
        elif not self._periods and self._series:
            current = next(
                (x for x in self._columns if simplified(x) in ("value", "obsvalue")), None
            )
        series = {text_of(self._columns[self._series][i]) for i in rows} if self._series else set()
        if current is not None and len(series) > 1:
            return self._by_series(rows, current)
        names = {name: name for name in self._columns}
        names |= {period: name for period, name in self._periods.items() if period not in names}
        if current is not None:
            names |= dict.fromkeys({"value", *_series_names(series)} - set(names), current)
        return _unique(((self.labels[i], self._record(i, names)) for i in rows), advice)

    def _record(self, row: int, names: Mapping[str, str]) -> dict[str, Any]:
        return {name: self._columns[column][row] for name, column in names.items()}

    def _by_series(self, rows: list[int], current: str) -> Nodes:
        """With GDP in one row and population in the next, each becomes an attribute."""
        nodes: dict[Any, dict[str, Any]] = {}
        series = {i: text_of(self._columns[self._series or ""][i]) for i in rows}
        # "GDP" would be a guess between "GDP (current LCU)" and "GDP (current US$)".
        uses = Counter(
            x.casefold() for own in set(series.values()) for x in set(_series_names([own]))
        )
        for i, own in series.items():
            record = nodes.setdefault(self.labels[i], {})
            for name in _series_names([own]):
                if name == own or uses[name.casefold()] == 1:
                    record[name] = self._columns[current][i]
        return dict(nodes)

    def _doubt_other_year(self, period: Any, log: Log) -> None:
        """For a table that has one row for each node, and says of which year they all are."""
        time, own = self._time_column(), YEAR.search(text_of(period))
        stated = {text_of(cell) for cell in self._columns[time]} if time else set()
        if own and len(stated) == 1 and (year := YEAR.search(stated.pop())) and year[0] != own[0]:
            log.doubt(
                "node year",
                f"The node table's figures are of {year[0]}, and the edges of {text_of(period)}. "
                f"If that is meant, take the column {time!r} out of the table.",
            )

    def has_dimension(self, name: Any) -> bool:
        return bool(kinds.matching([Column(x, cells) for x, cells in self._columns.items()], name))

    def _time_column(self) -> str | None:
        columns = [Column(name, cells) for name, cells in self._columns.items()]
        found = [k for name in self._by for k in kinds.matching(columns, name)]
        found += [k for k, column in enumerate(columns) if kinds.is_time(column)]
        return str(columns[found[0]].name) if found else None


def _series_names(series: Iterable[str]) -> list[str]:
    """`GDP (current US$)` may also be called `GDP`."""
    return [name for text in series if text for name in (text, re.split(r" \(|,", text)[0])]


def _own_period(period: Any, known: Collection[str], log: Log) -> str | None:
    """The table's period for that of the edges: the same one, or else its year."""
    text = text_of(period)
    for other in known:
        if other.casefold() == text.casefold():
            return other
    year = YEAR.search(text)
    if year and year[0] in known:
        log.note(f"The node table's figures for {year[0]} stand for {text}.")
        return year[0]
    last = in_order(known)[-1] if known else ""
    log.note(f"The node table has no figures for {text}; its last period is {last}.")
    return None


def _label_column(
    columns: Mapping[str, list[Any]], labels: Collection[Any], from_file: bool, by_country: bool
) -> str:
    """The one that names most nodes; among equals, one called id or so."""
    key = country_of if by_country else str if from_file else lambda label: label
    known = set(map(key, labels)) - {None}

    def merit(name: str) -> tuple[int, bool, bool]:
        cells = {cell for cell in columns[name] if isinstance(cell, str | int | float | tuple)}
        figures = by_country and (period_of(name) or name == "(index)")
        named = 0 if figures else len(known.intersection(map(key, cells)))
        # With no edges to match, as in "debts,claims,bank", names are told from figures by letters.
        has_names = (
            not known
            and len(cells) == len(columns[name])
            and all(re.search(r"[^\W\deE]", str(x)) for x in cells)
        )
        return named, simplified(name) in LABEL_NAMES, has_names

    merits = {name: merit(name) for name in columns}
    if by_country and "(index)" in columns and not any(count for count, *_ in merits.values()):
        return "(index)"
    best = max(merits, key=merits.__getitem__, default="")
    if known and (from_file or by_country) and len(columns) > 1 and not merits[best][0]:
        raise InputError(
            f"No column of the node table ({listed(columns)}) holds the labels of the edges, such "
            f"as {min(map(str, labels))!r}."
            + (
                ""
                if by_country
                else f" If they are countries, join them with {arg('countries', True)}."
            )
        )
    return best


def by_country(nodes: Nodes, labels: Iterable[Any], log: Log) -> Nodes:
    """Under the labels of the edges. The table's other rows are mostly groups, and are left out."""
    labels = list(labels)
    spelt: dict[str | None, list[Any]] = {}
    for label, code in zip(labels, country_codes(labels), strict=True):
        spelt.setdefault(code, []).append(label)
    rows: dict[str | None, list[Any]] = {}
    for own, code in zip(nodes, country_codes(list(nodes)), strict=True):
        rows.setdefault(code, []).append(own)
    joined: Nodes = {}
    for code in (code for code in rows if code):
        for label in spelt.get(code, ()):
            alike = [own for own in rows[code] if is_former(own) == is_former(label)] or rows[code]
            joined[label] = nodes[label if label in rows[code] else alike[0]]
            if len(alike) > 1 and label not in alike:
                log.doubt(
                    "node rows",
                    f"The node table has {listed(alike)} for {label!r}, and the first was taken. "
                    "Delete the others, or spell one as the edges do.",
                )
    return joined


def with_nodes(edges: Edges, nodes: Nodes, *, noting: bool) -> Edges:
    """Put `nodes` first, in their order, with their attributes."""
    known = set(edges.labels)
    unlisted = [label for label in edges.labels if label not in nodes]
    if noting:
        edges.log.note(f"The node table gives {counted(len(nodes), 'node')}.")
        if unlisted:
            edges.log.note(f"Not in the node table: {listed(unlisted, 4)}.")
        if lonely := [label for label in nodes if label not in known]:
            edges.log.note(f"Only in the node table, and so isolated: {listed(lonely, 4)}.")
    attributes = {name: dict(values) for name, values in edges.attributes.items()}
    for name, values in by_attribute(nodes.items()).items():
        attributes.setdefault(name, {}).update((x, v) for x, v in values.items() if v is not None)
    return replace(edges.with_nodes([*nodes, *unlisted]), attributes=attributes, implied=False)


def filled(edges: Edges, fill: Mapping[Any, Any]) -> Edges:
    attributes = dict(edges.attributes)
    for wanted, value in fill.items():
        alike = [name for name in attributes if str(name).casefold() == str(wanted).casefold()]
        if not alike:
            known = listed(attributes, 30) or f"none; a node table ({arg('nodes')}) adds them"
            raise InputError(
                f"{arg('fill')}: there is no attribute {str(wanted)!r}. The attributes are: "
                f"{known}." + suggestion(wanted, attributes)
            )
        name = wanted if wanted in alike else alike[0]
        gaps = [label for label in edges.labels if is_blank(attributes[name].get(label))]
        attributes[name] = attributes[name] | dict.fromkeys(gaps, value)
        if gaps:
            edges.log.note(
                f"{name!r} is {value} for {counted(len(gaps), 'node')} that lack it: "
                f"{listed(gaps, 4)}."
            )
    return replace(edges, attributes=attributes)
