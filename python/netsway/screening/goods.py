"""Going through all the goods of one year or several."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from netsway._version import __version__
from netsway.base import checks
from netsway.base.doubts import warn
from netsway.base.files import PathLike
from netsway.base.messages import arg, counted, listed
from netsway.errors import InputError
from netsway.execution import Executor, Progress, long_call
from netsway.graph import Labels, Node
from netsway.graph.blocs import Bloc, Directory
from netsway.panel import Panel
from netsway.panel.panel import all_labels, cases_of, provenance_in
from netsway.reading.cells import period_of
from netsway.reading.chronology import sort_periods
from netsway.reading.headings import GOODS_WORDS, TIME_NAMES, TIME_WORDS, has_word, simplify_heading
from netsway.reading.provenance import Provenance
from netsway.results import Table
from netsway.running import bind
from netsway.running.many import run_cases, warn_of_each
from netsway.screening import indicators
from netsway.screening.indicators import NODE_FIGURES, Figures
from netsway.screening.rules import RULES
from netsway.screening.table import GoodsTable
from netsway.screening.work import GoodWork

COLUMNS = {
    "in": (
        "imports concentration outside substitution world_concentration flagged years supplier "
        "supplier_share origin origin_share swayer sway"
    ).split(),
    "out": "exports world_share lric rank swayed sway".split(),
}
"""The table's columns for each direction."""

