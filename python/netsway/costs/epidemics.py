"""The costs of epidemics. One run draws the live edges: those along which infection would pass."""

from netsway import _core
from netsway.costs import units
from netsway.costs.units import bytes_for, slowdown_on
from netsway.execution import Cost

_SEEDING = 100.0  # steps to seed the random numbers of one run
_EDGES_PER_ENTRY = 2  # that are drawn for each node that ends up in a reverse reachable set
_BYTES_PER_ENTRY = 20  # of such a set, while it is collected


def threshold_run(csr: _core.Csr) -> float:
    """The work of one whole run of linear thresholds, in which each node chooses one in-edge."""
    per_node = (units.SEARCH + units.NODE) * slowdown_on(csr, bytes_per_node=16)
    return per_node * csr.n + _SEEDING


def cascade_run(chances: _core.Csr, recovery: float) -> float:
    """The work of one whole run of `IC` or `SIR`, where a node has about 1 / `recovery` tries."""
    live_edges = min(float(chances.weights.sum()) / recovery, chances.m)
    is_undirected = recovery == 1 and chances.symmetric()  # then one draw serves both directions
    per_edge = units.LIVE_EDGE if is_undirected else units.DIRECTED_LIVE_EDGE
    work = per_edge * live_edges + units.SCATTER * chances.n
    return work * slowdown_on(chances, bytes_per_node=16) + _SEEDING


def partial_run(whole_run: float, share_reached: float) -> float:
    """The work of a run that follows one outbreak, and so reaches only a share of the nodes."""
    return _SEEDING + whole_run * share_reached


def simulation(csr: _core.Csr, runs: int, run_work: float) -> Cost:
    """The cost of so many runs from given seeds."""
    memory = bytes_for(csr, per_edge=8, per_node=40)
    return Cost(run_work * runs, "fewer runs", memory, scratch=bytes_for(csr, per_node=20))


def outbreaks(csr: _core.Csr, runs: int, run_work: float) -> Cost:
    """The cost of so many runs, each of which gives the outbreak from every node."""
    live_edge_bytes = run_work  # an edge takes about as many bytes as steps
    scratch = bytes_for(csr, per_edge=8, per_node=80) + live_edge_bytes
    return Cost(run_work * runs, "fewer runs", bytes_for(csr, per_edge=32), scratch)


def limited_outbreaks(csr: _core.Csr, work: float, advice: str) -> Cost:
    """The cost of separate runs from each node, which together take that much `work`."""
    return Cost(work, advice, scratch=bytes_for(csr, per_node=20))


def blocking(csr: _core.Csr, runs: int, run_work: float) -> Cost:
    """The cost of so many runs, each of which gives what blocking each node would save."""
    return Cost(run_work * runs, "a smaller k", scratch=bytes_for(csr, per_node=64))


def reverse_sets(csr: _core.Csr, entries: float) -> Cost:
    """The cost of drawing reverse reachable sets that hold so many nodes in all."""
    work = entries * _EDGES_PER_ENTRY * units.DIRECTED_LIVE_EDGE
    memory = _BYTES_PER_ENTRY * entries
    return Cost(work, "a larger epsilon", memory, scratch=bytes_for(csr, per_node=20))
