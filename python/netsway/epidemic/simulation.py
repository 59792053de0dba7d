"""Expected outbreaks, from given seeds or from every node."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, Ints, standard_error
from netsway.base.display import preview_of
from netsway.base.files import PathLike
from netsway.base.messages import arg
from netsway.costs import epidemics as costs
from netsway.epidemic.models import Model, contagion
from netsway.errors import InputError, TooLargeError
from netsway.execution import Cost, Executor, Progress, Rng, Run, long_call
from netsway.graph import Graph, GraphLike, Node, as_graph, csr_of, labels_of
from netsway.results import Scores

_PILOT_RUNS = 32
_WORTH_A_PILOT = 1e8
_LONGEST_CURVE = 1e8


@dataclass(frozen=True, eq=False)
class Simulation:
    """What `simulate` found. Sizes count the seeds."""

    mean: float
    stderr: float
    probability: Scores = field(repr=False)  # each node's chance of being reached
    curve: Floats = field(repr=False)  # the mean number reached by step 0, 1, ...
    params: dict[str, Any] = field(repr=False)

    def _repr_html_(self) -> str:
        grid = preview_of(self.probability)
        grid.title = f"Mean outbreak: {self.mean:.6g} nodes (standard error {self.stderr:.2g})"
        grid.header = ["rank", "node", "probability", "stderr"]
        return grid.html()


def starts_of(graph: Graph, seeds: Iterable[Node], immune: Ints | None = None) -> Ints:
    starts = np.sort(labels_of(graph).positions(() if seeds is None else seeds, "seeds"))
    if not len(starts):
        raise InputError("seeds is empty; name at least one node to start from.")
    if immune is not None and len(both := np.intersect1d(starts, immune)):
        raise InputError(
            f"{graph.nodes[both[0]]!r} is both a seed and immune; leave it out of one of them."
        )
    return starts


def _immune(graph: Graph, immune: Iterable[Node] | None) -> Ints:
    return np.sort(labels_of(graph).positions(() if immune is None else immune, "immune"))


def _limits(graph: Graph, immune: Ints, steps: int | None) -> dict[str, Any]:
    """Only those in use, since checkpoints of calls without them never had them."""
    given = {"immune": labels_of(graph).take(immune).all or None, "steps": steps}
    return {name: value for name, value in given.items() if value is not None}


def trace(
    graph: GraphLike,
    model: Model,
    seeds: Iterable[Node],
    *,
    rng: Rng = None,
    immune: Iterable[Node] = (),
    steps: int | None = None,
) -> dict[Node, tuple[int, Node | None]]:
    """One run of an epidemic: for each node reached, the step and who infected it, in order.

    It is the first run of `simulate` with the same `rng`. Under `LT`, the infector is the node
    whose weight tipped it over.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        model: An `IC`, `SIR` or `LT`.
        seeds: The nodes at which it starts.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        immune: Nodes that are never infected, and so pass nothing on.
        steps: The most steps that an epidemic runs; `None` for any number.

    Examples:
        >>> import netsway as ns
        >>> trace([("a", "b"), ("b", "c")], ns.IC(1), ["a"])
        {'a': (0, None), 'b': (1, 'a'), 'c': (2, 'b')}

    References:
        Kempe, Kleinberg and Tardos (2003).
    """
    graph = as_graph(graph)
    protected = _immune(graph, immune)
    core, each = contagion(graph, model, protected, steps)
    run = Run("trace", graph, {"rng": rng})
    nodes = graph.nodes
    starts = starts_of(graph, seeds, protected)
    cells = run.probe(Cost(each), _core.traced_cascade, core, starts, run.seed)
    after, infectors = cells.reshape(2, -1)
    order = np.argsort(after, kind="stable")[(after == 0).sum() :]
    return {
        nodes[v]: (int(after[v]) - 1, nodes[int(infectors[v])] if after[v] > 1 else None)
        for v in order.tolist()
    }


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
    """Run an epidemic from `seeds` many times.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        model: An `IC`, `SIR` or `LT`.
        seeds: The nodes at which it starts.
        runs: How many epidemics to average over.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save to, and to resume from.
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
        Kempe, Kleinberg and Tardos (2003).
    """
    graph, runs = as_graph(graph), checks.integer("runs", runs)
    protected = _immune(graph, immune)
    core, each = contagion(graph, model, protected, steps)
    n, labels = len(graph), labels_of(graph)
    starts = starts_of(graph, seeds, protected)
    arguments = {"model": model, "seeds": labels.take(starts).all, "runs": runs, "rng": rng}
    arguments |= _limits(graph, protected, steps)
    run = Run("simulate", graph, arguments, threads, progress, executor, checkpoint)
    if each * runs > _WORTH_A_PILOT:  # the outbreak may be far smaller than the graph
        pilot = run.probe(Cost(each), _core.cascades, core, starts, _PILOT_RUNS, 0, 0)
        each = costs.partial_run(each, pilot[0] / (_PILOT_RUNS * n))
    cost = costs.simulation(csr_of(graph), runs, each)
    horizon = n + 4096
    # Slow recovery can outlast any horizon; the same runs are then repeated with a longer one.
    while (cells := run.fold(cost, _core.cascades, core, starts, runs, horizon, run.seed))[2]:
        if (horizon := horizon * 32) > _LONGEST_CURVE + 32 * n:
            raise TooLargeError(
                f"The epidemic lasts more than {horizon // 32:,} steps, too many for a curve. "
                "Raise infection and recovery together, or use outbreak_size."
            )
    reached, by_step = cells[3 : 3 + n], np.trim_zeros(cells[3 + n :], "b")
    chances = Scores(labels, reached / runs, run.params, standard_error(reached, reached, runs))
    curve = np.cumsum(by_step) / runs
    curve.flags.writeable = False
    stderr = float(standard_error(cells[0], cells[1], runs))
    return Simulation(float(cells[0] / runs), stderr, chances, curve, run.params)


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
    """Each node's expected outbreak as the only seed, itself included, with standard errors.

    One draw of live edges serves all nodes, so a run costs about as much as one large cascade.
    With `steps`, each node has runs of its own. An immune node's outbreak is 0.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        model: An `IC`, `SIR` or `LT`.
        runs: How many epidemics to average over.
        only: The nodes to score.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save to, and to resume from.
        immune: Nodes that are never infected, and so pass nothing on.
        steps: The most steps that an epidemic runs; `None` for any number.

    Examples:
        >>> import netsway as ns
        >>> outbreak_size([("a", "b"), ("b", "c")], ns.IC(1)).top(3)
        [('a', 3.0), ('b', 2.0), ('c', 1.0)]

    References:
        Newman (2002).
    """
    graph, runs = as_graph(graph), checks.integer("runs", runs)
    protected = _immune(graph, immune)
    core, each = contagion(graph, model, protected, steps)
    chosen = np.sort(labels_of(graph).positions(only, "only"))
    labels = labels_of(graph) if only is None else labels_of(graph).take(chosen)
    arguments = {
        "model": model,
        "runs": runs,
        "only": None if only is None else labels.all,
        "rng": rng,
        **_limits(graph, protected, steps),
    }
    run = Run("outbreak_size", graph, arguments, threads, progress, executor, checkpoint)
    if steps is None:
        cost = costs.outbreaks(csr_of(graph), runs, each)
        sums = run.fold(cost, _core.outbreaks, core, runs, run.seed).reshape(-1, 2)[chosen]
    else:
        sums = _limited_outbreaks(run, core, each, chosen, runs, len(graph))
    sums[np.isin(chosen, protected)] = 0
    total, squares = sums.T
    return Scores(labels, total / runs, run.params, standard_error(total, squares, runs))


def _limited_outbreaks(
    run: Run, core: _core.Contagion, each: float, starts: Ints, runs: int, n: int
) -> Floats:
    """Each node needs runs of its own, since how far it gets depends on the distances."""
    some = starts[:: 1 + len(starts) // _PILOT_RUNS]
    pilot = run.probe(Cost(each), _core.limited_outbreaks, core, some, 1, 0)
    each = costs.partial_run(each, pilot[::2].sum() / max(len(some) * n, 1))
    cost = Cost(each * runs * len(starts), f"fewer runs, or {arg('only')}", scratch=20 * n)
    return run.fold(cost, _core.limited_outbreaks, core, starts, runs, run.seed).reshape(-1, 2)
