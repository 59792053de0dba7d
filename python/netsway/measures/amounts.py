"""Where goods come from, and who goes short if a supplier stops; see docs/supply.md.

A node's supply x is what it makes and receives. It mixes that supply, and sends and uses the same
mix. So P_ij = w_ij / x_i is the share of whatever i has that goes on to j, and both questions are
linear systems in I - P.
"""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Bools, Floats, Ints, as_scipy, degrees, sums_by, tails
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
from netsway.measures.shocks.capped import payable_shares
from netsway.measures.spectrum import Matrix, solve
from netsway.reading.options import as_list
from netsway.results import Influence, Scores, Table

NO_SUBSTITUTES = (
    "Each node goes on sending the same shares of whatever it has. Nobody finds another supplier, "
    "makes more or draws on stocks, so this is the loss before anyone adapts."
)

_USUAL_HOPS = 8  # from a producer to a user; longer chains are left to SciPy, which is slow to load
_NO_USE = 1e-12  # of a node's supply; a smaller use is only the rounding of supply minus exports
_BYTES_PER_PAIR = 24  # a cell in each of three matrices


@dataclass
class Economy:
    """What each node makes, has and uses, with flows that no node's supply is too small for."""

    flows: _core.Csr
    production: Floats
    supply: Floats
    use: Floats  # its supply, less what it sends
    per_supply: Floats  # 1 / supply; or 0 if its goods never reach anyone who uses them

    @classmethod
    def of(cls, graph: Graph, measure: str) -> "Economy":
        """Make it from a graph with production. `measure` names the caller, for the error."""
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
            # Scaling down one node's exports shrinks its customers' supply, and so on. That is
            # the same problem as clearing debts.
            sure_supply = balance.production + left_out.received
            shares = payable_shares(flows, owed=sent, assets=sure_supply)
            flows = _scale_rows(flows, shares)
            supply = sure_supply + _core.multiply(flows.reversed(), np.ones(flows.n))
            sent = sent * shares

        kept = supply - sent
        use = np.where(kept > _NO_USE * supply, kept, 0)
        is_outlet = (use > 0) | (left_out.sent > 0)
        takes_part = _reaches_an_outlet(flows, is_outlet) & (supply > 0)
        per_supply = np.divide(1, supply, out=np.zeros(flows.n), where=takes_part)
        return cls(flows, balance.production, supply, use, per_supply)

    def passed_on(self, arriving: Floats, share_sent: Floats | float = 1.0) -> Floats:
        """How much of some goods each node has in all, if `arriving` is what it gets at first.

        `share_sent` is how much of its usual exports each node sends.
        """
        onward = Matrix(self.flows.reversed(), share_sent * self.per_supply)
        return np.asarray(solve(onward, 1.0, arriving, "fewer nodes")).clip(0)

    def sent_to(self, receivers: Bools) -> Floats:
        """How much each node sends directly to the marked nodes."""
        return _core.multiply(self.flows, receivers)

    def origins_of_use(self, users: Floats) -> Floats:
        """How much each node made of what some nodes use. `users` is 1 for those, and else 0."""
        return self.origins_of(users * self.use)

    def origins_of(self, amounts: Floats) -> Floats:
        """How much each node made of certain goods, which are `amounts` of each node's supply."""
        shares_taken = amounts * self.per_supply
        onward = Matrix(_scale_rows(self.flows, self.per_supply))
        shares_that_get_there = solve(onward, 1.0, shares_taken, "fewer nodes")
        return np.asarray(self.production * np.asarray(shares_that_get_there))


def _scale_rows(flows: _core.Csr, factors: Floats) -> _core.Csr:
    """Each flow times the factor of the node that sends it."""
    return flows.with_weights(flows.weights * np.repeat(factors, degrees(flows)))


def _reaches_an_outlet(flows: _core.Csr, is_outlet: Bools) -> Bools:
    """For each node, whether its goods can get to a node at which goods leave the network.

    The others must be left out. Goods that only go round a closed loop make the equations singular.
    """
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
        graph: A `Graph` that has a `production`.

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
    graph = as_graph(graph)
    n = len(graph)
    run = Run("origins", graph, {})
    work = 2 * units.MATRIX_PRODUCT * n**3
    run.require(Cost(work, "shortfall, or fewer nodes", memory=_BYTES_PER_PAIR * n * n))
    economy = Economy.of(graph, "origins")
    makers = np.flatnonzero(economy.production > 0)
    amounts = np.zeros((n, n))
    if len(makers):
        amounts[makers] = _use_by_maker(economy, makers)
    return Influence(labels_of(graph), labels_of(graph), amounts, run.params)


