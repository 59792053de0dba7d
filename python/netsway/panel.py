"""A graph for each period; see docs/panels.md."""

import copy
import inspect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import pairwise, starmap
from typing import Any

from netsway import checks
from netsway._version import __version__
from netsway.comparison.distance import Profile, distance, graph_distance
from netsway.display import PREVIEW_ROWS, Grid, Shown
from netsway.errors import InputError, counted, each_doubt_once, listed, warn
from netsway.graph import Graph, Labels
from netsway.graph.graph import finish_graphs
from netsway.io import read
from netsway.reading.log import Log
from netsway.reading.options import ColumnName, Options
from netsway.results import Table
from netsway.results.scores import table_of
from netsway.running import BoundMeasure, Case, Place, bind, score_cases
from netsway.running.many import seeded


class Panel(Shown, Mapping[Any, Graph]):
    """A read-only mapping from each value of a dimension, such as the year, to its `Graph`.

    The keys are sorted, periods by time and `wave 9` before `wave 10`. They are integers if all
    are plain integers. Each graph has only the nodes of its own period, and that period's
    attributes from the node table.

    Args:
        data: A data frame or a graph with attributes on its edges, or a mapping from each key to
            whatever `Graph` takes.
        by: The dimension. By default the one that evidently holds times.
        options: Those of `Graph`.

    >>> import pandas as pd
    >>> rows = {"year": [2020, 2021, 2021], "from": list("aab"), "to": list("bbc")}
    >>> panel = Panel(pd.DataFrame(rows), weight=None)
    >>> list(panel), panel[2021]
    ([2020, 2021], <Graph: 3 nodes, 2 directed edges>)
    """

    _graphs: dict[Any, Graph]
    _notes: tuple[str, ...]
    _doubts: tuple[str, ...] = ()

    def __init__(self, data: Any, *, by: ColumnName = None, **options: Any) -> None:
        from netsway.reading import pipeline  # here, to keep `import netsway` quick
        from netsway.reading.cells import typed
        from netsway.reading.chronology import in_order

        settings = _options(Graph, by, options)
        if not isinstance(data, Mapping):
            self._adopt(pipeline.read_object(data, settings), settings, {})
            return
        if not data:
            raise InputError("A panel needs at least one graph.")
        keys = dict(zip(typed(data), data, strict=True))
        graphs = {key: data[keys[key]] for key in in_order(keys)}
        self._by, self._notes = "key" if by is None else by, ()
        self._graphs = graphs
        if options or not all(isinstance(graph, Graph) for graph in graphs.values()):
            inputs = {x: g._records() if isinstance(g, Graph) else g for x, g in graphs.items()}
            self._adopt(
                pipeline.read_objects(inputs, replace(settings, by=self._by)), settings, graphs
            )

    def _adopt(self, reading: Any, options: Options, parents: Mapping[Any, Any]) -> None:
        log: Log = reading.log
        log.warn()
        self._by = reading.by
        self._doubts = tuple(doubt.text for doubt in log.doubts)
        with each_doubt_once():
            self._graphs = finish_graphs(reading.graphs, options, parents)
        # Merging and production add notes of their own, which are much the same in each period.
        key = list(self._graphs)[-1]
        self._notes = (*log.notes, *self._graphs[key].notes[len(reading.graphs[key].log.notes) :])

    @property
    def by(self) -> Any:
        """The name of the dimension."""
        return self._by

    @property
    def notes(self) -> tuple[str, ...]:
        """What was done in building the graphs. Each graph also has its own."""
        return self._notes

    def __getitem__(self, key: Any) -> Graph:
        if key not in self._graphs:
            raise KeyError(f"There is no {self._by} {key!r}; the keys are {listed(self._graphs)}.")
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

        >>> panel = Panel({2020: [("a", "b")], 2021: [("c", "b")]})
        >>> panel.rank("degree").to_pandas().loc["c"].tolist()
        [nan, 1.0]
        """
        return rank_panel(self, bind(measure, arguments))

    def distances(self, **arguments: Any) -> Table:
        """The `graph_distance` of each graph from the one before: `topology` and `ranking`.

        Args:
            arguments: Those of `graph_distance`.

        >>> Panel({2020: [("a", "b")], 2021: [("b", "a")]}).distances()["topology"][2021]
        0.5
        """
        from netsway.reading.chronology import order_doubts

        bind(graph_distance, arguments)
        if len(self) < 2:
            raise InputError("distances needs a panel of at least two graphs.")
        if len(self) > 2:  # the distance of two is the same both ways
            for doubt in order_doubts(self._by, list(self)):
                warn(doubt)
        profiles = (Profile.of(graph, **arguments) for graph in self.values())
        steps = dict(zip(list(self)[1:], starmap(distance, pairwise(profiles)), strict=True))
        columns = {
            "topology": {key: step.topology for key, step in steps.items()},
            "ranking": {key: step.ranking for key, step in steps.items()},
        }
        params = {"measure": "graph_distance", **arguments, "version": __version__}
        return table_of(columns, params, str(self._by))

    def _mapped(self, change: Callable[[Graph], Graph]) -> "Panel":
        panel = copy.copy(self)
        panel._graphs = {key: change(graph) for key, graph in self.items()}
        return panel

    def _in_order(self, keys: list[Any]) -> "Panel":
        panel = copy.copy(self)
        panel._graphs = {key: self[key] for key in keys}
        return panel

    def _preview(self) -> Grid:
        rows = [(key, len(graph), graph.edge_count) for key, graph in self.items()]
        title = f"Panel: {counted(len(self), 'graph')}"
        return Grid([self._by, "nodes", "edges"], rows, title).first(2 * PREVIEW_ROWS)


def rank_panel(panel: Panel, measure: BoundMeasure) -> Table:
    known = Labels(dict.fromkeys(node for graph in panel.values() for node in graph.nodes))
    measures = seeded(measure, len(panel))
    cases = [
        Case(Place(f"{panel.by} {key}"), graph, measures[k].narrowed(graph, known), k)
        for k, (key, graph) in enumerate(panel.items())
    ]
    scores = score_cases(cases, measure.how, max(graph.edge_count for graph in panel.values()))
    params = scores[-1].params | {"parameter": str(panel.by), "keys": list(panel)}
    return Table(dict(zip(panel, scores, strict=True)), params, lead=-1)


def read_panel(path: Any, *, by: ColumnName = None, **options: Any) -> Panel:
    """Read a graph for each value of a dimension, such as the year.

    Args:
        path: As for `read`; or a list of paths, or a pattern such as `"claims-*.csv"`.
        by: A column; `"period"` for periods that are headings, or titles of stacked matrices;
            `"sheet"`; `"file"`, keyed by what differs in the names; or `"relation"`, in a Pajek
            or DL file. By default the one dimension that evidently holds times.
        options: Those of `read`.

    >>> import io
    >>> read_panel(io.StringIO("Lender,Borrower,2019,2020\\nA,B,5,6\\nB,C,,7"))
    Panel: 2 graphs
    period  nodes  edges
      2019      2      1
      2020      3      2
    """
    from netsway.reading.pipeline import file_parts, read_parts

    settings = _options(read, by, options)
    panel = Panel.__new__(Panel)
    panel._adopt(read_parts(file_parts(path, settings), settings), settings, {})
    return panel


def _options(like: Callable[..., Any], by: ColumnName, given: dict[str, Any]) -> Options:
    for name in given:
        checks.choice("argument", name, list(inspect.signature(like).parameters)[1:])
    return Options(**given, by=by, panel=True)
