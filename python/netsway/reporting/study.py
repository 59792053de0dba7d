"""One measure on one graph at one setting, with the influences that explain its scores."""

import numbers
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, Ints, as_scipy, column_sums, row_sums, tails
from netsway.base.doubts import collected_doubts, warn_of
from netsway.comparison.entrants import DEFAULT_STEPS
from netsway.errors import TooLargeError
from netsway.execution.limits import limits, work_limit
from netsway.graph import Graph, csr_of, per_node
from netsway.graph.access import has_production
from netsway.measures import registry
from netsway.measures.artefacts import is_about_artefact
from netsway.measures.lric.paths import direct_influence
from netsway.measures.lric.rule import Rule, sizes_of, supply_of
from netsway.measures.shocks.debtrank import VARIANTS
from netsway.measures.shocks.losses import System
from netsway.measures.shocks.stress import StressTest, stress_test
from netsway.reporting.words import Vocabulary
from netsway.results import Scores
from netsway.results.influence import cells_of, dense_cells
from netsway.results.ranks import rank_of
from netsway.results.scores import best_first, ranks_of
from netsway.running import BoundMeasure

MOST_FOR_MATRIX = 5000  # nodes
PARTNERS = 5

_MOST_CASCADES = 300  # nodes whose cascade is followed
_CASCADE_EDGES = 3e6  # over all of those
_ROWS_AT_ONCE = 256


@dataclass
class Partners:
    """Each node's strongest few, in rows that start at `starts`."""

    starts: Ints
    nodes: Ints
    values: Floats

    def of(self, node: int) -> list[tuple[int, float]]:
        own = slice(self.starts[node], self.starts[node + 1])
        return list(zip(self.nodes[own].tolist(), self.values[own].tolist(), strict=True))


