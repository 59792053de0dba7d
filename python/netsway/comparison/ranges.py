"""How far each rank can move, under stated assumptions; see docs/ranges.md."""

import math
import numbers
import textwrap
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from netsway.base import checks
from netsway.base.arrays import Floats, Ints
from netsway.base.display import PREVIEW_ROWS, TEXT_WIDTH, Grid, Shown
from netsway.base.doubts import Doubt, collected_doubts, warn, warn_of
from netsway.base.files import PathLike
from netsway.base.memory import require_memory
from netsway.base.messages import arg, percent
from netsway.comparison.draws import MIRROR, GraphDraws, SettingDraws
from netsway.errors import InputError, errors_in
from netsway.execution import Rng, Run, long_call
from netsway.execution.units import Outcome, run_units
from netsway.graph import Graph, GraphLike, Node, as_graph, labels_of
from netsway.graph.access import is_weighted, second_reports_of
from netsway.results import Scores, Table
from netsway.results.ranks import rank_of
from netsway.results.scores import as_scores
from netsway.running import BoundMeasure, bind
from netsway.running.many import SMALL_GRAPH, as_a_unit

_USUAL_NOISE = 0.3
_USUAL_MISSING = 0.1
_USUAL_QUOTAS = (0.25, 0.75)
_OFTEN = 0.05  # of the draws: a warning that fewer give cannot move a range much
_BYTES_PER_RANK = 24  # with the copies that sorting makes


