"""One measure on one graph at one setting, with the influences that explain its scores.

Throughout the report, a node is given by its position in the graph.
"""

import numbers
from functools import cached_property
from typing import Any

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, as_scipy, column_sums, row_sums, tails
from netsway.base.doubts import collected_doubts, warn_of
from netsway.comparison.agreement import is_constant
from netsway.comparison.entrants import DEFAULT_STEPS
from netsway.errors import TooLargeError
from netsway.execution.limits import limits, work_limit
from netsway.graph import Graph, csr_of, per_node
from netsway.graph.access import has_production
from netsway.measures import registry
from netsway.measures.artefacts import is_about_artefact
from netsway.measures.lric.direct import direct_influence
from netsway.measures.lric.rule import Rule, sizes_of
from netsway.measures.shocks.debtrank import VARIANTS
from netsway.measures.shocks.losses import System
from netsway.measures.shocks.stress import StressTest, stress_test
from netsway.reporting.partners import PARTNERS_PER_NODE, Partners
from netsway.reporting.words import Vocabulary
from netsway.results import Scores
from netsway.results.influence import cells_of, dense_cells
from netsway.results.ranks import rank_of
from netsway.results.scores import best_first, ranks_of
from netsway.running import BoundMeasure

MOST_NODES_FOR_MATRIX = 5000

_MOST_STEPS_FOR_MATRIX = 10 * DEFAULT_STEPS
_MOST_CASCADES = 300
_EDGES_OF_ALL_CASCADES = 3e6  # each cascade passes over the whole graph


