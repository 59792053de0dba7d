"""The class `Panel`, and reading one from files."""

import copy
import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice, pairwise, starmap
from typing import TYPE_CHECKING, Any, TypeAlias

from netsway._version import __version__
from netsway.base import checks
from netsway.base.display import PREVIEW_ROWS, Grid, Shown, key_text
from netsway.base.doubts import each_doubt_once, warn
from netsway.base.messages import counted, listed
from netsway.comparison.distance import Profile, distance, graph_distance
from netsway.errors import InputError
from netsway.graph import Graph, Labels, labels_of
from netsway.graph.access import doubts_of, records_of
from netsway.io import read
from netsway.panel.on_demand import GraphsOnDemand
from netsway.reading.ledger import Ledger, total
from netsway.reading.options import ColumnName, Options
from netsway.reading.provenance import Provenance
from netsway.reading.recipe import Recipe
from netsway.results import Table
from netsway.results.scores import table_of
from netsway.running import BoundMeasure, Case, Place, bind, score_cases
from netsway.running.many import LazyCase, copies_with_seeds

if TYPE_CHECKING:
    from netsway.reading.pipeline import Reading

Dimensions: TypeAlias = ColumnName | Sequence[ColumnName]


class Panel(Shown, Mapping[Any, Graph]):
    """A read-only mapping from each value of a dimension, such as the year, to its `Graph`.

    The keys are sorted, periods by time and `wave 9` before `wave 10`. They are integers if all
    are plain integers. Each graph has only the nodes of its own period, and that period's
    attributes from the node table.

    Args:
        data: A data frame or a graph with attributes on its edges, or a mapping from each key to
            whatever `Graph` takes.
        by: The dimension, or a list of several, whose keys are then tuples. By default the one
            that evidently holds times.
        every: Adds up finer periods to each `"year"`, `"quarter"`, `"month"`, `"week"`, `"day"`
            or `"hour"`.
        options: Those of `Graph`.

    Examples:
        >>> import pandas as pd
        >>> rows = {"year": [2020, 2021, 2021], "from": list("aab"), "to": list("bbc")}
        >>> panel = Panel(pd.DataFrame(rows), weight=None)
        >>> list(panel), panel[2021]
        ([2020, 2021], <Graph: 3 nodes, 2 directed edges>)
    """

    _graphs: Mapping[Any, Graph]
    _notes: tuple[str, ...]
    _doubts: tuple[str, ...] = ()
    _provenance: Provenance | None = None

    def __init__(
        self, data: Any, *, by: Dimensions = None, every: str | None = None, **options: Any
    ) -> None:
        from netsway.reading import pipeline  # here, to keep `import netsway` quick
        from netsway.reading.cells import as_integers_if_all
        from netsway.reading.chronology import sort_periods

        settings = _check_options(Graph, by, every, options)
        if not isinstance(data, Mapping):
            self._adopt(pipeline.read_object(data, settings), settings, {})
            return
        if not data:
            raise InputError("A panel needs at least one graph.")
        if every is not None:
            raise InputError("every is for a table with a column of times; a mapping has none.")
        keys = as_integers_if_all(data)  # "2020" becomes 2020
        by_key = dict(zip(keys, data.values(), strict=True))
        graphs = {key: by_key[key] for key in sort_periods(by_key)}
        self._by = "key" if by is None else settings.by
        self._notes = ()
        self._graphs = graphs
        parents = {key: graph for key, graph in graphs.items() if isinstance(graph, Graph)}
        needs_reading = bool(options) or len(parents) < len(graphs)
        if needs_reading:
            inputs = graphs | {key: records_of(graph) for key, graph in parents.items()}
            reading = pipeline.read_objects(inputs, replace(settings, by=self._by))
            self._adopt(reading, settings, parents)

    def _adopt(self, reading: "Reading", options: Options, parents: Mapping[Any, Graph]) -> None:
        """Take the graphs that were read. `parents` has those that they were built from."""
        from netsway.graph.finishing import provenance_of

        log = reading.log
        self._provenance = provenance_of(reading)
        log.warn()
        self._by = reading.by
        self._doubts = tuple(doubt.text for doubt in log.doubts)
        with each_doubt_once():
            self._graphs = graphs_from(reading, options, parents)

        # Merging and production add notes of their own, which are much the same in each period.
        last = list(self._graphs)[-1]
        notes_from_reading = len(reading.graphs[last].log.notes)
        self._notes = (*log.notes, *self._graphs[last].notes[notes_from_reading:])

    @property
    def by(self) -> Any:
        """The name of the dimension, or a tuple of several."""
        return self._by

    @property
    def notes(self) -> tuple[str, ...]:
        """What was done in building the graphs. Each graph also has its own."""
        return self._notes

    @property
    def recipe(self) -> Recipe:
        """Every decision that was made in reading it."""
        if self._provenance is None:
            return Recipe({})
        return self._provenance.recipe

    @property
    def ledger(self) -> Ledger:
        """What became of each row of the input, over all the graphs."""
        if self._provenance is None:
            return total(graph.ledger for graph in self.values())
        return self._provenance.ledger

    def __contains__(self, key: object) -> bool:
        return key in self._graphs

    def __getitem__(self, key: Any) -> Graph:
        if key not in self._graphs:
            raise KeyError(
                f"There is no {dimension_name(self)} {key!r}; the keys are {listed(self._graphs)}."
            )
        return self._graphs[key]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._graphs)

    def __len__(self) -> int:
        return len(self._graphs)

    def rank(self, measure: str | Callable[..., Any] = "lric", **arguments: Any) -> Table:
        """One measure on each graph, as a table of nodes with a column for each key.

        Args:
            measure: A name or a function.
            arguments: Those of the measure. `threads`, `progress`, `executor` and `checkpoint`
                apply to the whole panel, whatever the measure.

        Examples:
            >>> panel = Panel({2020: [("a", "b")], 2021: [("c", "b")]})
            >>> panel.rank("degree").to_pandas().loc["c"].tolist()
            [nan, 1.0]
        """
        return rank_panel(self, bind(measure, arguments))

    def distances(self, **arguments: Any) -> Table:
        """The `graph_distance` of each graph from the one before: `topology` and `ranking`.

        Args:
            arguments: Those of `graph_distance`.

        Examples:
            >>> ring = [("a", "b"), ("b", "a")]
            >>> Panel({2020: ring, 2021: ring}).distances()["topology"][2021]
            0.0
        """
        from netsway.reading.chronology import order_doubts

        bind(graph_distance, arguments)  # refuses an argument that it does not take
        if len(self) < 2:
            raise InputError("distances needs a panel of at least two graphs.")
        if len(self) > 2:  # of two graphs the order does not matter
            for doubt in order_doubts(self._by, list(self)):
                warn(doubt)
        profiles = (Profile.of(graph, **arguments) for graph in self.values())
        later_keys = list(self)[1:]
        distances = starmap(distance, pairwise(profiles))
        steps = dict(zip(later_keys, distances, strict=True))
        columns = {
            "topology": {key: step.topology for key, step in steps.items()},
            "ranking": {key: step.ranking for key, step in steps.items()},
        }
        params = {"measure": "graph_distance", **arguments, "version": __version__}
        return table_of(columns, params, dimension_name(self))

    def _preview(self) -> Grid:
        shown = {key: self[key] for key in islice(self, 2 * PREVIEW_ROWS)}
        rows = [(key, len(graph), graph.edge_count) for key, graph in shown.items()]
        title = f"Panel: {counted(len(self), 'graph')}"
        return Grid([dimension_name(self), "nodes", "edges"], rows, title, len(self) - len(rows))