class RankRanges(Shown):
    """Where each node ranks in many draws of the data and the settings.

    These are ranges under the stated assumptions, and say nothing of errors that those leave out.
    """

    def __init__(self, scores: Scores, ranks: Ints, params: dict[str, Any]) -> None:
        self._scores = scores  # on the data as it is
        self._ranks = ranks  # a row for each draw
        self._params = params
        ordered = np.sort(ranks, axis=0)
        # So many draws may lie beyond each end. The small term undoes rounding in 1 - level.
        beyond = min(math.floor((1 - params["level"]) / 2 * len(ranks) + 1e-9), len(ranks) // 2)
        self._low = ordered[beyond]
        self._median = ordered[(len(ranks) - 1) // 2]
        self._high = ordered[-1 - beyond]

    @property
    def low(self) -> Scores:
        """The better end of each node's range of ranks."""
        return self._column("low", self._low)

    @property
    def median(self) -> Scores:
        """Each node's middle rank."""
        return self._column("median", self._median)

    @property
    def high(self) -> Scores:
        """The worse end of each node's range of ranks."""
        return self._column("high", self._high)

    @property
    def first(self) -> Scores:
        """The share of draws in which each node leads. Tied nodes share a first place equally."""
        return self._column("first", self.within(1).to_numpy())

    @property
    def params(self) -> dict[str, Any]:
        """The measure, its arguments, the assumptions and the seed."""
        return dict(self._params)

    def within(self, k: int) -> Scores:
        """The share of draws in which each node is in the top `k`. Ties share its last places."""
        k = checks.integer("k", k)
        total = np.zeros(self._ranks.shape[1])
        for ranks in self._ranks:
            total += np.clip((k - ranks + 1) / np.bincount(ranks)[ranks], 0, 1)
        return self._column(f"within {k}", total / len(self._ranks))

    def beats(self, a: Node, b: Node) -> float:
        """The share of draws in which `a` ranks above `b`. A tie counts for neither."""
        labels = labels_of(self._scores)
        first = self._ranks[:, labels.position(a, "a")]
        second = self._ranks[:, labels.position(b, "b")]
        return float((first < second).mean())

    def to_pandas(self) -> Any:
        """A DataFrame with the columns `low`, `median`, `high` and `first`."""
        frame = Table(self._columns()).to_pandas()
        return frame.astype(dict.fromkeys(("low", "median", "high"), int))

    def write(self, path: PathLike, *, bom: bool | None = None) -> None:
        """Replace a `.csv`, `.tsv`, `.json` or `.xlsx` file with every row, as `Table.write`."""
        from netsway.results import export

        account = export.Account.of(labels_of(self._scores))
        export.write(self._grid(), self._params, path, account, bom=bom)

    def _column(self, name: str, values: Any) -> Scores:
        return Scores(labels_of(self._scores), values, self._params | {"measure": name})

    def _columns(self) -> dict[str, Scores]:
        return {"low": self.low, "median": self.median, "high": self.high, "first": self.first}

    def _order(self) -> Ints:
        return np.lexsort((self._ranks.mean(axis=0), self._median))

    def _grid(self) -> Grid:
        rows = self._order()
        cells = (x[rows].tolist() for x in (self._low, self._median, self._high))
        nodes = labels_of(self._scores).take(rows).all
        first = self.first.to_numpy()[rows].tolist()
        return Grid(["node", *self._columns()], list(zip(nodes, *cells, first, strict=True)))

    def _preview(self) -> Grid:
        grid = self._grid().first(PREVIEW_ROWS)
        grid.title = textwrap.fill(describe_ranges(self._params), TEXT_WIDTH)
        return grid


def describe_ranges(params: Mapping[str, Any]) -> str:
    return (
        f"A node's rank lies from low to high in {params['level']:.0%} of {params['draws']:,} "
        f"draws, and first is the share in which it leads. {describe_draws(params)}"
    )


def describe_draws(params: Mapping[str, Any]) -> str:
    """What the ranges assume, in words."""
    parts = []
    if params["noise"] == MIRROR:
        parts.append("takes each flow between the importer's and the exporter's report")
    elif params["noise"]:
        parts.append(
            f"multiplies each weight by a log-normal factor with sigma {params['noise']:g}"
        )
    if params["missing"]:
        parts.append(f"leaves out {percent(params['missing'])} of the edges")
    for name, given in (params["vary"] or {}).items():
        if isinstance(given, tuple):
            parts.append(f"takes a {name} from {given[0]:g} to {given[1]:g}")
        else:
            parts.append(f"takes one {name} of {', '.join(map(str, given))}")
    return f"Each draw {', and '.join(parts)}. The ranges hold under these assumptions only."


def usual_assumptions(graph: Graph, measure: BoundMeasure) -> dict[str, Any]:
    """What to draw if the user has no view: the best that the data tells, and the quota."""
    seconds = second_reports_of(graph)
    assumptions: dict[str, Any] = {"noise": _USUAL_NOISE}
    if not (is_weighted(graph) and measure.uses_weights):
        assumptions = {"missing": _USUAL_MISSING}
    elif seconds is not None and seconds.weights.any():
        assumptions = {"noise": MIRROR}
    if measure.entry.takes("quota") and not measure.arguments.keys() & {"quota", "threshold"}:
        assumptions["vary"] = {"quota": _USUAL_QUOTAS}
    return assumptions


def likeliest_first(ranges: RankRanges) -> Ints:
    """The positions of the nodes, in the order in which the ranges are shown."""
    return ranges._order()


def rank_ranges(
    graph: GraphLike,
    measure: str | Callable[..., Any] = "lric",
    *,
    noise: float | str | None = None,
    vary: Mapping[str, Any] | None = None,
    missing: float = 0.0,
    draws: int = 1000,
    level: float = 0.9,
    rng: Rng = 0,
    **arguments: Any,
) -> RankRanges:
    """How far each node's rank moves when the data and the settings are drawn again and again.

    Give at least one of `noise`, `vary` and `missing`.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        measure: A name or a function.
        noise: A number multiplies each weight by a log-normal factor with this sigma. `"mirror"`
            takes each flow between the importer's and the exporter's report; a flow with one
            report borrows the gap of a flow of like size.
        vary: Arguments of the measure, each with a range such as `(0.25, 0.75)` or a list.
        missing: The share of the edges that each draw leaves out.
        draws: How many networks to rank.
        level: The share of the draws that a range covers.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        arguments: Those of the measure; and `threads`, `progress`, `executor` and `checkpoint`.

    Examples:
        >>> edges = [("a", "c", 9), ("b", "c", 1)]
        >>> ranges = rank_ranges(edges, "out_strength", noise=0.1, draws=20)
        >>> ranges.first["a"], ranges.high["b"]
        (1.0, 2.0)
    """
    assumptions = {"noise": noise, "vary": vary, "missing": missing}
    how_many = {"draws": draws, "level": level, "rng": rng}
    return draw_ranges(as_graph(graph), bind(measure, arguments), **assumptions, **how_many)


@long_call
def draw_ranges(
    graph: Graph,
    measure: BoundMeasure,
    *,
    noise: Any = None,
    vary: Any = None,
    missing: Any = 0.0,
    draws: Any = 1000,
    level: Any = 0.9,
    rng: Any = 0,
) -> RankRanges:
    if noise is None and not vary and not missing:
        raise InputError(
            f"Say what is uncertain: {arg('noise', MIRROR)} for the two sides' reports, "
            f"{arg('noise', 0.3)} for errors in the weights, {arg('missing', 0.1)} for edges that "
            f"may be wrong, or {arg('vary', {'quota': (0.25, 0.75)})} for a setting."
        )
    graphs = GraphDraws(graph, noise, missing)
    settings = SettingDraws(vary, measure)
    own = {
        "noise": noise,
        "vary": vary,
        "missing": missing,
        "draws": checks.integer("draws", draws),
        "level": checks.number("level", level, 0, 1, above=True),
        "rng": rng,
    }
    require_memory("rank_ranges", _BYTES_PER_RANK * draws * len(graph), "fewer draws")
    scores, doubts = _score_as_given(graph, measure, settings, bool(vary))
    warn_of(doubts)
    how = {"progress": None, **measure.how}
    run = Run(f"rank_ranges of {measure.name}", graph, {**measure.arguments, **own}, **how)
    work = _Ranking(graph, as_a_unit(measure), graphs, settings, run.seed, scores)
    if not vary:
        work = replace(work, measure=work.measure.calibrated(graph))
    side_by_side = measure.is_ours and graph.edge_count <= SMALL_GRAPH
    outcomes = run_units(run, work, range(draws), side_by_side=side_by_side)
    _warn_of_draws(outcomes, doubts)
    ranks = np.array([outcome.result for outcome in outcomes])
    if noise and not (vary or missing or measure.uses_weights):
        warn(
            f"{measure.name} ignores the weights, so noise in them moves no rank, and the ranges "
            f"look surer than they are. Use {arg('missing', _USUAL_MISSING)}."
        )
    return RankRanges(scores, ranks, run.params | {"measure": measure.name})


def _score_as_given(
    graph: Graph, measure: BoundMeasure, settings: SettingDraws, is_varied: bool
) -> tuple[Scores, list[Doubt]]:
    """This also shows a wrong argument before any draw is made."""
    measure = as_a_unit(measure).running(threads=measure.how.get("threads"))
    with collected_doubts() as doubts:
        for setting in settings.extremes() if is_varied else [{}]:
            scores = _at(measure, setting).scores(graph)
    return scores, list({doubt.topic: doubt for doubt in doubts}.values())


def _at(measure: BoundMeasure, setting: Mapping[str, Any]) -> BoundMeasure:
    return measure.at_setting(setting) if setting else measure


@dataclass(frozen=True)
class _Ranking:
    """The work of one draw."""

    original: Graph
    measure: BoundMeasure
    graphs: GraphDraws
    settings: SettingDraws
    seed: int
    like: Scores

    def compute(self, draw: int) -> Ints:
        measure = self.measure
        if setting := self.settings.setting(self.seed, draw):
            measure = measure.at_setting(setting).calibrated(self.original)
        graph = self.graphs.graph(self.seed, draw)
        if graph.edge_count < self.original.edge_count:
            measure = measure.narrowed(graph, labels_of(graph))
        if measure.entry.takes("rng") and not isinstance(measure.value_of("rng"), numbers.Integral):
            measure = measure.with_arguments(rng=(self.seed + draw) % 2**64)
        with errors_in(f"draw {draw + 1}"):
            scores = as_scores(measure.scores(graph), measure.name, labels_of(self.like))
        return rank_of(scores.to_numpy()).astype(np.int32)

    def encode(self, draw: int, ranks: Ints) -> tuple[Floats, None]:
        return ranks.astype(np.float64), None

    def decode(self, draw: int, cells: Floats, details: None) -> Ints:
        return cells.astype(np.int32)


def _warn_of_draws(outcomes: list[Outcome[Ints]], known: list[Doubt]) -> None:
    """Of what many draws give, and the data as it is did not."""
    counts = Counter(topic for x in outcomes for topic in {doubt.topic for doubt in x.doubts})
    examples = {doubt.topic: doubt for x in reversed(outcomes) for doubt in x.doubts}
    said = {doubt.topic for doubt in known}
    for topic, doubt in examples.items():
        if topic not in said and counts[topic] >= _OFTEN * len(outcomes):
            warn(f"In {counts[topic]:,} of the {len(outcomes):,} draws: {doubt.text}", topic)
