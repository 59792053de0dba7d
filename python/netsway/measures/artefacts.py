"""Warnings of results that follow the formula and yet mislead; see docs/supply.md."""

from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np

from netsway.base.arrays import Floats
from netsway.base.display import amount_text
from netsway.base.doubts import Doubt, warn
from netsway.base.messages import arg, counted, listed, percent
from netsway.graph import Graph, as_graph, csr_of
from netsway.graph.access import (
    has_left_out,
    has_production,
    in_strengths,
    is_hypothetical,
    is_weighted,
    left_out_of,
    once_per_graph,
    out_strengths,
)
from netsway.graph.supply import IMPLIED, balance_of
from netsway.results import Scores

Ranking = TypeVar("Ranking", bound=Callable[..., Scores])

ARTEFACT = "This result may be an artefact"

_TINY_IMPORTS = 0.1  # of a node's exports; Russia's imports of fuel are 0.008 of its exports
_MUCH_OF_THE_FLOWS = 0.1  # it is 0.43 for fuels, and 0 for total trade, flights and bank claims
_MUCH_OF_ITS_IMPORTS = 0.25
_FEWEST_TO_RANK = 12  # nodes; in smaller graphs, ties are plain to see
_NEARLY_ALL = 0.9
_TIE = 1e-12


@once_per_graph
def tipped_producers(graph: Graph) -> tuple[float, int]:
    """The share of all flows that come from nodes with tiny imports, and the largest such node.

    The share is 0 where it is too small to matter, or has no meaning.
    """
    if not (graph.directed and is_weighted(graph)) or has_production(graph):
        return 0.0, 0
    sent = out_strengths(graph)
    received = in_strengths(graph)
    at_stake = sent * ((received > 0) & (received < _TINY_IMPORTS * sent))
    share = float(at_stake.sum() / sent.sum())
    return (share if share >= _MUCH_OF_THE_FLOWS else 0.0), int(at_stake.argmax())


def warn_of_supply(graph: Graph) -> None:
    """For a measure in which nodes give way at a quota."""
    if has_production(graph):
        warn_of_excess(graph, "Its quota is a share of that smaller supply.")
    elif not _warn_of_tipped_producers(graph):
        _warn_of_lost_imports(graph)


def _warn_of_tipped_producers(graph: Graph) -> bool:
    share, largest = tipped_producers(graph)
    if share:
        ratio = in_strengths(graph)[largest] / out_strengths(graph)[largest]
        warn(
            f"{ARTEFACT}: {percent(share)} of all flows come from nodes that "
            f"receive very little. What {graph.nodes[largest]!r} receives is {percent(ratio)} of "
            "what it sends, yet whoever supplies that counts as tipping it, and inherits its sway. "
            f"For goods, count what nodes make themselves with {arg('production', IMPLIED)}; for "
            f"loans, give a {arg('threshold')} such as capital.",
            "tipped producers",
        )
    return bool(share)


def _warn_of_lost_imports(graph: Graph) -> None:
    if not (has_left_out(graph) and is_weighted(graph)):
        return
    lost = left_out_of(graph).received
    kept = in_strengths(graph)
    shares = np.divide(lost, lost + kept, out=np.zeros(len(lost)), where=kept > 0)
    affected = shares >= _MUCH_OF_ITS_IMPORTS
    if affected.any():
        worst = int((lost * affected).argmax())
        count = int(affected.sum()) - 1
        others = f", and {counted(count, 'other node')} over a quarter" if count else ""
        warn(
            f"{graph.nodes[worst]!r} lost {percent(shares[worst])} of its imports with the nodes "
            f"or edges that were left out{others}. The suppliers that remain thus look more "
            f"powerful than they are. With {arg('production', IMPLIED)} those imports still count.",
            "lost imports",
        )


def warn_of_excess(graph: Graph, consequence: str) -> None:
    """Of a production that was given, and is too small for a node's exports."""
    if is_hypothetical(graph):
        return
    balance = balance_of(graph)
    excess = balance.excess
    if not excess.any():
        return
    worst, *others = np.argsort(-excess, kind="stable")[: np.count_nonzero(excess)].tolist()
    likewise = ""
    if others:
        likewise = (
            f" So do {listed((graph.nodes[v] for v in others), 3)}; the excess is "
            f"{amount_text(excess.sum())} in all, {percent(excess.sum() / balance.sent.sum())} of "
            "the flows."
        )
    warn(
        f"The production of {graph.nodes[worst]!r} is too small: it sends "
        f"{amount_text(balance.sent[worst])}, which is {amount_text(excess[worst])} more than it "
        f"makes and receives.{likewise} {consequence} Check that {arg('production')} is in the "
        f"unit of the weights, or use {arg('production', IMPLIED)}.",
        "production too small",
    )