class Study:
    """The scores of a measure on a graph. What explains them is computed when first needed.

    Attributes:
        options: The measure's arguments, with those that say how it is run.
        family: What kind of influence the measure has: "tipping" (as in LRIC), "spreading", "debt",
            or "plain" if it has none.
        order: The nodes, from the highest score down.
        leader: The first of those.
        is_artefact: Whether the measure warned that its ranking may come from the method alone.
        faces_in: Whether the scores are for being swayed, and not for swaying others.
        sent, received: The total weight of each node's edges out, and of its edges in.
        given_size: The measure's argument `size`, if that differs from node to node.
        size: What the scores are set against, to find nodes that matter more than their size.
        importance: How much it counts to have sway over each node.
    """

    def __init__(self, graph: Graph, measure: BoundMeasure, terms: Vocabulary) -> None:
        self.graph = graph
        self.measure = measure
        self.terms = terms
        self.options = {**measure.arguments, **measure.how}
        self.family = measure.entry.family

        with collected_doubts() as doubts:
            self.scores = self.scores_with()
        warn_of(doubts)
        self.is_artefact = any(map(is_about_artefact, doubts))
        self.ranks = ranks_of(self.scores)
        self.order = best_first(self.scores)
        self.leader = int(self.order[0])
        self.faces_in = self.scores.params.get("direction") == "in" or not measure.entry.of_sway

        self.sent = row_sums(csr_of(graph))
        self.received = column_sums(csr_of(graph))
        self.given_size = self._given_size()
        self.size = self._size()
        self.size_ranks = rank_of(self.size)
        self.importance = self._importance()

    def _given_size(self) -> Floats | None:
        size = self.options.get("size")
        if size is None or isinstance(size, numbers.Real):
            return None
        return per_node(self.graph, "size", size)

    def _size(self) -> Floats:
        if self.given_size is not None:
            return self.given_size
        if self.faces_in:
            return self.received
        return self.sent

    def _importance(self) -> Floats:
        over = self.options.get("over")
        if self.family == "tipping" and (has_production(self.graph) or over is not None):
            with collected_doubts():  # the measure has already warned of them
                return sizes_of(self.graph, self.options.get("size"), over)
        if self.given_size is not None:
            return self.given_size
        return self.sent

    @property
    def size_meaning(self) -> str:
        """The words that follow "A node's size is", such as "its exports"."""
        if self.given_size is None:
            flows = self.terms.received if self.faces_in else self.terms.sent
            return f"its {flows}"
        attribute = self.options["size"]
        if not isinstance(attribute, str):
            return "the figure given for it"
        if attribute.isdigit():  # a column that is headed by its year
            return f"its figure for {attribute}"
        return f"its {attribute}"

    @property
    def total_flows(self) -> Floats:
        return self.sent + self.received

    @cached_property
    def is_all_tied(self) -> bool:
        return is_constant(self.scores)

    @property
    def first_place_count(self) -> int:
        """How many nodes share rank 1."""
        return int(np.count_nonzero(self.ranks == 1))

    @property
    def has_default_tolerance(self) -> bool:
        """Whether the measure has a tolerance that the user left alone, and the report may set."""
        return self.takes("tolerance") and "tolerance" not in self.options

    def takes(self, argument: str) -> bool:
        return self.measure.entry.takes(argument)

    def scores_with(self, **changes: Any) -> Scores:
        """Compute the measure again, with some of its arguments changed."""
        return self.measure.with_arguments(**changes).scores(self.graph)

    @cached_property
    def links(self) -> _core.Csr:
        """The edges, each weighted by the influence that it gives, from 0 to 1."""
        if self.family == "tipping":
            return self._tipping_links()
        if self.family == "debt":
            return self._debt_links()
        csr = csr_of(self.graph)
        if self.family == "spreading" and self.matrix is not None:
            influences = self.matrix[tails(csr), csr.heads]
        else:
            influences = csr.weights / self.received[csr.heads]
        return csr.with_weights(influences).without_zeros()

    def _tipping_links(self) -> _core.Csr:
        arguments = registry.supported_arguments(direct_influence, self.options)
        links = cells_of(direct_influence(self.graph, **arguments))
        assert isinstance(links, _core.Csr)
        return links

    def _debt_links(self) -> _core.Csr:
        """Each debt as a share of the creditor's capital, of which it can lose at most all."""
        params = self.scores.params
        system = System(self.graph, params["capital"], None, "debtrank", params.get("recovery", 0))
        return system.impacts.with_weights(np.minimum(system.impacts.weights, 1))

    @cached_property
    def cascades(self) -> dict[int, StressTest]:
        """For a measure of debts, what follows a shock to each of the leading nodes."""
        if self.family != "debt":
            return {}
        affordable = _EDGES_OF_ALL_CASCADES / (self.graph.edge_count + 1)
        count = int(np.clip(affordable, PARTNERS_PER_NODE, _MOST_CASCADES))
        return {node: self._cascade_from(node) for node in self.order[:count].tolist()}

    def _cascade_from(self, node: int) -> StressTest:
        params = self.scores.params
        return stress_test(
            self.graph,
            params["capital"],
            {self.graph.nodes[node]: params["shock"]},
            model=VARIANTS[params["variant"]],
            size=params["size"],
            recovery=params.get("recovery", 0),
        )

    @cached_property
    def matrix(self) -> Floats | None:
        """Each node's total influence on each other, with 0 for its influence on itself.

        It is None if the measure has no such matrix, or if the graph is too large for it.
        """
        n = len(self.graph)
        cells: Floats | None
        if len(self.cascades) == n:
            cells = np.array([self.cascades[node].stress.to_numpy() for node in range(n)])
        else:
            cells = self._matrix_of_measure()
        if cells is not None:
            np.fill_diagonal(cells, 0)
        return cells

    def _matrix_of_measure(self) -> Floats | None:
        function = self.measure.entry.matrix
        if function is None or len(self.graph) > MOST_NODES_FOR_MATRIX:
            return None
        arguments = registry.supported_arguments(function, self.options)
        try:
            with limits(work=min(_MOST_STEPS_FOR_MATRIX, work_limit())):
                return dense_cells(function(self.graph, **arguments))
        except TooLargeError:
            return None

    @cached_property
    def influence(self) -> Any:
        """The best influences at hand: `matrix`, or else `links` as a SciPy sparse matrix."""
        if self.matrix is None:
            return as_scipy(self.links)
        return self.matrix

    @cached_property
    def sways(self) -> Partners:
        """For each node, those that it sways most."""
        if self.matrix is None:
            return Partners.from_links(self.links, self.total_flows)
        return Partners.from_matrix(self.matrix, self.total_flows)

    @cached_property
    def swayed_by(self) -> Partners:
        """For each node, those that sway it most."""
        if self.matrix is None:
            return Partners.from_links(self.links.reversed(), self.total_flows)
        return Partners.from_matrix(self.matrix.T, self.total_flows)

    @cached_property
    def rule(self) -> Rule:
        """For a tipping measure, the thresholds at which the nodes give way."""
        params = self.scores.params
        return Rule.of(
            self.graph, params.get("quota"), params.get("threshold"), params.get("max_group")
        )

    def tipping_group(self, node: int) -> list[tuple[int, float]]:
        """The fewest partners that together reach a node's threshold, as (partner, weight).

        They are its largest ones. The list is empty if no group of an allowed size is enough.
        """
        edges_in = self.rule.in_edges
        edges = slice(edges_in.offsets[node], edges_in.offsets[node + 1])
        partners = edges_in.heads[edges]
        weights = edges_in.weights[edges]
        largest_first = np.argsort(-weights, kind="stable")
        running_totals = np.cumsum(weights[largest_first])
        # The kernels allow the same slack for rounding errors.
        enough = self.rule.thresholds[node] * (1 - _core.SLACK)
        needed = np.searchsorted(running_totals, enough) + 1
        if needed > len(partners) or needed > self.rule.max_group:
            return []
        members = largest_first[:needed]
        return list(zip(partners[members].tolist(), weights[members].tolist(), strict=True))
