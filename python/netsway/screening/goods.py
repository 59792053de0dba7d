"""Going through all the goods of one year or several."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from netsway._version import __version__
from netsway.base import checks
from netsway.base.arrays import Floats
from netsway.base.doubts import warn
from netsway.base.files import PathLike
from netsway.base.messages import arg, counted, listed
from netsway.errors import InputError, errors_in
from netsway.execution import Executor, Progress, long_call
from netsway.graph import Labels, Node
from netsway.graph.blocs import Bloc, Directory
from netsway.panel import Panel
from netsway.panel.panel import all_labels, cases_of, provenance_in
from netsway.reading.cells import period_of
from netsway.reading.chronology import in_order
from netsway.reading.headings import GOODS_WORDS, TIME_NAMES, TIME_WORDS, has_word, simplified
from netsway.reading.provenance import Provenance
from netsway.results import Table
from netsway.running import bind
from netsway.running.many import Openable, run_cases, warn_of_each
from netsway.screening import indicators
from netsway.screening.indicators import Figures, Good
from netsway.screening.rules import RULES
from netsway.screening.table import GoodsTable

COLUMNS = {
    "in": (
        "imports concentration outside substitution world_concentration flagged years supplier "
        "supplier_share origin origin_share swayer sway"
    ).split(),
    "out": "exports world_share lric rank swayed sway".split(),
}
_NODE_FIGURES = ("supplier", "origin", "swayer", "swayed", *indicators.VIA)


@long_call
def screen(
    panel: Panel,
    node: Bloc,
    *,
    rule: str = "commission",
    direction: str = "in",
    quota: float | None = None,
    names: Mapping[Any, str] | PathLike | None = None,
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
) -> Table:
    """On which goods a country or a bloc depends, and on whom: a table with a row for each good.

    Beside the indicators that ministries use, it gives the origin behind re-exporters, and who has
    most LRIC influence. Production is implied unless the panel has its own.

    Args:
        panel: By good, or by year and good. The figures are those of the last year.
        node: A label, several, or a bloc such as `"EU27"`, whose members count as one.
        rule: When a good is `flagged`: `"commission"`, `"geodep"` or `"merics"`.
        direction: `"out"` asks the exporter's question: its LRIC score and rank in each good, and
            whom it sways most.
        quota: The share of its supply at which a node gives way; 0.5 by default.
        names: Of the goods: a mapping from their codes, or a file with codes and names.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save to, and to resume from.

    Examples:
        >>> import netsway as ns
        >>> goods = ns.Panel({"ore": [("mine", "port", 10), ("port", "us", 9)]})
        >>> table = screen(goods, "us")
        >>> table["supplier"]["ore"], table["origin"]["ore"], table["flagged"]["ore"]
        ('port', 'mine', 1.0)
    """
    if not isinstance(panel, Panel):
        raise InputError("screen needs a graph for each good; read them with read_panel(by=...).")
    screening = Screening(node, rule, direction, quota)
    how = {"threads": threads, "progress": progress, "executor": executor, "checkpoint": checkpoint}
    screening.add(panel, how)
    return screening.table(names)


@dataclass
class Screening:
    """The figures so far. Years may be added one by one, so that only one is in memory."""

    node: Bloc
    rule: str
    direction: str
    quota: float | None
    figures: dict[Any, dict[Any, Figures]] = field(default_factory=dict)  # by year, then by good
    provenance: Provenance | None = None
    caption: str = ""

    def __post_init__(self) -> None:
        checks.choice("rule", self.rule, RULES)
        checks.choice("direction", self.direction, COLUMNS)
        if self.quota is not None:
            checks.number("quota", self.quota, 0, 1)

    def add(
        self, panel: Panel, how: Mapping[str, Any], year: Any = None, *, is_last: bool = True
    ) -> None:
        """`year` is for a panel by good alone. Only the last year needs origins and sway."""
        labels = all_labels(panel)
        members = Directory(labels).members(self.node, "node", must_exist=False)
        if not members:
            raise InputError("node is empty; name a country, several, or a bloc such as 'EU27'.")
        if not next(iter(panel.values())).directed:
            raise InputError("screen needs flows with a direction; read the goods as directed.")
        keys = _years_and_goods(panel, year)
        years = (
            in_order({own for own, _ in keys}) if isinstance(next(iter(panel)), tuple) else [year]
        )
        self.figures |= {own: {} for own in years}
        cases, most_edges = cases_of(panel, bind("lric", {}))
        in_depth = frozenset(k for k, (own, _) in enumerate(keys) if is_last and own == years[-1])
        work = _Work(labels, members, self.direction, self.quota, in_depth)
        purpose = f"screen {members} {self.direction} {self.quota} {is_last}"
        in_turn = self.direction == "in"  # such work is mostly Python's, for which threads queue
        outcomes = run_cases(work, cases, most_edges, purpose=purpose, in_turn=in_turn, **how)
        warn_of_each(cases, outcomes)
        for (own, good), outcome in zip(keys, outcomes, strict=True):
            self.figures[own][good] = outcome.result
        self.provenance = provenance_in(panel)

    def rename_nodes(self, names: Mapping[Node, str]) -> None:
        for figures in list(self.figures.values())[-1].values():
            for column in figures.keys() & set(_NODE_FIGURES):
                figures[column] = names.get(figures[column], figures[column])

    def chain_of(self, good: Any) -> list[tuple[Node, float]]:
        """From the swayer on: each node, and what it sends to the next."""
        figures = list(self.figures.values())[-1].get(good, {})
        steps = zip(("swayer", *indicators.VIA), indicators.AMOUNTS, strict=True)
        return [(figures[node], figures[amount]) for node, amount in steps if amount in figures]

    def table(self, names: Mapping[Any, str] | PathLike | None) -> Table:
        *earlier, last = self.figures
        goods = list(dict.fromkeys(x for year in (last, *earlier) for x in self.figures[year]))
        self._warn_of_gaps(goods)
        rows = [self._row(good) for good in goods]
        cells: dict[str, list[Any]] = {
            name: [row.get(name) for row in rows] for name in COLUMNS[self.direction]
        }
        if names is not None:
            cells = {"name": _names_of(goods, names)} | cells
        params = {
            "measure": "screen",
            "node": self.node,
            "rule": self.rule,
            "direction": self.direction,
            "quota": self.quota,
            "years": [year for year in self.figures if year is not None],
            "version": __version__,
        }
        self.caption = self._summary(rows)
        return GoodsTable(Labels(goods, self.provenance), cells, params, self.caption)

    def _row(self, good: Any) -> Figures:
        years = [goods.get(good, {}) for goods in self.figures.values()]
        if self.direction == "out":
            row = {"exports": 0.0, "lric": 0.0} | years[-1]
            return row | {"rank": int(row["rank"])} if "rank" in row else row
        flags = RULES[self.rule].flags(years)
        return {"imports": 0.0} | years[-1] | {"flagged": flags[-1], "years": sum(flags)}

    def _warn_of_gaps(self, goods: Sequence[Any]) -> None:
        gaps = {
            year: [good for good in goods if good not in own] for year, own in self.figures.items()
        }
        if lacking := [year for year in gaps if gaps[year]]:
            year = lacking[-1]
            warn(
                f"{year} lacks {counted(len(gaps[year]), 'good')} that other years have, such as "
                f"{listed(gaps[year], 3)}. A good counts as not traded in a year that lacks it, so "
                f"check that its code has not changed. Years with gaps: {listed(lacking)}."
            )

    def _summary(self, rows: Sequence[Figures]) -> str:
        year = list(self.figures)[-1]
        when = "" if year is None else f" in {year}"
        kind = "imports" if self.direction == "in" else "exports"
        idle = sum(not row[kind] for row in rows)
        blank = f" For {counted(idle, 'good')} with no {kind}, the rest is blank." if idle else ""
        if self.direction == "out":
            first = sum(row.get("rank") == 1 and row["lric"] > 0 for row in rows)
            return f"It has most sway in {first:,} of {counted(len(rows), 'good')}{when}.{blank}"
        flagged = sum(row["flagged"] for row in rows)
        return (
            f"The rule flags {flagged:,} of {counted(len(rows), 'good')}{when}: those where "
            f"{RULES[self.rule].wording}.{blank}"
        )


def _years_and_goods(panel: Panel, year: Any) -> list[tuple[Any, Any]]:
    """For each key of the panel."""
    names = panel.by if isinstance(panel.by, tuple) else (panel.by,)
    keys = [key if isinstance(key, tuple) else (key,) for key in panel]
    if all(len(key) == 1 for key in keys) and not _is_called_time(names[0]):
        return [(year, good) for (good,) in keys]
    if all(len(key) == 2 for key in keys):
        are_periods = [k for k in (0, 1) if all(period_of(key[k]) for key in keys)]
        by_name = [k for k, name in enumerate(names) if _is_called_time(name)]
        for k in by_name or are_periods:
            return [(key[k], key[1 - k]) for key in keys]
    raise InputError(
        f"screen needs a panel by good, or by year and good, and this one is by {panel.by!r}. Read "
        f"it with {arg('panel by', ['year', 'good'])}, in the names of your columns."
    )


def is_by_good(panel: Panel) -> bool:
    """As opposed to by periods alone. A code such as 2008 may be a good, so its column decides."""
    if isinstance(panel.by, tuple):
        return True
    is_named_good = has_word(panel.by, GOODS_WORDS | {"good", "goods", "k"})
    return is_named_good or not (_is_called_time(panel.by) or all(map(period_of, panel)))


def _is_called_time(name: Any) -> bool:
    return simplified(name) in {*TIME_NAMES, "t"} or has_word(name, TIME_WORDS)


def _names_of(goods: Iterable[Any], names: Mapping[Any, str] | PathLike) -> list[str | None]:
    """A spreadsheet may have taken the leading zeros from the codes on either side."""
    from netsway.screening.baci import read_names

    table = names if hasattr(names, "items") else read_names(names)
    by_code = {str(code).lstrip("0"): name for code, name in table.items()}
    by_code |= {str(code): name for code, name in table.items()}
    found = {good: by_code.get(str(good), by_code.get(str(good).lstrip("0"))) for good in goods}
    if nameless := [good for good, name in found.items() if name is None]:
        warn(f"The names lack {counted(len(nameless), 'good')}, such as {listed(nameless, 3)}.")
    return list(found.values())


@dataclass(frozen=True)
class _Work:
    labels: Labels
    members: Sequence[Node]
    direction: str
    quota: float | None
    in_depth: frozenset[int]  # the positions of the last year's goods

    def compute(self, unit: Openable) -> Figures:
        case = unit.opened()
        good = Good.of(case.graph, self.members)
        is_deep = case.position in self.in_depth
        with errors_in(case.place):
            if self.direction == "out":
                return indicators.export_indicators(good, self.quota) if is_deep else {}
            figures = indicators.import_indicators(good)
            if is_deep:
                figures |= indicators.hidden_dependence(good, self.quota)
        return figures

    def encode(self, unit: Openable, figures: Figures) -> tuple[Floats, Any]:
        """A node is saved as its position."""
        cells = [
            self.labels.index[x] if name in _NODE_FIGURES else x for name, x in figures.items()
        ]
        return np.array(cells, float), list(figures)

    def decode(self, unit: Openable, cells: Floats, names: Any) -> Figures:
        pairs = zip(names, cells.tolist(), strict=True)
        return {name: self.labels.all[int(x)] if name in _NODE_FIGURES else x for name, x in pairs}
