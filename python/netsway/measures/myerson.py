"""The Myerson value of games of paths (Mazalov and Khitraya 2019); see docs/myerson.md.

Below, `worth[m]` is what a path or walk of m edges is worth.
"""

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, degrees, standard_error
from netsway.base.files import PathLike
from netsway.base.memory import require_memory
from netsway.base.messages import arg
from netsway.costs import counting
from netsway.errors import InputError
from netsway.execution import Cost, Executor, Progress, Rng, Run, long_call
from netsway.graph import Graph, GraphLike, as_graph, csr_of, labels_of
from netsway.measures.artefacts import warn_on_ties
from netsway.measures.classical.geodesics import credit_rule, node_credits
from netsway.results import Scores

_ADVISED_SAMPLES = 500  # for a median error of about 2%
_BYTES_PER_LENGTH = 64  # in the arrays that have an entry for each length


@long_call
@warn_on_ties
def myerson(
    graph: GraphLike,
    length: int | None = 3,
    *,
    paths: str = "simple",
    discount: float | None = None,
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
    samples: int | None = None,
    rng: Rng = 0,
) -> Scores:
    """Score each node by its share of the paths that it lies on.

    Each path of `length` edges is worth 1, which its distinct nodes share equally. Weights are
    ignored. In an undirected graph a path counts once, and a walk once in each direction.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        length: The number of edges in the paths that count. `None` counts every length, and needs
            `paths="shortest"`.
        paths: Which paths count: `"simple"` ones, which repeat no node; only the `"shortest"`; or
            all `"walks"`, which may repeat nodes.
        discount: Count the shorter paths too, a path of m edges being worth this to the power m.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save progress to, and to resume from.
        samples: Estimate the scores from this many random paths or walks through each node.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.

    Examples:
        >>> myerson([("a", "b"), ("b", "c")], 1)["b"]
        1.0

    References:
        Mazalov and Khitraya (2019), A modified Myerson value for determining the centrality of
        graph vertices.
    """
    graph = as_graph(graph)
    checks.choice("paths", paths, ("simple", "shortest", "walks"))
    longest = _longest_length(graph, length, paths)
    arguments: dict[str, object] = {"length": length, "paths": paths, "discount": discount}
    arguments |= checks.sampling(samples, rng)
    if samples is not None and paths == "shortest":
        raise InputError(
            "samples is for simple paths and walks. Shortest paths are counted exactly."
        )
    run = Run("myerson", graph, arguments, threads, progress, executor, checkpoint)
    require_memory(run.measure, _BYTES_PER_LENGTH * longest, "a smaller length")
    worth = _worth_by_length(longest, length, discount)

    stderr = None
    if samples is not None:
        shares, stderr = _estimate_shares(run, graph, worth, samples, is_simple=paths == "simple")
    elif paths == "walks":
        shares = _walk_shares(run, graph, worth)
    elif paths == "simple":
        shares = _simple_path_shares(run, graph, worth)
    else:
        shares = _shortest_path_shares(run, graph, worth)
    return Scores(labels_of(graph), shares, run.params, stderr)


def _advice() -> str:
    """What to try if the job is refused. `arg` words it for Python or for the shell."""
    return f"{arg('samples', _ADVISED_SAMPLES)}, a smaller length, or modified_myerson"


def _longest_length(graph: Graph, length: int | None, paths: str) -> int:
    """Check `length`, and return the most edges that need to be looked at."""
    if length is None and paths != "shortest":
        raise InputError(
            f"{arg('length', None)} needs {arg('paths', 'shortest')}; give a number of edges."
        )
    longest = checks.limit("length", length)
    if paths == "walks":
        return longest
    return min(longest, len(graph))  # only a walk can have more edges than the graph has nodes


def _worth_by_length(longest: int, length: int | None, discount: float | None) -> Floats:
    edge_counts = np.arange(longest + 1)
    if discount is not None:
        worth: Floats = np.power(checks.number("discount", discount, 0, 1), edge_counts)
    elif length is None:
        worth = np.ones(longest + 1)
    else:
        worth = np.where(edge_counts == length, 1.0, 0.0)
    worth[0] = 0  # a single node is no path
    return worth


def _share_per_node(graph: Graph, worth: Floats) -> Floats:
    """By length, what each node of a path gets when a kernel finds that path."""
    node_counts = np.arange(1, len(worth) + 1)
    times_found = 1 if graph.directed else 2  # an undirected path is found from both its ends
    return worth / (node_counts * times_found)


def _walk_shares(run: Run, graph: Graph, worth: Floats) -> Floats:
    csr = csr_of(graph)
    from_one_edge_on = worth[1:]
    cost = counting.listed_walks(csr, len(from_one_edge_on), _advice())
    return run.fold(cost, _core.walk_shares, csr, from_one_edge_on)


def _shortest_path_shares(run: Run, graph: Graph, worth: Floats) -> Floats:
    rule = credit_rule(_share_per_node(graph, worth), counts=True, ends=True)
    sources = np.arange(len(graph))
    shares = node_credits(run, csr_of(graph), rule, sources, has_lengths=False).sums
    if not np.isfinite(shares).all():
        raise InputError(
            "The number of shortest paths is beyond the range of floats; give a smaller length."
        )
    return shares


def _simple_path_shares(run: Run, graph: Graph, worth: Floats) -> Floats:
    """Count the simple paths of each length through each node, and add up its shares of them.

    The kernel counts the paths that hold a node in their first half. Those that hold it in their
    second half are the same count on the reversed graph.
    """
    csr = csr_of(graph)
    share_per_node = _share_per_node(graph, worth)
    lengths = np.flatnonzero(share_per_node).tolist()
    shares = np.zeros(csr.n)
    if not lengths:
        return shares

    path_counts = _core.estimate_path_counts(csr, max(lengths[-1] - 1, 1))
    costs = {}
    for length in lengths:
        if length > 1:
            costs[length] = counting.simple_paths(csr, path_counts, length, _advice())
    work = sum(cost.work for cost in costs.values())
    if graph.directed:
        work *= 2
    run.require(Cost(work, _advice()))

    def count_first_halves(edges: _core.Csr, length: int) -> Floats:
        if length == 1:
            return degrees(edges).astype(float)
        return run.fold(costs[length], _core.first_half_counts, edges, length)

    reversed_csr = csr.reversed() if graph.directed else None
    for length in lengths:
        first_halves = count_first_halves(csr, length)
        if reversed_csr is None:
            second_halves = first_halves
        else:
            second_halves = count_first_halves(reversed_csr, length)
        counts = first_halves + second_halves
        if not counts.any():  # then there are no longer paths either
            break
        shares += share_per_node[length] * counts
    return shares


def _estimate_shares(
    run: Run, graph: Graph, worth: Floats, samples: int, *, is_simple: bool
) -> tuple[Floats, Floats]:
    """Each node's share and its standard error, from random paths or walks through it."""
    csr = csr_of(graph)
    cost = counting.descents(csr, np.flatnonzero(worth).tolist(), samples)
    cells = run.fold(cost, _core.sampled_shares, csr, worth, is_simple, samples, run.seed)
    total, squares, unit = cells.reshape(csr.n, 3).T  # a node's draws are in a unit of its own
    if is_simple and not graph.directed:
        unit = unit / 2  # an undirected path can be drawn in both directions

    # Where few draws are simple paths, or none, the error is at least what one more would add.
    one_more_draw = 1 / len(worth) / samples
    error = np.hypot(standard_error(total, squares, samples), one_more_draw)
    with np.errstate(all="ignore"):  # Scores reports an overflow
        return unit * total / samples, unit * error
