"""Where goods come from, and who goes short if a supplier stops; see docs/supply.md.

Each node mixes its supply x, and sends and uses that same mix. So P_ij = w_ij / x_i is the share
of whatever i has that goes on to j, and both questions are linear systems in I - P.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Bools, Floats, as_scipy, degrees, sums_by, tails
from netsway.base.messages import arg
from netsway.costs import units
from netsway.errors import InputError
from netsway.execution import Cost, Run
from netsway.graph import Graph, GraphLike, as_graph, csr_of, labels_of
from netsway.graph.access import has_production, left_out_of
from netsway.graph.blocs import Directory
from netsway.graph.chances import edge_position
from netsway.graph.supply import IMPLIED, balance_of
from netsway.measures.artefacts import warn_of_excess
from netsway.measures.shocks.capped import Capped
from netsway.measures.spectrum import Matrix, solve
from netsway.reading.options import as_list
from netsway.results import Influence, Scores, Table

NO_SUBSTITUTES = (
    "Each node goes on sending the same shares of whatever it has. Nobody finds another supplier, "
    "makes more or draws on stocks, so this is the loss before anyone adapts."
)

_USUAL_HOPS = 8  # from a producer to a user; longer chains are left to a search
_NO_USE = 1e-12  # of its supply: less is the rounding of supply minus exports


@dataclass
class Economy:
    """Flows that fit every node's supply."""

    flows: _core.Csr
    production: Floats
    supply: Floats
    use: Floats
    per_supply: Floats
    """1 / supply; or 0 for a node whose goods never reach anyone who uses them."""

    @classmethod
    def of(cls, graph: Graph, measure: str) -> "Economy":
        if not has_production(graph):
            raise InputError(
                f"{measure} needs to know what each node makes itself. Give the graph its "
                f"{arg('production')}, or let the flows tell it with {arg('production', IMPLIED)}."
            )
        balance = balance_of(graph)
        flows = csr_of(graph)
        left_out = left_out_of(graph)
        supply = balance.supply
        sent = balance.sent
        if balance.excess.any():
            warn_of_excess(graph, "Such exports were scaled down to fit.")
            own = balance.production + left_out.received
            shares = _affordable_shares(flows, own, sent)
            flows = flows.with_weights(flows.weights * np.repeat(shares, degrees(flows)))
            supply = own + _core.multiply(flows.reversed(), np.ones(flows.n))
            sent = sent * shares
        use = np.where(supply - sent > _NO_USE * supply, supply - sent, 0)
        is_live = _reach_an_outlet(flows, (use > 0) | (left_out.sent > 0)) & (supply > 0)
        per_supply = np.divide(1, supply, out=np.zeros(flows.n), where=is_live)
        return cls(flows, balance.production, supply, use, per_supply)

    def passed_on(self, arriving: Floats, kept: Floats | float = 1.0) -> Floats:
        """How much of some goods each node has in all, if `arriving` is what it gets at first."""
        onward = Matrix(self.flows.reversed(), kept * self.per_supply)
        return np.asarray(solve(onward, 1.0, arriving, "fewer nodes")).clip(0)

    def made_for(self, users: Floats) -> Floats:
        """How much of the use of some nodes, marked by 1, was made in each node."""
        return self.made_of(users * self.use)

    def sent_to(self, receivers: Bools) -> Floats:
        return _core.multiply(self.flows, receivers)

    def made_of(self, amounts: Floats) -> Floats:
        """How much was made in each node, of these amounts out of each node's supply."""
        share_used = amounts * self.per_supply
        onward = self.flows.weights * np.repeat(self.per_supply, degrees(self.flows))
        reaching = solve(Matrix(self.flows.with_weights(onward)), 1.0, share_used, "fewer nodes")
        return np.asarray(self.production * np.asarray(reaching))


def _affordable_shares(flows: _core.Csr, own: Floats, sent: Floats) -> Floats:
    """The largest share of its exports that each node can send, given what the others can.

    Scaling down again and again tends to this. It is the same problem as clearing debts.
    """
    unit = np.where(sent > 0, sent, 1)
    cover = np.where(sent > 0, own / unit, 1)
    return Capped(flows.with_weights(flows.weights / unit[flows.heads]), cover, cover).greatest()


def _reach_an_outlet(flows: _core.Csr, is_outlet: Bools) -> Bools:
    """Goods that only go round a closed loop would make the equations singular."""
    reaches = is_outlet
    for _ in range(_USUAL_HOPS):
        earlier = reaches
        reaches = reaches | (_core.multiply(flows, reaches) > 0)
        if np.array_equal(earlier, reaches):
            return reaches
    from scipy.sparse.csgraph import dijkstra

    backwards = as_scipy(flows.without_zeros().reversed())
    hops = dijkstra(backwards, indices=np.flatnonzero(reaches), min_only=True, unweighted=True)
    return np.asarray(np.isfinite(hops))