# BACI calls its years `t` and its goods `k`.
_TIME_HEADINGS = {*TIME_NAMES, "t"}
_GOODS_WORDS = GOODS_WORDS | {"good", "goods", "k"}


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
    """Find the goods in which a country or a bloc depends on others, and on whom.

    It gives the indicators that ministries use, which see only direct suppliers. Beside them it
    gives the origin behind re-exporters, and who has most LRIC influence. Production is implied
    unless the panel has its own.

    Args:
        panel: The trade flows, as a `Panel` by good, or by year and good. The figures are those of
            the last year.
        node: The country, a list of countries, or a bloc such as `"EU27"`. Several count as one.
        rule: The published rule by which a good is `flagged`: `"commission"`, `"geodep"` or
            `"merics"`.
        direction: `"in"` screens the node's imports, and `"out"` its exports. The latter gives its
            LRIC score and rank in each good, and whom it sways most.
        quota: The share of its supply at which a node gives way; 0.5 by default.
        names: The names of the goods: a mapping from their codes, or a file with codes and names.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save progress to, and to resume from.

    Returns:
        A table with a row for each good.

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
    return screening.make_table(names)


@dataclass
class Screening:
    """The figures of a screening so far.

    Years may be added one by one, the earliest first, so that only one is in memory at a time. A
    panel without years counts as the single year None.
    """

    node: Bloc
    rule: str
    direction: str
    quota: float | None
    figures: dict[Any, dict[Any, Figures]] = field(default_factory=dict)  # by year, then by good
    provenance: Provenance | None = None
    caption: str = ""  # the result in a sentence or two, once `table` has been called

    def __post_init__(self) -> None:
        checks.choice("rule", self.rule, RULES)
        checks.choice("direction", self.direction, COLUMNS)
        if self.quota is not None:
            checks.number("quota", self.quota, 0, 1)

    def add(
        self, panel: Panel, how: Mapping[str, Any], year: Any = None, *, is_last: bool = True
    ) -> None:
        """Compute the figures of every good in the panel.

        `year` is the year of a panel that is by good alone. `is_last` says that no later year will
        be added, so that the panel's last year also needs origins and sway.
        """
        labels = all_labels(panel)
        members = Directory(labels).members(self.node, "node", must_exist=False)
        if not members:
            raise InputError("node is empty; name a country, several, or a bloc such as 'EU27'.")
        if not next(iter(panel.values())).directed:
            raise InputError("screen needs flows with a direction; read the goods as directed.")

        keys = _years_and_goods(panel, year)
        years = [year]
        if isinstance(next(iter(panel)), tuple):
            years = sort_periods({key.year for key in keys})
        for new_year in years:
            self.figures[new_year] = {}
        last_year_cases: frozenset[int] = frozenset()
        if is_last:
            last_year_cases = frozenset(i for i, key in enumerate(keys) if key.year == years[-1])

        cases, most_edges = cases_of(panel, bind("lric", {}))
        work = GoodWork(labels, members, self.direction, self.quota, last_year_cases)
        purpose = f"screen {members} {self.direction} {self.quota} {is_last}"
        # An importer's figures are mostly Python's work, for which threads would only queue.
        in_turn = self.direction == "in"
        outcomes = run_cases(work, cases, most_edges, purpose=purpose, in_turn=in_turn, **how)
        warn_of_each(cases, outcomes)
        for key, outcome in zip(keys, outcomes, strict=True):
            self.figures[key.year][key.good] = outcome.result
        self.provenance = provenance_in(panel)

    def rename_nodes(self, names: Mapping[Node, str]) -> None:
        """Replace codes by names in the last year's figures, which are the ones that are shown."""
        for figures in self.figures[self._last_year].values():
            for column in figures.keys() & set(NODE_FIGURES):
                node = figures[column]
                figures[column] = names.get(node, node)

    def chain_of(self, good: Any) -> list[tuple[Node, float]]:
        """The chain from a good's swayer to the bloc: each node, and what it sends to the next."""
        figures = self.figures[self._last_year].get(good, {})
        senders = ("swayer", *indicators.VIA)
        chain: list[tuple[Node, Any]] = []
        for sender, amount in zip(senders, indicators.AMOUNTS, strict=True):
            if amount in figures:
                chain.append((figures[sender], figures[amount]))
        return chain

    def make_table(self, names: Mapping[Any, str] | PathLike | None) -> Table:
        """Make the table with a row for each good, and set `caption`."""
        goods = self._all_goods()
        self._warn_of_gaps(goods)
        rows = [self._row(good) for good in goods]
        cells: dict[str, list[Any]] = {}
        if names is not None:
            cells["name"] = _look_up_names(goods, names)
        for column in COLUMNS[self.direction]:
            cells[column] = [row.get(column) for row in rows]
        params = {
            "measure": "screen",
            "node": self.node,
            "rule": self.rule,
            "direction": self.direction,
            "quota": self.quota,
            "years": [year for year in self.figures if year is not None],
            "version": __version__,
        }
        self.caption = self._summary(rows) + self._note_on_blanks(rows)
        return GoodsTable(Labels(goods, self.provenance), cells, params, self.caption)

    @property
    def _last_year(self) -> Any:
        return list(self.figures)[-1]

    def _all_goods(self) -> list[Any]:
        """The goods of the last year, and then those that only earlier years have."""
        goods = dict.fromkeys(self.figures[self._last_year])
        for by_good in self.figures.values():
            goods |= dict.fromkeys(by_good)
        return list(goods)

    def _row(self, good: Any) -> Figures:
        """A good's figures in the last year, and for an importer whether the rule flags it."""
        by_year = [by_good.get(good, {}) for by_good in self.figures.values()]
        latest = by_year[-1]
        if self.direction == "out":
            row: dict[str, Any] = {"exports": 0.0, "lric": 0.0, **latest}
            if "rank" in row:
                row["rank"] = int(row["rank"])
            return row
        flags = RULES[self.rule].flags(by_year)
        return {"imports": 0.0, **latest, "flagged": flags[-1], "years": flags.count(True)}

    def _warn_of_gaps(self, goods: Sequence[Any]) -> None:
        """Warn if some years lack goods that others have, with examples from the latest of them."""
        gaps = {}
        for year, by_good in self.figures.items():
            missing = [good for good in goods if good not in by_good]
            if missing:
                gaps[year] = missing
        if not gaps:
            return
        years = list(gaps)
        year = years[-1]
        warn(
            f"{year} lacks {counted(len(gaps[year]), 'good')} that other years have, such as "
            f"{listed(gaps[year], 3)}. A good counts as not traded in a year that lacks it, so "
            f"check that its code has not changed. Years with gaps: {listed(years)}."
        )

    def _summary(self, rows: Sequence[Figures]) -> str:
        """A sentence that says how many goods are flagged, or in how many an exporter leads."""
        all_goods = counted(len(rows), "good")
        if self._last_year is not None:
            all_goods += f" in {self._last_year}"
        if self.direction == "out":
            leading = [row for row in rows if row.get("rank") == 1 and row["lric"]]
            return f"It has most sway in {len(leading):,} of {all_goods}."
        flagged = [row for row in rows if row["flagged"]]
        wording = RULES[self.rule].wording
        return f"The rule flags {len(flagged):,} of {all_goods}: those where {wording}."

    def _note_on_blanks(self, rows: Sequence[Figures]) -> str:
        flow = "imports" if self.direction == "in" else "exports"
        untraded = [row for row in rows if not row[flow]]
        if not untraded:
            return ""
        return f" For {counted(len(untraded), 'good')} with no {flow}, the rest is blank."