def warn_of_zeros(scores: Scores, graph: Graph, sizes: Floats) -> None:
    """For a measure that adds up sway over nodes of these sizes."""
    params = scores.params
    values = scores.to_numpy()
    if np.count_nonzero(values) or not graph.edge_count:
        _warn_of_few_with_sway(values, graph, params)
        warn_of_ties(scores, graph)
        return
    if params.get("direction") != "in" and not sizes[in_strengths(graph) > 0].any():
        cause = _why_none_counts(params)
    elif params.get("threshold") is not None:
        cause = f". Is {arg('threshold')} in the unit of the weights?"
    elif has_production(graph):
        cause = (
            ": no node that counts imports enough of its supply for its suppliers to reach the "
            f"quota. Try a lower {arg('quota')}."
        )
    elif params.get("max_group") is not None:
        cause = f": no group that is small enough reaches the quota. Raise {arg('max_group')}."
    else:
        return
    warn(f"Every {params['measure']} is 0{cause}", "all zeros")


def _why_none_counts(params: Mapping[str, Any]) -> str:
    if params.get("over") is not None:
        return f", since the nodes that {arg('over')} names receive nothing. Name others."
    if params.get("size") is not None:
        return f", since every node that receives has a {arg('size')} of 0. Give them one."
    return (
        ", since sway over a node counts by what that node sends, and those that receive send "
        f"nothing. Weigh them by {arg('size', 'in_strength')}, or alike with {arg('size', 1)}."
    )


def _warn_of_few_with_sway(values: Floats, graph: Graph, params: Mapping[str, Any]) -> None:
    """A threshold in the wrong unit leaves a few scores, and the rest tie at 0."""
    if params.get("threshold") is None or params.get("over") is not None or not is_weighted(graph):
        return
    is_in = params.get("direction") == "in"
    candidates = values[(in_strengths if is_in else out_strengths)(graph) > 0]
    zeros = int((candidates == 0).sum())
    if len(candidates) >= _FEWEST_TO_RANK and zeros >= _NEARLY_ALL * len(candidates):
        warn(
            f"{zeros:,} of the {len(candidates):,} nodes that could have a score by "
            f"{params['measure']} tie at 0. Is {arg('threshold')} in the unit of the weights? A "
            "lower one tells more nodes apart.",
            "all zeros",
        )


def warn_of_ties(scores: Scores, graph: Graph) -> None:
    """As when betweenness counts hops in a trade network where all trade with all."""
    if len(scores) < _FEWEST_TO_RANK or csr_of(graph).uniform():
        return
    if scores.params.get("weighted"):  # a node's strength is a plain fact
        return
    values = scores.to_numpy()
    best = values.max()
    first = int((values >= best - _TIE * abs(best)).sum())
    if 2 * first > len(values):
        params = scores.params
        warn(
            f"{ARTEFACT}: {first:,} of the {len(values):,} nodes tie for first place by "
            f"{params['measure']}, at {best:.4g}, so it hardly ranks them. "
            + _remedy_for_ties(params),
            "ties",
        )


def _remedy_for_ties(params: Mapping[str, Any]) -> str:
    if params.get("distance", "") is None:
        return f"It ignores the weights; count them with {arg('distance', 'inverse')}."
    if params.get("weighted") is False:
        return f"It ignores the weights; count them with {arg('weighted', True)}."
    if "quota" in params:
        return f"Try another {arg('quota')} or {arg('threshold')}."
    if "capital" in params:
        return f"Is {arg('capital')} in the unit of the weights?"
    return f"Leave out light edges with {arg('min_weight')}, or choose a measure that uses weights."


def checked_for_ties(measure: Ranking) -> Ranking:
    """Has a measure, whose first argument is the graph, warn when most nodes share first place."""

    @wraps(measure)
    def checked(graph: Any, *args: Any, **kwargs: Any) -> Scores:
        graph = as_graph(graph)
        scores = measure(graph, *args, **kwargs)
        warn_of_ties(scores, graph)
        return scores

    return cast(Ranking, checked)


def is_about_artefact(doubt: Doubt) -> bool:
    """Whether it puts the ranking itself in doubt, and not just some of the data."""
    return ARTEFACT in doubt.text or doubt.topic in ("all zeros", "lost imports")
