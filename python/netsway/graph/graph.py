"""The graph that every measure takes."""

import copy
import html
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np

from netsway import _core, checks
from netsway.arrays import Floats, Ints, as_scipy, components, tails, unweighted
from netsway.display import PREVIEW_ROWS, Grid
from netsway.errors import counted, listed
from netsway.files import PathLike
from netsway.graph import changing
from netsway.graph.blocs import Bloc, Directory, find_groups
from netsway.graph.labels import Labels, Node
from netsway.graph.per_node import PerNode
from netsway.reading.build.beyond import LeftOut
from netsway.reading.build.merging import Merging, undirected_csr
from netsway.reading.ledger import Ledger
from netsway.reading.log import Log
from netsway.reading.options import ColumnName, Options
from netsway.reading.provenance import Provenance

if TYPE_CHECKING:  # the readers are loaded when they are used, to keep `import netsway` quick
    from netsway.reading.build.assemble import Built
    from netsway.reading.recipe import Recipe
    from netsway.reading.records import Attributes, Records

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

    _labels: Labels
    _csr: _core.Csr  # an undirected edge stands both ways
    _directed: bool
    _attributes: "Attributes"
    _notes: tuple[str, ...]
    _merging = Merging()
    _doubts: tuple[str, ...] = ()  # the warnings that reading gave
    _silent: frozenset[str] = frozenset()  # the nodes that never report
    _production: Floats | Literal["implied"] | None = None
    _is_hypothetical = False  # its flows were changed, so they need not fit its production
    _left_out: LeftOut | None = None
    _ledger: Ledger | None = None
    _seconds: _core.Csr | None = None  # the other side's figure for each edge, or 0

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
        data = data._as_graph() if hasattr(type(data), "_as_graph") else data
        from netsway.graph.finishing import finish_graph
        from netsway.reading.pipeline import read_object

        parent = data if isinstance(data, Graph) else None
        reading = read_object(data if parent is None else parent._records(), options)
        built = reading.graphs[None]
        if parent is not None and weight is not None and built.merging == Merging():
            built.merging = parent._merging
        reading.log.warn()
        vars(self).update(vars(finish_graph(reading, options, parent)))

    @classmethod
    def _of(cls, built: "Built", provenance: Provenance | None = None) -> "Graph":
        graph = cls.__new__(cls)
        graph._labels = Labels(built.labels, provenance)
        graph._ledger = built.log.ledger
        graph._csr = built.csr
        graph._directed = built.directed
        graph._attributes = built.attributes
        graph._merging = built.merging
        graph._left_out = built.left_out
        graph._seconds = built.seconds
        graph._notes = tuple(built.log.notes)
        graph._doubts = tuple(doubt.text for doubt in built.log.doubts)
        graph._silent = built.log.non_reporters
        return graph

    @classmethod
    def _from_csr(cls, labels: Labels, csr: _core.Csr) -> "Graph":
        graph = cls.__new__(cls)
        graph._labels, graph._csr, graph._directed = labels, csr, True
        graph._attributes, graph._notes = {}, ()
        return graph

    @property
    def nodes(self) -> tuple[Node, ...]:
        """The labels, in the order that all results follow."""
        return self._labels.all

    @property
    def directed(self) -> bool:
        return self._directed

    @property
    def edge_count(self) -> int:
        """An undirected edge counts once."""
        return self._csr.m if self._directed else self._csr.m // 2

    @property
    def notes(self) -> tuple[str, ...]:
        """What was guessed, merged or left out in building it, as sentences."""
        return self._notes

    @property
    def recipe(self) -> "Recipe":
        """Every decision that was made in reading it; for a graph of a panel, the panel's."""
        from netsway.reading.recipe import Recipe

        provenance = self._labels.provenance
        return Recipe({}) if provenance is None else provenance.recipe

    @property
    def ledger(self) -> Ledger:
        """What became of each row of the input. Merging nodes later does not change it."""
        return self._ledger or Ledger()

    def __copy__(self) -> "Graph":
        """A copy is made to be changed, so it forgets what was worked out for this one."""
        graph = type(self).__new__(type(self))
        vars(graph).update(vars(self))
        vars(graph).pop("_derived", None)
        return graph

    @cached_property
    def _derived(self) -> dict[Any, Any]:
        return {}

    def __len__(self) -> int:
        return len(self._labels)

    def __repr__(self) -> str:
        kind = "directed" if self._directed else "undirected"
        return f"<Graph: {counted(len(self), 'node')}, {counted(self.edge_count, f'{kind} edge')}>"

    def _repr_html_(self) -> str:
        *ends, weights = self._edges()
        heaviest = np.argsort(-weights, kind="stable")[:PREVIEW_ROWS]
        rows = list(
            zip(
                *(self._labels.take(x[heaviest]).all for x in ends),
                weights[heaviest].tolist(),
                strict=True,
            )
        )
        title = repr(self).strip("<>") + (
            f"; attributes {listed(self._attributes)}" if self._attributes else ""
        )
        grid = Grid(["from", "to", "weight"], rows, title, len(weights) - len(rows), bars=2)
        return grid.html() + "".join(f"<p>Doubt: {html.escape(x)}</p>" for x in self._doubts)

    def reversed(self) -> "Graph":
        """The graph with every edge turned. It has no production."""
        if not self._directed:
            return self
        changing.warn_of_lost_production(self, "reversed")
        graph = self._with(self._csr.reversed(), self._directed)
        graph._left_out = self._left_out and self._left_out.reversed()
        graph._seconds = self._seconds and self._seconds.reversed()
        return graph

    def undirected(self, opposite: str = "max") -> "Graph":
        """The graph without directions; u -> v and v -> u combine by `opposite`."""
        checks.choice("opposite", opposite, _core.Combine.__members__)
        if not self._directed:
            return self
        changing.warn_of_lost_production(self, "undirected")
        log = Log()
        graph = self._with(undirected_csr(self._csr, opposite, log), False)
        if opposite == "sum":
            added = self._merging.added + self.edge_count - graph.edge_count
            graph._merging = Merging(added, self._merging.zeros)
        log.warn()
        return graph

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
        return changing.merge_nodes(self, find_groups(groups, self._labels, self._attributes))

    def subgraph(self, nodes: Bloc) -> "Graph":
        """The graph among some nodes. What the others delivered stays part of their supply.

        Args:
            nodes: Labels, or a bloc such as `"EU27"`. They keep the order of the graph.
        """
        positions = Directory(self._labels).positions(nodes, "nodes")
        return changing.keep_nodes(self, np.sort(positions))

    def largest_component(self) -> "Graph":
        """The largest part whose nodes are linked, whatever the directions; the first, if tied."""
        component = components(self._csr)
        largest = np.bincount(component, minlength=1).argmax()
        return changing.keep_nodes(self, np.flatnonzero(component == largest))

    def to_scipy(self) -> Any:
        """The weights as a sparse array whose rows influence its columns."""
        return as_scipy(self._csr)

    def to_networkx(self) -> Any:
        """A `DiGraph` or `Graph`, with the edge attribute `weight` and the nodes' attributes."""
        import networkx as nx

        graph: Any = nx.DiGraph() if self._directed else nx.Graph()
        graph.add_nodes_from(self.nodes)
        for name, values in self._attributes.items():
            nx.set_node_attributes(graph, values, name)
        graph.add_weighted_edges_from(self._labelled_edges())
        return graph

    def write(self, path: PathLike, scores: Any = None, *, bom: bool | None = None) -> None:
        """Replace a `.graphml`, `.gexf` or `.csv` file with the graph, as Gephi reads them.

        Args:
            scores: `Scores`, a `Table`, or a mapping from names to `Scores`. They become attributes
                of the nodes, beside the graph's own. A CSV file holds only the edges, so for
                `trade.csv` the nodes go to `trade.nodes.csv`.
            bom: Whether a CSV file starts with a byte order mark, without which Excel
                garbles names such as Türkiye. By default it does on Windows, if it has such names.
        """
        from netsway.graph.writing import write_graph

        write_graph(self, path, scores, bom)

    def _with(self, csr: _core.Csr, directed: bool) -> "Graph":
        """The same nodes with edges that mean something else."""
        graph = Graph._from_csr(self._labels, csr)
        graph._directed = directed
        graph._attributes = self._attributes
        graph._merging = self._merging
        graph._doubts = self._doubts
        graph._silent = self._silent
        graph._ledger = self._ledger
        return graph

    def _renamed(self, labels: Sequence[Node]) -> "Graph":
        graph, new = copy.copy(self), dict(zip(self.nodes, labels, strict=True))
        graph._labels = Labels(labels, self._labels.provenance)
        graph._silent = frozenset(str(x) for old, x in new.items() if str(old) in self._silent)
        graph._attributes = {
            name: {new[node]: value for node, value in values.items() if node in new}
            for name, values in self._attributes.items()
        }
        return graph

    def _edges(self) -> tuple[Ints, Ints, Floats]:
        """The tails, heads and weights. An undirected edge stands once."""
        csr, rows = self._csr, tails(self._csr)
        once = slice(None) if self._directed else np.flatnonzero(rows < csr.heads)
        return rows[once], csr.heads[once], csr.weights[once]

    def _labelled_edges(self) -> Iterator[tuple[Node, Node, float]]:
        *ends, weights = self._edges()
        labels = (map(self.nodes.__getitem__, positions.tolist()) for positions in ends)
        return zip(*labels, weights.tolist(), strict=True)

    def _records(self) -> "Records":
        from netsway.reading.records import Column, Network, Records

        rows, heads, weights = self._edges()
        network = Network(self.nodes, rows, heads, self._attributes, is_matrix=True)
        return Records([Column("weight", weights)], len(rows), network, self._directed)

    def _oriented(self, direction: str) -> _core.Csr:
        checks.choice("direction", direction, ("out", "in"))
        return self._csr if direction == "out" else self._csr.reversed()

    def _links(self) -> _core.Csr:
        """For measures that ignore both direction and weight."""
        return unweighted(self._both_ways())

    def _both_ways(self) -> _core.Csr:
        """For measures that ignore direction."""
        return undirected_csr(self._csr, "max", Log()) if self._directed else self._csr


def as_graph(data: GraphLike) -> Graph:
    return data if isinstance(data, Graph) else Graph(data)