class _YearAndGood(NamedTuple):
    year: Any
    good: Any


def _years_and_goods(panel: Panel, year: Any) -> list[_YearAndGood]:
    """Split each key of the panel. If it is by good alone, every key gets the given year."""
    headings = _as_tuple(panel.by)
    keys = [_as_tuple(key) for key in panel]
    if all(len(key) == 1 for key in keys) and not _is_time_heading(headings[0]):
        return [_YearAndGood(year, key[0]) for key in keys]
    if all(len(key) == 2 for key in keys):
        year_part = _find_year_part(headings, keys)
        if year_part is not None:
            good_part = 1 - year_part
            return [_YearAndGood(key[year_part], key[good_part]) for key in keys]
    raise InputError(
        f"screen needs a panel by good, or by year and good, and this one is by {panel.by!r}. Read "
        f"it with {arg('panel by', ['year', 'good'])}, in the names of your columns."
    )


def _as_tuple(key: Any) -> tuple[Any, ...]:
    if isinstance(key, tuple):
        return key
    return (key,)


def _find_year_part(headings: Sequence[Any], keys: Sequence[tuple[Any, ...]]) -> int | None:
    """Find which of the two parts of the keys is the year: 0, 1, or None if neither is.

    A heading such as "Year" decides, since in (2008, 2020) either may be the code of a good.
    Without one, the year is the first part that always looks like a period, as in ("ore", 2020).
    """
    for part, heading in enumerate(headings):
        if _is_time_heading(heading):
            return part
    for part in (0, 1):
        if all(period_of(key[part]) for key in keys):
            return part
    return None


def is_by_good(panel: Panel) -> bool:
    """Whether a panel has a graph for each good, and not only one for each period.

    Keys such as 2008 and 2009 look like years, but under a heading such as "Product" are goods.
    """
    if isinstance(panel.by, tuple) or has_word(panel.by, _GOODS_WORDS):
        return True
    is_by_period = _is_time_heading(panel.by) or all(map(period_of, panel))
    return not is_by_period


def _is_time_heading(heading: Any) -> bool:
    return simplify_heading(heading) in _TIME_HEADINGS or has_word(heading, TIME_WORDS)


def _look_up_names(goods: Iterable[Any], names: Mapping[Any, str] | PathLike) -> list[str | None]:
    """Look up the name of each good by its code, and warn of those that have none.

    A spreadsheet may have turned 010121 into 10121, in the flows or in the names. So a code with
    no exact match is matched without its leading zeros.
    """
    from netsway.screening.baci import read_names

    if not hasattr(names, "items"):
        names = read_names(names)
    by_code = {str(code).lstrip("0"): name for code, name in names.items()}
    by_code |= {str(code): name for code, name in names.items()}
    model_name = {}
    for good in goods:
        code = str(good)
        if code not in by_code:
            code = code.lstrip("0")
        model_name[good] = by_code.get(code)
    nameless = [good for good, name in model_name.items() if name is None]
    if nameless:
        warn(f"The names lack {counted(len(nameless), 'good')}, such as {listed(nameless, 3)}.")
    return list(model_name.values())