def graphs_from(
    reading: "Reading", options: Options, parents: Mapping[Any, Graph]
) -> Mapping[Any, Graph]:
    """The finished graph for each key: all at once, or on demand if the reading is that large."""
    from netsway.graph.finishing import finish_graphs, provenance_of
    from netsway.reading.pipeline import BuiltOnDemand

    if isinstance(reading.graphs, BuiltOnDemand):
        return GraphsOnDemand.from_built(reading.graphs, provenance_of(reading), options)
    return finish_graphs(Graph, reading, options, parents)


def dimension_name(panel: Panel) -> str:
    return key_text(panel.by)


def all_labels(panel: Panel) -> Labels:
    """The nodes that any of its graphs has."""
    from netsway.graph.finishing import labels_in

    if isinstance(panel._graphs, GraphsOnDemand):
        return panel._graphs.labels
    return labels_in(panel.values())


def with_graphs(panel: Panel, graphs: dict[Any, Graph]) -> Panel:
    """The panel with its graphs changed, chosen or put in another order."""
    changed = copy.copy(panel)
    changed._graphs = graphs
    return changed


def doubts_in(data: Graph | Panel) -> tuple[str, ...]:
    """The warnings that reading gave."""
    if isinstance(data, Panel):
        return data._doubts
    return doubts_of(data)