@dataclass
class Study:
    """`family` is "tipping", "spreading", "debt", or for a measure with no influences "plain"."""

    graph: Graph
    measure: BoundMeasure
    terms: Vocabulary
    scores: Scores = field(init=False)

    def __post_init__(self) -> None:
        with collected_doubts() as doubts:
            self.scores = self.rescored()
        warn_of(doubts)
        self.is_artefact = any(map(is_about_artefact, doubts))
        self.ranks, self.order = ranks_of(self.scores), best_first(self.scores)
        self.options = {**self.measure.arguments, **self.measure.how}
        self.family = self.measure.entry.family
        self.faces_in = (
            self.scores.params.get("direction") == "in" or not self.measure.entry.of_sway
        )
        self.sent, self.received = row_sums(csr_of(self.graph)), column_sums(csr_of(self.graph))
        self.given_size = None
        if not isinstance(size := self.options.get("size"), numbers.Real | None):
            self.given_size = per_node(self.graph, "size", size)
        self.supply = supply_of(self.graph)
        usual = self.received if self.faces_in else self.sent
        self.size = usual if self.given_size is None else self.given_size
        self.size_ranks = rank_of(self.size)
        self.importance = self.sent if self.given_size is None else self.given_size
        """How much sway over each node counts."""
        over = self.options.get("over")
        if self.family == "tipping" and (has_production(self.graph) or over is not None):
            with collected_doubts():  # the measure has told them
                self.importance = sizes_of(self.graph, self.options.get("size"), over)

    @property
    def size_meaning(self) -> str:
        """It follows "A node's size is"."""
        if self.given_size is not None:
            name = self.options["size"]
            if not isinstance(name, str):
                return "the figure given for it"
            return f"its figure for {name}" if name.isdigit() else f"its {name}"
        return f"its {self.terms.received if self.faces_in else self.terms.sent}"

    def rescored(self, **changes: Any) -> Scores:
        return self.measure.with_arguments(**changes).scores(self.graph)

    def takes(self, argument: str) -> bool:
        return self.measure.entry.takes(argument)

    @cached_property
    def links(self) -> _core.Csr:
        """The strength of each edge by itself, from 0 to 1."""
        csr, params = csr_of(self.graph), self.scores.params
        if self.family == "tipping":
            arguments = registry.supported_arguments(direct_influence, self.options)
            cells = cells_of(direct_influence(self.graph, **arguments))
            assert isinstance(cells, _core.Csr)
            return cells
        if self.family == "debt":
            impacts = System(
                self.graph, params["capital"], None, "debtrank", params.get("recovery", 0)
            ).impacts
            return impacts.with_weights(np.minimum(impacts.weights, 1))
        if self.family == "spreading" and self.matrix is not None:
            return csr.with_weights(self.matrix[tails(csr), csr.heads]).without_zeros()
        return csr.with_weights(csr.weights / self.received[csr.heads]).without_zeros()

    @cached_property
    def cascades(self) -> dict[int, StressTest]:
        """Of the nodes whose failure would cost most."""
        if self.family != "debt":
            return {}
        params, count = (
            self.scores.params,
            int(np.clip(_CASCADE_EDGES / (self.graph.edge_count + 1), PARTNERS, _MOST_CASCADES)),
        )
        how = {
            "model": VARIANTS[params["variant"]],
            "size": params["size"],
            "recovery": params.get("recovery", 0),
        }
        return {
            v: stress_test(
                self.graph, params["capital"], {self.graph.nodes[v]: params["shock"]}, **how
            )
            for v in self.order[:count].tolist()
        }

    @cached_property
    def matrix(self) -> Floats | None:
        """Total influences, if the measure has them and the graph is small enough."""
        function, n = self.measure.entry.matrix, len(self.graph)
        if len(self.cascades) == n:
            cells = np.array([self.cascades[v].stress.to_numpy() for v in range(n)])
        elif function is None or n > MOST_FOR_MATRIX:
            return None
        else:
            try:
                with limits(work=min(10 * DEFAULT_STEPS, work_limit())):
                    arguments = registry.supported_arguments(function, self.options)
                    cells = dense_cells(function(self.graph, **arguments))
            except TooLargeError:
                return None
        np.fill_diagonal(cells, 0)
        return cells

    @cached_property
    def influence(self) -> Any:
        """The matrix, or else the links as a sparse one."""
        return as_scipy(self.links) if self.matrix is None else self.matrix

    @cached_property
    def sways(self) -> Partners:
        return self._partners(self.matrix, self.links)

    @cached_property
    def swayed(self) -> Partners:
        return self._partners(None if self.matrix is None else self.matrix.T, self.links.reversed())

    def _partners(self, matrix: Floats | None, links: _core.Csr) -> Partners:
        """Among equals, the larger partner comes first."""
        bulk = self.sent + self.received
        columns: Ints
        if matrix is None:
            rows, columns, values = tails(links), links.heads, links.weights
        else:
            nudge, k = 1 + 1e-9 * bulk / bulk.max(), min(PARTNERS, len(matrix))
            parts = np.array_split(matrix, 1 + len(matrix) // _ROWS_AT_ONCE)
            best = np.vstack(
                [np.argpartition(-part * nudge, k - 1, axis=1)[:, :k] for part in parts]
            )
            rows, columns = np.repeat(np.arange(len(matrix)), k), best.ravel()
            values = matrix[rows, columns]
        order = np.lexsort((-bulk[columns], -values.astype(np.float32), rows))
        is_first = np.arange(len(rows)) - np.searchsorted(rows[order], rows[order]) < PARTNERS
        kept = order[is_first & (values[order] > 0)]
        return Partners(
            np.searchsorted(rows[kept], np.arange(links.n + 1)), columns[kept], values[kept]
        )

    @cached_property
    def rule(self) -> Rule:
        return Rule.of(
            self.graph, *map(self.scores.params.get, ("quota", "threshold", "max_group"))
        )

    def tipping_group(self, node: int) -> list[tuple[int, float]]:
        """Its largest partners, until they reach its threshold; none if no allowed group does."""
        into = self.rule.into
        edges = slice(*into.offsets[node : node + 2])
        largest = np.argsort(-(weights := into.weights[edges]), kind="stable")
        count = (
            np.searchsorted(
                np.cumsum(weights[largest]), self.rule.thresholds[node] * (1 - _core.SLACK)
            )
            + 1
        )
        members = largest[: count * (count <= min(len(largest), self.rule.max_group))]
        return list(
            zip(into.heads[edges][members].tolist(), weights[members].tolist(), strict=True)
        )
