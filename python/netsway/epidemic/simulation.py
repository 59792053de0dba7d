"""Simulating outbreaks: once or many times from given seeds, or from every node in turn."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, Ints, read_only, standard_error
from netsway.base.display import preview_of
from netsway.base.files import PathLike
from netsway.base.messages import arg
from netsway.costs import epidemics as costs
from netsway.epidemic.contagion import Epidemic, prepare_epidemic
from netsway.epidemic.models import Model
from netsway.errors import InputError, TooLargeError
from netsway.execution import Cost, Executor, Progress, Rng, Run, long_call
from netsway.graph import Graph, GraphLike, Node, as_graph, csr_of, labels_of
from netsway.results import Scores

# A pilot of a few runs shows how far outbreaks get, and so what the real job will cost.
_PILOT_RUNS = 32
_PILOT_SEED = 0  # fixed, so that the same call is always refused or always run
_WORTH_A_PILOT = 1e8  # steps

# The horizon is the number of steps for which the kernel records the curve.
_SPARE_STEPS = 4096  # in the first horizon, beyond one for each node
_HORIZON_GROWTH = 32
_LONGEST_CURVE = 1e8


@dataclass(frozen=True, eq=False)
class Simulation:
    """What `simulate` found. The size of an outbreak includes its seeds.

    Attributes:
        mean: The mean number of nodes that are ever infected.
        stderr: The standard error of `mean`.
        probability: Each node's chance of being infected.
        curve: The mean number infected by step 0, 1, 2 and so on. It ends at `mean`.
        params: The function, its arguments, the random seed used and the version of netsway.
    """

    mean: float
    stderr: float
    probability: Scores = field(repr=False)
    curve: Floats = field(repr=False)
    params: dict[str, Any] = field(repr=False)

    def _repr_html_(self) -> str:
        grid = preview_of(self.probability)
        grid.title = f"Mean outbreak: {self.mean:.6g} nodes (standard error {self.stderr:.2g})"
        grid.header = ["rank", "node", "probability", "stderr"]
        return grid.html()


def _sorted_positions(graph: Graph, nodes: Iterable[Node] | None, name: str) -> Ints:
    """The positions of the nodes in the argument of that `name`. `None` stands for no nodes."""
    if nodes is None:
        nodes = ()
    return np.sort(labels_of(graph).positions(nodes, name))


def seed_positions(graph: Graph, seeds: Iterable[Node], immune: Ints | None = None) -> Ints:
    """The sorted positions of the seeds. There must be some, and none may be immune."""
    starts = _sorted_positions(graph, seeds, "seeds")
    if len(starts) == 0:
        raise InputError("seeds is empty; name at least one node to start from.")
    if immune is not None:
        immune_seeds = np.intersect1d(starts, immune)
        if len(immune_seeds) > 0:
            node = graph.nodes[immune_seeds[0]]
            raise InputError(f"{node!r} is both a seed and immune; leave it out of one of them.")
    return starts


def _limiting_arguments(graph: Graph, immune: Ints, steps: int | None) -> dict[str, Any]:
    """`immune` and `steps` for a `Run`. They are left out unless used, as checkpoints require."""
    arguments: dict[str, Any] = {}
    if len(immune) > 0:
        arguments["immune"] = labels_of(graph).take(immune).all
    if steps is not None:
        arguments["steps"] = steps
    return arguments


def trace(
    graph: GraphLike,
    model: Model,
    seeds: Iterable[Node],
    *,
    rng: Rng = None,
    immune: Iterable[Node] = (),
    steps: int | None = None,
) -> dict[Node, tuple[int, Node | None]]:
    """Run an epidemic once, and tell when each node was infected and by whom.

    This is the first run of `simulate` with the same `rng`. Under `LT`, the infector is the node
    whose weight tipped it over.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        model: How the infection spreads: an `IC`, `SIR` or `LT`.
        seeds: The nodes at which the epidemic starts.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        immune: Nodes that are never infected, and so pass nothing on.
        steps: The most steps that an epidemic runs; `None` for any number.

    Returns:
        For each infected node, from the earliest on, its step and its infector. A seed has step 0
        and `None`.

    Examples:
        >>> import netsway as ns
        >>> trace([("a", "b"), ("b", "c")], ns.IC(1), ["a"])
        {'a': (0, None), 'b': (1, 'a'), 'c': (2, 'b')}

    References:
        Kempe, Kleinberg and Tardos (2003), Maximizing the spread of influence through a social
        network.
    """
    graph = as_graph(graph)
    immune_positions = _sorted_positions(graph, immune, "immune")
    contagion, run_work = prepare_epidemic(graph, model, immune_positions, steps)
    run = Run("trace", graph, {"rng": rng})
    starts = seed_positions(graph, seeds, immune_positions)
    cells = run.probe(Cost(run_work), _core.traced_cascade, contagion, starts, run.seed)

    steps_from_one, infectors = cells.reshape(2, len(graph))  # step 0 means never infected
    infected = np.flatnonzero(steps_from_one)
    earliest_first = infected[np.argsort(steps_from_one[infected], kind="stable")]
    nodes = graph.nodes
    infections: dict[Node, tuple[int, Node | None]] = {}
    for position in earliest_first.tolist():
        step = int(steps_from_one[position]) - 1
        infector = None
        if step > 0:
            infector = nodes[int(infectors[position])]
        infections[nodes[position]] = (step, infector)
    return infections


@long_call
def simulate(
    graph: GraphLike,
    model: Model,
    seeds: Iterable[Node],
    *,
    runs: int = 10_000,
    rng: Rng = None,
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
    immune: Iterable[Node] = (),
    steps: int | None = None,
) -> Simulation:
    """Run an epidemic from `seeds` many times, and average the outbreaks.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        model: How the infection spreads: an `IC`, `SIR` or `LT`.
        seeds: The nodes at which the epidemic starts.
        runs: How many epidemics to average over.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save progress to, and to resume from.
        immune: Nodes that are never infected, and so pass nothing on.
        steps: The most steps that an epidemic runs; `None` for any number.

    Returns:
        The outbreak's `mean` size and its `stderr`, each node's `probability` of being reached, and
        the `curve` of the mean number reached by each step, from the seeds alone up to `mean`.

    Examples:
        >>> import netsway as ns
        >>> simulate([("a", "b"), ("b", "c")], ns.IC(1), ["a"]).curve
        array([1., 2., 3.])

    References:
        Kempe, Kleinberg and Tardos (2003), Maximizing the spread of influence through a social
        network.
    """
    graph = as_graph(graph)
    labels = labels_of(graph)
    runs = checks.integer("runs", runs)
    immune_positions = _sorted_positions(graph, immune, "immune")
    epidemic = prepare_epidemic(graph, model, immune_positions, steps)
    starts = seed_positions(graph, seeds, immune_positions)
    arguments = {"model": model, "seeds": labels.take(starts).all, "runs": runs, "rng": rng}
    arguments |= _limiting_arguments(graph, immune_positions, steps)
    run = Run("simulate", graph, arguments, threads, progress, executor, checkpoint)

    sums = _run_cascades(run, graph, epidemic, starts, runs)
    mean = float(sums.sizes / runs)
    stderr = float(standard_error(sums.sizes, sums.squared_sizes, runs))
    # A run infects a node 0 or 1 times, so the sum of the squares is the sum itself.
    node_errors = standard_error(sums.by_node, sums.by_node, runs)
    probability = Scores(labels, sums.by_node / runs, run.params, node_errors)
    curve = np.cumsum(np.trim_zeros(sums.by_step, "b")) / runs
    return Simulation(mean, stderr, probability, read_only(curve), run.params)


class _CascadeSums(NamedTuple):
    """The result of the kernel `cascades`. All are sums over the runs."""

    sizes: Any  # this and the next two are NumPy scalars
    squared_sizes: Any
    beyond_horizon: Any  # the infections that came too late for `by_step`
    by_node: Floats
    by_step: Floats

    @classmethod
    def from_cells(cls, cells: Floats, n: int) -> "_CascadeSums":
        sizes, squared_sizes, beyond_horizon = cells[:3]
        infections = cells[3:]
        return cls(sizes, squared_sizes, beyond_horizon, infections[:n], infections[n:])


def _run_cascades(
    run: Run, graph: Graph, epidemic: Epidemic, starts: Ints, runs: int
) -> _CascadeSums:
    """Run the epidemic from `starts`, with a horizon that is long enough for every run.

    Slow recovery can outlast any horizon. The same runs are then repeated with a longer one.
    """
    n = len(graph)
    cost = costs.simulation(csr_of(graph), runs, _cascade_work(run, n, epidemic, starts, runs))
    horizon = n + _SPARE_STEPS
    while True:
        cells = run.fold(cost, _core.cascades, epidemic.contagion, starts, runs, horizon, run.seed)
        sums = _CascadeSums.from_cells(cells, n)
        if sums.beyond_horizon == 0:
            return sums
        if horizon * _HORIZON_GROWTH > _LONGEST_CURVE + _HORIZON_GROWTH * n:
            raise TooLargeError(
                f"The epidemic lasts more than {horizon:,} steps, too many for a curve. "
                "Raise infection and recovery together, or use outbreak_size."
            )
        horizon *= _HORIZON_GROWTH


def _cascade_work(run: Run, n: int, epidemic: Epidemic, starts: Ints, runs: int) -> float:
    """The work of one run from `starts`, whose outbreak may be far smaller than the graph."""
    contagion, whole_run = epidemic
    if whole_run * runs <= _WORTH_A_PILOT:
        return whole_run
    horizon = 0  # the pilot needs no curve
    cells = run.probe(
        Cost(whole_run), _core.cascades, contagion, starts, _PILOT_RUNS, horizon, _PILOT_SEED
    )
    share_reached = _CascadeSums.from_cells(cells, n).sizes / (_PILOT_RUNS * n)
    return costs.partial_run(whole_run, share_reached)


@long_call
def outbreak_size(
    graph: GraphLike,
    model: Model,
    *,
    runs: int = 10_000,
    only: Iterable[Node] | None = None,
    rng: Rng = None,
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
    immune: Iterable[Node] = (),
    steps: int | None = None,
) -> Scores:
    """Score each node by the expected size of an outbreak that starts there alone.

    The size includes the node itself, and is 0 for an immune node. The result has standard errors.

    Each run draws the edges along which infection would pass, and that one draw serves all nodes.
    With `steps`, each node needs runs of its own, which takes much longer.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        model: How the infection spreads: an `IC`, `SIR` or `LT`.
        runs: How many epidemics to average over, for each node.
        only: The nodes to score; by default all.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save progress to, and to resume from.
        immune: Nodes that are never infected, and so pass nothing on.
        steps: The most steps that an epidemic runs; `None` for any number.

    Examples:
        >>> import netsway as ns
        >>> outbreak_size([("a", "b"), ("b", "c")], ns.IC(1)).top(3)
        [('a', 3.0), ('b', 2.0), ('c', 1.0)]

    References:
        Newman (2002), Spread of epidemic disease on networks; and Kempe, Kleinberg and Tardos
        (2003), Maximizing the spread of influence through a social network.
    """
    graph = as_graph(graph)
    runs = checks.integer("runs", runs)
    immune_positions = _sorted_positions(graph, immune, "immune")
    epidemic = prepare_epidemic(graph, model, immune_positions, steps)
    labels = labels_of(graph)
    starts = np.sort(labels.positions(only, "only"))
    arguments: dict[str, Any] = {"model": model, "runs": runs, "only": None, "rng": rng}
    if only is not None:
        labels = labels.take(starts)
        arguments["only"] = labels.all
    arguments |= _limiting_arguments(graph, immune_positions, steps)
    run = Run("outbreak_size", graph, arguments, threads, progress, executor, checkpoint)

    if steps is None:
        sums = _run_shared_outbreaks(run, graph, epidemic, runs)[starts]
    else:
        sums = _run_limited_outbreaks(run, graph, epidemic, starts, runs)
    sums[np.isin(starts, immune_positions)] = 0
    total, squares = sums.T
    return Scores(labels, total / runs, run.params, standard_error(total, squares, runs))


def _run_shared_outbreaks(run: Run, graph: Graph, epidemic: Epidemic, runs: int) -> Floats:
    """A row for each node, with the sum of its outbreaks' sizes and the sum of their squares."""
    cost = costs.outbreaks(csr_of(graph), runs, epidemic.run_work)
    cells = run.fold(cost, _core.outbreaks, epidemic.contagion, runs, run.seed)
    return cells.reshape(-1, 2)


def _run_limited_outbreaks(
    run: Run, graph: Graph, epidemic: Epidemic, starts: Ints, runs: int
) -> Floats:
    """The same rows for each of `starts`, where the steps are limited.

    Each start needs runs of its own, since whom it infects in time depends on the distances.
    """
    contagion, whole_run = epidemic
    pilot_starts = starts[:: 1 + len(starts) // _PILOT_RUNS]
    runs_each = 1
    pilot_cells = run.probe(
        Cost(whole_run), _core.limited_outbreaks, contagion, pilot_starts, runs_each, _PILOT_SEED
    )
    pilot_sizes, _ = pilot_cells.reshape(-1, 2).T
    share_reached = pilot_sizes.sum() / max(len(pilot_starts) * len(graph), 1)

    work = costs.partial_run(whole_run, share_reached) * runs * len(starts)
    cost = costs.limited_outbreaks(csr_of(graph), work, f"fewer runs, or {arg('only')}")
    cells = run.fold(cost, _core.limited_outbreaks, contagion, starts, runs, run.seed)
    return cells.reshape(-1, 2)