def origins(graph: GraphLike) -> Influence:
    """How much of what each node uses was made in each, once re-exports are looked through.

    The graph needs a production. Each node is taken to send and to use the same mix of its own
    goods and its imports. What came from nodes that were left out has no row.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.

    Returns:
        A matrix in the unit of the weights, whose `[i, j]` was made in i and is used in j.

    Examples:
        >>> import netsway as ns
        >>> trade = ns.Graph([("mine", "port", 10), ("port", "mill", 4)], production="implied")
        >>> origins(trade)["mine", "mill"]
        4.0

    References:
        Kastner, Kastner and Nonhebel (2011).
    """
    from scipy.linalg import lu_factor, lu_solve

    graph = as_graph(graph)
    n = len(graph)
    run = Run("origins", graph, {})
    run.require(Cost(2 * units.MATRIX_PRODUCT * n**3, "shortfall, or fewer nodes", 24 * n * n))
    economy = Economy.of(graph, "origins")
    makers = np.flatnonzero(economy.production > 0)
    amounts = np.zeros((n, n))
    if len(makers):
        system = _dense(economy.flows)
        system *= -economy.per_supply[:, None]
        np.fill_diagonal(system, 1)
        made = np.zeros((len(makers), n))
        made[np.arange(len(makers)), makers] = economy.production[makers]
        # Transposed, both arrays have the layout that LAPACK works in, and are not copied.
        factors = lu_factor(system.T, overwrite_a=True, check_finite=False)
        held = lu_solve(factors, made.T, overwrite_b=True, check_finite=False).T
        held *= economy.use * economy.per_supply
        amounts[makers] = np.maximum(held, 0, out=held)
    return Influence(labels_of(graph), labels_of(graph), amounts, run.params)


def _dense(csr: _core.Csr) -> Floats:
    cells = np.zeros((csr.n, csr.n))
    cells[tails(csr), csr.heads] = csr.weights
    return cells


def shortfall(graph: GraphLike, cut: Any) -> Table:
    """Who loses how much if some suppliers or routes stop, directly and through re-exporters.

    The graph needs a production. Each node goes on sending the same shares of whatever it has.
    Nobody finds another supplier or draws on stocks.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        cut: The nodes that stop sending: a label, several, or a bloc such as `"EU27"`. Or a
            mapping from a node, or from an edge `(u, v)`, to the share that is withheld.

    Returns:
        For each node, the amount of its own use that is `lost`, and that as a `share` of its use.

    Examples:
        >>> import netsway as ns
        >>> trade = ns.Graph([("mine", "port", 10), ("port", "mill", 4)], production="implied")
        >>> shortfall(trade, {"mine": 0.5})["lost"].top(2)
        [('port', 3.0), ('mill', 2.0)]

    References:
        Kastner, Kastner and Nonhebel (2011).
    """
    graph = as_graph(graph)
    economy = Economy.of(graph, "shortfall")
    by_node, by_edge = _withheld(graph, cut)
    missing = lost_supply(economy, by_node, by_edge)
    shares = np.minimum(missing * economy.per_supply, 1) * (economy.use > 0)
    described = [list(pair) for pair in cut.items()] if hasattr(cut, "items") else cut
    params = Run("shortfall", graph, {"cut": described, "assumption": NO_SUBSTITUTES}).params
    columns = {"lost": shares * economy.use, "share": shares}
    labels = labels_of(graph)
    scores = {name: Scores(labels, x, params | {"measure": name}) for name, x in columns.items()}
    return Table(scores, params, caption=NO_SUBSTITUTES, ranked=True)


def lost_supply(economy: Economy, by_node: Floats, by_edge: Mapping[int, float]) -> Floats:
    """What is withheld from a node, and its share of what its suppliers miss in their turn."""
    flows = economy.flows
    if not by_edge:
        return economy.passed_on(_core.multiply(flows.reversed(), by_node), 1 - by_node)
    shares = np.repeat(by_node, degrees(flows))
    shares[list(by_edge)] = list(by_edge.values())
    withheld = sums_by(flows.heads, flows.weights * shares, flows.n)
    remaining = replace(economy, flows=flows.with_weights(flows.weights * (1 - shares)))
    return remaining.passed_on(withheld)


def _withheld(graph: Graph, cut: Any) -> tuple[Floats, dict[int, float]]:
    """The shares by sending node, and by the position of an edge. An edge's own share wins."""
    directory = Directory(labels_of(graph))
    if hasattr(cut, "items"):
        given = list(cut.items())
    elif directory.labels.holds(cut):
        given = [(cut, 1.0)]
    else:
        given = [(item, 1.0) for item in as_list(cut)]
    if not given:
        raise InputError(f"{arg('cut')} is empty; name the nodes or edges that stop sending.")
    by_node = np.zeros(len(graph))
    by_edge: dict[int, float] = {}
    for key, share in given:
        share = checks.number(f"The share that {key!r} withholds", share, 0, 1)
        if directory.labels.holds(key) or not isinstance(key, tuple | list):
            by_node[directory.positions(key, "cut")] = share
        else:
            by_edge |= dict.fromkeys(_routes(graph, directory, key), share)
    return by_node, by_edge


def _routes(graph: Graph, directory: Directory, pair: Any) -> list[int]:
    """The edges from one node or bloc to another."""
    if len(pair) != 2:
        raise InputError(f"cut names edges by pairs such as ('A', 'B'), not by {pair!r}.")
    senders, receivers = (directory.members(end, "cut") for end in pair)
    index = directory.labels.index
    edges = [(u, v) for u in senders for v in receivers if csr_of(graph).weight(index[u], index[v])]
    first = senders[0], receivers[0]  # whose absence is then the error
    return [edge_position(graph, edge, "cut") for edge in edges or [first]]
