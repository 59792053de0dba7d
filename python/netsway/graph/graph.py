"""The graph that every measure takes."""

import html
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import as_scipy, components
from netsway.base.display import PREVIEW_ROWS, Grid
from netsway.base.files import PathLike
from netsway.base.messages import counted, listed
from netsway.graph import changing
from netsway.graph.access import edges_of, labelled_edges, merging_of, records_of
from netsway.graph.blocs import Bloc, Directory, find_groups
from netsway.graph.labels import Labels, Node
from netsway.graph.merging import merge_nodes
from netsway.graph.parts import Parts, make_graph
from netsway.graph.per_node import PerNode
from netsway.reading.build.merging import Merging
from netsway.reading.ledger import Ledger
from netsway.reading.options import ColumnName, Options
from netsway.reading.provenance import Provenance

if TYPE_CHECKING:  # the readers are loaded when they are used, to keep `import netsway` quick
    from netsway.reading.build.assemble import Built
    from netsway.reading.recipe import Recipe

GraphLike: TypeAlias = Any
"""Whatever `Graph` takes."""


class Graph:
    """A network in which an edge u -> v means that u influences v, as strongly as its weight.

    A graph never changes. Build one once if several measures are to use it.

    Args:
        data: A NetworkX or igraph graph, a square array, sparse matrix or labelled data frame
            (rows influence columns), an edge-list frame (pandas, polars, Arrow), an iterable of
            `(u, v)` or `(u, v, weight)`, an `Influence`, or a `Graph`.
        source, target: The columns of the two ends, by name or by position from 0.
        weight: A column or an edge attribute; `"auto"` finds it, and `None` ignores weights.
        directed: Overrides the data. Lists and matrices are directed unless told otherwise.
        reverse: Turn every edge, for data that runs from the influenced to the influencer.
        nodes: Labels that come first, in this order, and may be isolated; or a table of them,
            as a frame or a file, whose other columns become attributes. For a bare matrix, the
            names of its rows.
        drop: Labels to leave out, with their edges; also patterns such as `"*, nes"`, or a file
            with one of either to a line.
        parallel: How repeated edges combine: `"sum"`, `"min"`, `"max"`, or for chances `"any"`.
        opposite: How u -> v and v -> u combine in an undirected graph.
        negative: `"drop"` leaves out edges of negative weight, which are otherwise an error.
        where: The rows to keep, as in `{"year": 2020, "good": ["wheat", "urea"]}`. A value may
            also be a `range` or a function that says yes or no.
        pool: The columns, such as `["year"]`, over which adding up is meant; or `"all"`.
        reported_by: In a table of reporters and partners, `"importer"` or `"exporter"` takes only
            that side's figures. By default the importer's are taken, and else the exporter's.
        countries: Keep only countries and territories, and join `nodes` to them by country.
        min_weight: Leave out lighter edges: a number, or a share of the heaviest such as `"15%"`.
        missing: What a blank weight means, `"skip"` or `"one"`; and codes that stand for a blank,
            as in `["skip", -9]`.
        fill: Values for the nodes that lack an attribute, as in `{"gdp": 0}`.
        production: What each node makes for itself; see `with_production`.
        merge: Groups of nodes that each become one; see `merged`.
        country_codes: `"m49"` confirms that numbers for countries are those of the UN and ISO.
        recipe: A `Recipe` or its file, to read by. The other arguments win over it.

    Examples:
        >>> Graph([("oil", "steel", 3), ("steel", "cars", 5)])
        <Graph: 3 nodes, 2 directed edges>
    """

    _parts: Parts

    def __init__(
        self,
        data: GraphLike,
        *,
        source: ColumnName = None,
        target: ColumnName = None,
        weight: ColumnName = "auto",
        directed: bool | None = None,
        reverse: bool = False,
        nodes: Any = None,
        drop: Any = (),
        parallel: str = "sum",
        opposite: str = "max",
        negative: str = "error",
        where: Mapping[Any, Any] | None = None,
        pool: Any = (),
        reported_by: str | None = None,
        countries: bool = False,
        min_weight: float | str | None = None,
        missing: Any = None,
        fill: Mapping[Any, Any] | None = None,
        production: PerNode | None = None,
        merge: Any = None,
        country_codes: str | None = None,
        recipe: "Recipe | PathLike | None" = None,
    ) -> None:
        options = Options.of(locals())
        from netsway.graph.finishing import finish_graphs
        from netsway.reading.pipeline import read_object

        if isinstance(data, ConvertsToGraph):
            data = data._as_graph()
        parents: dict[None, Graph] = {}
        if isinstance(data, Graph):
            parents[None] = data
            reading = read_object(records_of(data), options)
            built = reading.graphs[None]
            if weight is not None and built.merging == Merging():
                built.merging = merging_of(data)  # edges added up before are still sums
        else:
            reading = read_object(data, options)
        reading.log.warn()
        graphs = finish_graphs(Graph, reading, options, parents)
        self._parts = graphs[None]._parts  # None is the key of a single graph

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A graph that was pickled by release 1.2.0 or before holds its parts one by one."""
        if "_parts" in state:
            vars(self).update(state)
            return
        old_parts = {name.removeprefix("_"): value for name, value in state.items()}
        old_parts["non_reporters"] = old_parts.pop("silent", frozenset())
        old_parts["second_reports"] = old_parts.pop("seconds", None)
        old_parts.pop("derived", None)  # it is worked out again when it is needed
        self._parts = Parts(**old_parts)

    @property
    def _labels(self) -> Labels:
        return self._parts.labels

    @property
    def nodes(self) -> tuple[Node, ...]:
        """The labels, in the order that all results follow."""
        return self._parts.labels.all

    @property
    def directed(self) -> bool:
        """Whether its edges have a direction."""
        return self._parts.directed

    @property
    def edge_count(self) -> int:
        """The number of edges. An undirected edge counts once."""
        if self.directed:
            return self._parts.csr.m
        return self._parts.csr.m // 2

    @property
    def notes(self) -> tuple[str, ...]:
        """What was guessed, merged or left out in building it, as sentences."""
        return self._parts.notes

    @property
    def recipe(self) -> "Recipe":
        """Every decision that was made in reading it; for a graph of a panel, the panel's."""
        from netsway.reading.recipe import Recipe

        provenance = self._labels.provenance
        if provenance is None:
            return Recipe({})
        return provenance.recipe

    @property
    def ledger(self) -> Ledger:
        """What became of each row of the input. Merging nodes later does not change it."""
        return self._parts.ledger or Ledger()

    def __len__(self) -> int:
        return len(self._parts.labels)

    def __repr__(self) -> str:
        return f"<Graph: {describe_size(self)}>"

    def _repr_html_(self) -> str:
        """The heaviest edges, and the warnings that reading gave."""
        tails, heads, weights = edges_of(self)
        heaviest = np.argsort(-weights, kind="stable")[:PREVIEW_ROWS]
        rows = [(self.nodes[tails[e]], self.nodes[heads[e]], float(weights[e])) for e in heaviest]
        title = f"Graph: {describe_size(self)}"
        if self._parts.attributes:
            title += f"; attributes {listed(self._parts.attributes)}"
        grid = Grid(["from", "to", "weight"], rows, title, len(weights) - len(rows), bars=2)
        doubts = [f"<p>Doubt: {html.escape(doubt)}</p>" for doubt in self._parts.doubts]
        return grid.html() + "".join(doubts)

    def reversed(self) -> "Graph":
        """The graph with every edge turned. It has no production."""
        if not self.directed:
            return self
        return changing.reverse_edges(self)

    def undirected(self, opposite: str = "max") -> "Graph":
        """The graph without directions; u -> v and v -> u combine by `opposite`."""
        checks.choice("opposite", opposite, _core.Combine.__members__)
        if not self.directed:
            return self
        return changing.drop_directions(self, opposite)

    def with_production(self, production: PerNode | None) -> "Graph":
        """The graph with what each node makes for itself, in the unit of the weights.

        A node's supply is its production and all that it receives. A `quota` is then a share of
        that supply, and `size` defaults to it.

        Args:
            production: A number, the name of a node attribute, or a mapping by label. `"implied"`
                is what a node sends beyond what it receives: the least that its flows allow.
                `None` takes production away.

        Examples:
            >>> import netsway as ns
            >>> trade = Graph([("farm", "town", 90), ("town", "farm", 1)])
            >>> ns.direct_influence(trade.with_production("implied"))["town", "farm"]
            0.0
        """
        return changing.set_production(self, production)

    def merged(self, groups: Any) -> "Graph":
        """The graph in which each group of nodes is one node, such as a bloc of countries.

        Flows inside a group become its attribute `internal`. Production and numeric attributes
        are added up.

        Args:
            groups: A mapping from each new label to its members; the name of a node attribute; a
                file with a column of members and one of groups; `"EU27"` or `"EU28"`; or a list
                of several of these.

        Examples:
            >>> Graph([("a", "x", 1), ("b", "x", 2)]).merged({"ab": ["a", "b"]}).nodes
            ('ab', 'x')
        """
        return merge_nodes(self, find_groups(groups, self._labels, self._parts.attributes))

    def subgraph(self, nodes: Bloc) -> "Graph":
        """The graph among some nodes. What the others delivered stays part of their supply.

        Args:
            nodes: Labels, or a bloc such as `"EU27"`. They keep the order of the graph.
        """
        positions = Directory(self._labels).positions(nodes, "nodes")
        return changing.keep_nodes(self, np.sort(positions))

    def largest_component(self) -> "Graph":
        """The largest part whose nodes are linked, whatever the directions; the first, if tied."""
        component = components(self._parts.csr)
        largest = np.bincount(component, minlength=1).argmax()
        return changing.keep_nodes(self, np.flatnonzero(component == largest))

    def to_scipy(self) -> Any:
        """The weights as a sparse array whose rows influence its columns."""
        return as_scipy(self._parts.csr)

    def to_networkx(self) -> Any:
        """A `DiGraph` or `Graph`, with the edge attribute `weight` and the nodes' attributes."""
        import networkx as nx

        graph: Any = nx.DiGraph() if self.directed else nx.Graph()
        graph.add_nodes_from(self.nodes)
        for name, values in self._parts.attributes.items():
            nx.set_node_attributes(graph, values, name)
        graph.add_weighted_edges_from(labelled_edges(self))
        return graph

    def write(self, path: PathLike, scores: Any = None, *, bom: bool | None = None) -> None:
        """Replace a `.graphml`, `.gexf` or `.csv` file with the graph, as Gephi reads them.

        Args:
            path: The file. Its ending chooses the format.
            scores: `Scores`, a `Table`, or a mapping from names to `Scores`. They become attributes
                of the nodes, beside the graph's own. A CSV file holds only the edges, so for
                `trade.csv` the nodes go to `trade.nodes.csv`.
            bom: Whether a CSV file starts with a byte order mark, without which Excel
                garbles names such as Türkiye. By default it does on Windows, if it has such names.
        """
        from netsway.graph.writing import write_graph

        write_graph(self, path, scores, bom)


class ConvertsToGraph(ABC):
    """A result that may be passed wherever a graph is taken."""

    @abstractmethod
    def _as_graph(self) -> Graph: ...


def as_graph(data: GraphLike) -> Graph:
    if isinstance(data, Graph):
        return data
    return Graph(data)


def describe_size(graph: Graph) -> str:
    """The size in words, as in `10 nodes, 27 directed edges`."""
    edge = "directed edge" if graph.directed else "undirected edge"
    return f"{counted(len(graph), 'node')}, {counted(graph.edge_count, edge)}"


def graph_from_csr(labels: Labels, csr: _core.Csr) -> Graph:
    """A directed graph, taken as it is and without any checks."""
    return make_graph(Graph, Parts(labels, csr))


def graph_from_built(built: "Built", provenance: Provenance | None = None) -> Graph:
    """What the readers built, before any merging or production."""
    return make_graph(Graph, Parts.from_built(built, provenance))