def graphs_with_attributes(panel: Panel) -> Iterable[Graph]:
    """The graphs to look for an attribute in. Those made on demand all have the same ones."""
    if isinstance(panel._graphs, GraphsOnDemand):
        return islice(panel.values(), 1)
    return panel.values()


def provenance_in(data: Graph | Panel) -> Provenance | None:
    if isinstance(data, Panel):
        return data._provenance
    return labels_of(data).provenance


@dataclass(frozen=True)
class _CaseOnDemand:
    """A graph of a panel that is yet to be made, by whichever thread or worker takes it."""

    place: Place
    graphs: GraphsOnDemand
    key: Any
    measure: BoundMeasure
    position: int

    def load(self) -> Case:
        graph = self.graphs[self.key]
        measure = self.measure.narrow_to(graph, self.graphs.labels)
        return Case(self.place, graph, measure, self.position)

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker is sent only the rows of this one graph."""
        own_rows = self.graphs.part([self.key])
        return _CaseOnDemand, (self.place, own_rows, self.key, self.measure, self.position)


def cases_of(panel: Panel, measure: BoundMeasure) -> tuple[list[LazyCase], int]:
    """The measure on each graph, and the most edges that any of them has."""
    graphs = panel._graphs
    known = all_labels(panel)
    measures = copies_with_seeds(measure, len(panel))
    cases: list[LazyCase] = []
    for k, key in enumerate(panel):
        place = Place(f"{dimension_name(panel)} {key_text(key)}")
        if isinstance(graphs, GraphsOnDemand):
            cases.append(_CaseOnDemand(place, graphs, key, measures[k], k))
        else:
            graph = graphs[key]
            cases.append(Case(place, graph, measures[k].narrow_to(graph, known), k))
    if isinstance(graphs, GraphsOnDemand):
        return cases, graphs.most_rows
    return cases, max(graph.edge_count for graph in graphs.values())


def rank_panel(panel: Panel, measure: BoundMeasure) -> Table:
    cases, most_edges = cases_of(panel, measure)
    scores = score_cases(cases, measure.how, most_edges)
    params = scores[-1].params | {"parameter": dimension_name(panel), "keys": list(panel)}
    return Table(dict(zip(panel, scores, strict=True)), params, lead=-1)


def read_panel(
    path: Any, *, by: Dimensions = None, every: str | None = None, **options: Any
) -> Panel:
    """Read a graph for each value of a dimension, such as the year.

    Args:
        path: As for `read`; or a list of paths, or a pattern such as `"claims-*.csv"`.
        by: A column; `"period"` for periods that are headings, or titles of stacked matrices;
            `"sheet"`; `"file"`, keyed by what differs in the names; or `"relation"`, in a Pajek
            or DL file. By default the one dimension that evidently holds times. With a list of
            several, the keys are tuples.
        every: As in `Panel`.
        options: Those of `read`.

    Examples:
        >>> import io
        >>> read_panel(io.StringIO("Lender,Borrower,2019,2020\\nA,B,5,6\\nB,C,,7"))
        Panel: 2 graphs
        period  nodes  edges
          2019      2      1
          2020      3      2
    """
    from netsway.reading.pipeline import file_parts, read_parts

    settings = _check_options(read, by, every, options)
    panel = Panel.__new__(Panel)
    panel._adopt(read_parts(file_parts(path, settings), settings), settings, {})
    return panel


def _check_options(
    like: Callable[..., Any], by: Dimensions, every: str | None, options: dict[str, Any]
) -> Options:
    """Gather the options, which must be arguments of `like`: either `Graph` or `read`."""
    allowed = list(inspect.signature(like).parameters)[1:]
    for name in options:
        checks.choice("argument", name, allowed)
    return Options.of({**options, "by": by, "every": every, "panel": True})