def _use_by_maker(economy: Economy, makers: Ints) -> Floats:
    """For each maker, a row with how much of its production each node uses."""
    from scipy.linalg import lu_factor, lu_solve

    flows = economy.flows
    system = np.zeros((flows.n, flows.n))  # I - P
    system[tails(flows), flows.heads] = flows.weights
    system *= -economy.per_supply[:, np.newaxis]
    np.fill_diagonal(system, 1)
    made = np.zeros((len(makers), flows.n))
    made[np.arange(len(makers)), makers] = economy.production[makers]

    # Solve held (I - P) = made. Transposed, both arrays have the layout that LAPACK works in, and
    # are not copied.
    factors = lu_factor(system.T, overwrite_a=True, check_finite=False)
    held: Floats = lu_solve(factors, made.T, overwrite_b=True, check_finite=False).T
    held *= economy.use * economy.per_supply  # the share of what it holds that each node uses
    np.maximum(held, 0, out=held)
    return held


def shortfall(graph: GraphLike, cut: Any) -> Table:
    """Who loses how much if some suppliers or routes stop, directly and through re-exporters.

    The graph needs a production. Each node goes on sending the same shares of whatever it has, as
    in `origins`. Nobody finds another supplier or draws on stocks.

    Args:
        graph: A `Graph` that has a `production`.
        cut: The nodes that stop sending: a label, several, or a bloc such as `"EU27"`. It may also
            be a mapping from a node, or from an edge `(u, v)`, to the share that is withheld.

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
    by_node, by_edge = _withheld_shares(graph, cut)
    missing = lost_supply(economy, by_node, by_edge)
    shares = np.where(economy.use > 0, np.minimum(missing * economy.per_supply, 1), 0)

    if hasattr(cut, "items"):  # as pairs, since JSON cannot have an edge as a key
        cut = [list(pair) for pair in cut.items()]
    params = Run("shortfall", graph, {"cut": cut, "assumption": NO_SUBSTITUTES}).params
    labels = labels_of(graph)
    columns = {
        "lost": Scores(labels, shares * economy.use, params | {"measure": "lost"}),
        "share": Scores(labels, shares, params | {"measure": "share"}),
    }
    return Table(columns, params, caption=NO_SUBSTITUTES, ranked=True)


def lost_supply(economy: Economy, by_node: Floats, by_edge: Mapping[int, float]) -> Floats:
    """The supply that each node loses: what is withheld from it, and what its suppliers now lack.

    `by_node` has the share of its exports that each node withholds. `by_edge` has the shares for
    single edges, by their position, and these override their senders'.
    """
    flows = economy.flows
    if not by_edge:  # then the flows need not be copied
        withheld = _core.multiply(flows.reversed(), by_node)
        return economy.passed_on(withheld, share_sent=1 - by_node)
    shares = np.repeat(by_node, degrees(flows))
    shares[list(by_edge)] = list(by_edge.values())
    withheld = sums_by(flows.heads, flows.weights * shares, flows.n)
    remaining_flows = flows.with_weights(flows.weights * (1 - shares))
    return replace(economy, flows=remaining_flows).passed_on(withheld)


def _withheld_shares(graph: Graph, cut: Any) -> tuple[Floats, dict[int, float]]:
    """The user's `cut` as `lost_supply` takes it: by sending node, and by position of an edge."""
    directory = Directory(labels_of(graph))
    if hasattr(cut, "items"):
        entries = list(cut.items())
    elif directory.labels.holds(cut):
        entries = [(cut, 1.0)]
    else:
        entries = [(item, 1.0) for item in as_list(cut)]
    if not entries:
        raise InputError(f"{arg('cut')} is empty; name the nodes or edges that stop sending.")

    by_node = np.zeros(len(graph))
    by_edge: dict[int, float] = {}
    for key, share in entries:
        share = checks.number(f"The share that {key!r} withholds", share, 0, 1)
        is_edge = not directory.labels.holds(key) and isinstance(key, tuple | list)
        if is_edge:
            by_edge |= dict.fromkeys(_edges_between(graph, directory, key), share)
        else:
            by_node[directory.positions(key, "cut")] = share
    return by_node, by_edge


def _edges_between(graph: Graph, directory: Directory, pair: Any) -> list[int]:
    """The positions of the edges from one node or bloc to another. There must be at least one."""
    if len(pair) != 2:
        raise InputError(f"cut names edges by pairs such as ('A', 'B'), not by {pair!r}.")
    senders = directory.members(pair[0], "cut")
    receivers = directory.members(pair[1], "cut")
    flows = csr_of(graph)
    index = directory.labels.index
    routes = itertools.product(senders, receivers)
    edges = [(u, v) for u, v in routes if flows.weight(index[u], index[v]) > 0]
    if not edges:
        edges = [(senders[0], receivers[0])]  # `edge_position` will say that this one is missing
    return [edge_position(graph, edge, "cut") for edge in edges]
