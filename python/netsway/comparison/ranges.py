"""How far each rank can move, under stated assumptions; see docs/ranges.md."""

import math
import numbers
import textwrap
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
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
from netsway.execution.seeds import SEED_RANGE
from netsway.execution.units import Outcome, run_units
from netsway.graph import Graph, GraphLike, Labels, Node, as_graph, labels_of
from netsway.graph.access import is_weighted, second_reports_of
from netsway.results import Scores, Table
from netsway.results.scores import as_scores, ranks_of
from netsway.running import BoundMeasure, bind
from netsway.running.many import SMALL_GRAPH, as_a_unit

_USUAL_NOISE = 0.3
_USUAL_MISSING = 0.1
_USUAL_QUOTAS = (0.25, 0.75)
_OFTEN = 0.05  # of the draws: a warning that fewer give cannot move a range much
_BYTES_PER_RANK = 24  # with the copies that sorting makes
_ROUNDING_SLACK = 1e-9  # 1 - 0.9 is a little under 0.1, which must not lose a draw to `floor`


class RankRanges(Shown):
    """Where each node ranks in many draws of the data and the settings.

    These are ranges under the stated assumptions, and say nothing of errors that those leave out.
    """

    def __init__(self, scores: Scores, ranks: Ints, params: dict[str, Any]) -> None:
        self._scores = scores  # of the graph without noise; they supply the labels
        self._ranks = ranks  # a row for each draw, and a column for each node
        self._params = params

        draws = len(ranks)
        share_beyond_each_end = (1 - params["level"]) / 2
        beyond_each_end = math.floor(share_beyond_each_end * draws + _ROUNDING_SLACK)
        beyond_each_end = min(beyond_each_end, draws // 2)
        sorted_ranks = np.sort(ranks, axis=0)
        self._low = sorted_ranks[beyond_each_end]
        self._median = sorted_ranks[(draws - 1) // 2]
        self._high = sorted_ranks[-1 - beyond_each_end]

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
        """The share of draws in which each node is in the top `k`.

        Nodes that tie for the last places share them equally.

        Args:
            k: The number of places at the top.
        """
        k = checks.integer("k", k)
        total = np.zeros(len(self._scores))
        for ranks in self._ranks:
            places_left = k - ranks + 1  # from each node's rank down to the k-th place
            tie_sizes = np.bincount(ranks)[ranks]
            total += np.clip(places_left / tie_sizes, 0, 1)
        return self._column(f"within {k}", total / len(self._ranks))

    def beats(self, a: Node, b: Node) -> float:
        """The share of draws in which `a` ranks above `b`. A tie counts for neither.

        Args:
            a: The label of one node.
            b: The label of the node that it is compared with.
        """
        labels = labels_of(self._scores)
        ranks_a = self._ranks[:, labels.position(a, "a")]
        ranks_b = self._ranks[:, labels.position(b, "b")]
        return float((ranks_a < ranks_b).mean())

    def to_pandas(self) -> Any:
        """A DataFrame with the columns `low`, `median`, `high` and `first`."""
        frame = Table(self._columns()).to_pandas()
        return frame.astype(dict.fromkeys(("low", "median", "high"), int))

    def write(self, path: PathLike, *, bom: bool | None = None) -> None:
        """Replace a `.csv`, `.tsv`, `.json` or `.xlsx` file with a row for each node.

        Args:
            path: The file. Its ending chooses the format.
            bom: Whether a CSV or TSV file starts with a byte order mark, as in `Table.write`.
        """
        from netsway.results import export

        account = export.Account.of(labels_of(self._scores))
        export.write(self._grid(), self._params, path, account, bom=bom)

    def _column(self, name: str, values: Any) -> Scores:
        return Scores(labels_of(self._scores), values, self._params | {"measure": name})

    def _columns(self) -> dict[str, Scores]:
        return {"low": self.low, "median": self.median, "high": self.high, "first": self.first}

    def _order(self) -> Ints:
        """Order the nodes by their median rank, and ties by their mean rank."""
        return np.lexsort((self._ranks.mean(axis=0), self._median))

    def _grid(self) -> Grid:
        order = self._order()
        columns = {
            "node": labels_of(self._scores).take(order).all,
            "low": self._low[order].tolist(),
            "median": self._median[order].tolist(),
            "high": self._high[order].tolist(),
            "first": self.first.to_numpy()[order].tolist(),
        }
        return Grid(list(columns), list(zip(*columns.values(), strict=True)))

    def _preview(self) -> Grid:
        grid = self._grid().first(PREVIEW_ROWS)
        grid.title = textwrap.fill(describe_ranges(self._params), TEXT_WIDTH)
        return grid


def describe_ranges(params: Mapping[str, Any]) -> str:
    """What the columns mean and what the ranges assume, in words."""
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
    vary = params["vary"] or {}
    for name, choices in vary.items():
        if isinstance(choices, tuple):
            low, high = choices
            parts.append(f"takes a {name} from {low:g} to {high:g}")
        else:
            parts.append(f"takes one {name} of {', '.join(map(str, choices))}")
    return f"Each draw {', and '.join(parts)}. The ranges hold under these assumptions only."


def usual_assumptions(graph: Graph, measure: BoundMeasure) -> dict[str, Any]:
    """The arguments of `rank_ranges` for a user who has stated none.

    Where weights play no part, edges go missing. Otherwise the weights move between their two
    reports, or by a usual noise if there is only one. A quota that the user left open varies too.
    """
    second_reports = second_reports_of(graph)
    assumptions: dict[str, Any] = {}
    if not (is_weighted(graph) and measure.uses_weights):
        assumptions["missing"] = _USUAL_MISSING
    elif second_reports is not None and second_reports.weights.any():
        assumptions["noise"] = MIRROR
    else:
        assumptions["noise"] = _USUAL_NOISE
    is_quota_settled = "quota" in measure.arguments or "threshold" in measure.arguments
    if measure.entry.takes("quota") and not is_quota_settled:
        assumptions["vary"] = {"quota": _USUAL_QUOTAS}
    return assumptions


def display_order(ranges: RankRanges) -> Ints:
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
        measure: The name of a measure, or a function of a graph.
        noise: The error in the weights: a number, or `"mirror"`. A number multiplies each weight by
            a log-normal factor with this sigma. `"mirror"` takes each flow between the importer's
            and the exporter's report; a flow with one report borrows the gap of a flow of like
            size.
        vary: Arguments of the measure to draw, each with a range such as `(0.25, 0.75)` or a list.
        missing: The share of the edges that each draw leaves out.
        draws: How many networks to rank.
        level: The share of the draws that a range covers.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        arguments: The measure's other arguments, and `threads`, `progress`, `executor` and
            `checkpoint`.

    Examples:
        >>> edges = [("a", "c", 9), ("b", "c", 1)]
        >>> ranges = rank_ranges(edges, "out_strength", noise=0.1, draws=20)
        >>> ranges.first["a"], ranges.high["b"]
        (1.0, 2.0)
    """
    return draw_ranges(
        as_graph(graph),
        bind(measure, arguments),
        noise=noise,
        vary=vary,
        missing=missing,
        draws=draws,
        level=level,
        rng=rng,
    )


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
    """Do the work of `rank_ranges`, for a measure that is already bound."""
    _require_uncertainty(noise, vary, missing)
    graphs = GraphDraws(graph, noise, missing)
    settings = SettingDraws(vary, measure)
    arguments = {
        **measure.arguments,
        "noise": noise,
        "vary": vary,
        "missing": missing,
        "draws": checks.integer("draws", draws),
        "level": checks.number("level", level, 0, 1, above=True),
        "rng": rng,
    }
    require_memory("rank_ranges", _BYTES_PER_RANK * draws * len(graph), "fewer draws")
    scores, doubts = _try_measure(graph, measure, settings, is_varied=bool(vary))
    warn_of(doubts)

    how = {"progress": None, **measure.how}
    run = Run(f"rank_ranges of {measure.name}", graph, arguments, **how)
    unit_measure = as_a_unit(measure)
    if not vary:  # otherwise each draw calibrates it at its own setting
        unit_measure = unit_measure.calibrate_on(graph)
    work = _DrawWork(graph, unit_measure, graphs, settings, run.seed, labels_of(scores))
    side_by_side = measure.is_built_in and graph.edge_count <= SMALL_GRAPH
    outcomes = run_units(run, work, range(draws), side_by_side=side_by_side)

    _warn_of_draws(outcomes, doubts)
    if noise and not (vary or missing or measure.uses_weights):
        warn(
            f"{measure.name} ignores the weights, so noise in them moves no rank, and the ranges "
            f"look surer than they are. Use {arg('missing', _USUAL_MISSING)}."
        )
    ranks = np.array([outcome.result for outcome in outcomes])
    return RankRanges(scores, ranks, run.params | {"measure": measure.name})


def _require_uncertainty(noise: Any, vary: Any, missing: Any) -> None:
    if noise is None and not vary and not missing:
        raise InputError(
            f"Say what is uncertain: {arg('noise', MIRROR)} for the two sides' reports, "
            f"{arg('noise', _USUAL_NOISE)} for errors in the weights, "
            f"{arg('missing', _USUAL_MISSING)} for edges that may be wrong, "
            f"or {arg('vary', {'quota': _USUAL_QUOTAS})} for a setting."
        )


def _try_measure(
    graph: Graph, measure: BoundMeasure, settings: SettingDraws, *, is_varied: bool
) -> tuple[Scores, list[Doubt]]:
    """Score the graph as it is, so that a wrong argument shows before any draw is made.

    Varied arguments are tried at both ends. Returns the last scores, and a doubt for each topic.
    """
    measure = as_a_unit(measure).with_how(threads=measure.how.get("threads"))
    with collected_doubts() as doubts:
        if is_varied:
            for setting in settings.extremes():
                scores = measure.at_setting(setting).scores(graph)
        else:
            scores = measure.scores(graph)
    by_topic = {doubt.topic: doubt for doubt in doubts}
    return scores, list(by_topic.values())


@dataclass(frozen=True)
class _DrawWork:
    """The `Work` of ranking the nodes in one draw."""

    original: Graph
    measure: BoundMeasure
    graphs: GraphDraws
    settings: SettingDraws
    seed: int
    labels: Labels  # the nodes that the measure scores, in the order of the ranks

    def compute(self, draw: int) -> Ints:
        measure = self.measure
        setting = self.settings.setting(self.seed, draw)
        if setting:
            measure = measure.at_setting(setting).calibrate_on(self.original)
        graph = self.graphs.graph(self.seed, draw)
        if graph.edge_count < self.original.edge_count:
            measure = measure.narrow_to(graph, labels_of(graph))
        has_fixed_seed = isinstance(measure.value_of("rng"), numbers.Integral)
        if measure.entry.takes("rng") and not has_fixed_seed:
            measure = measure.with_arguments(rng=(self.seed + draw) % SEED_RANGE)
        with errors_in(f"draw {draw + 1}"):
            scores = as_scores(measure.scores(graph), measure.name, self.labels)
        return ranks_of(scores).astype(np.int32)

    def encode(self, draw: int, ranks: Ints) -> tuple[Floats, None]:
        return ranks.astype(np.float64), None

    def decode(self, draw: int, cells: Floats, details: None) -> Ints:
        return cells.astype(np.int32)


def _warn_of_draws(outcomes: list[Outcome[Ints]], already_given: list[Doubt]) -> None:
    """Give each warning that arose in many draws, unless the graph as it is gave it too."""
    draws_by_topic: Counter[str] = Counter()
    examples = {}
    for outcome in reversed(outcomes):  # so that the earliest draw supplies the example
        by_topic = {doubt.topic: doubt for doubt in outcome.doubts}
        draws_by_topic.update(by_topic.keys())
        examples.update(by_topic)
    given_topics = {doubt.topic for doubt in already_given}
    for topic, doubt in examples.items():
        count = draws_by_topic[topic]
        if topic not in given_topics and count >= _OFTEN * len(outcomes):
            warn(f"In {count:,} of the {len(outcomes):,} draws: {doubt.text}", topic)
