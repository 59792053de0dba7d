"""Warnings of results that follow the formula and yet mislead; see docs/supply.md."""

from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, NamedTuple, TypeVar, cast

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

Measure = TypeVar("Measure", bound=Callable[..., Scores])

ARTEFACT = "This result may be an artefact"

_ALL_ZEROS = "all zeros"  # the topic of a warning
_LOST_IMPORTS = "lost imports"  # likewise

_TINY_IMPORTS = 0.1  # of a node's exports
_MUCH_OF_THE_FLOWS = 0.1
_MUCH_OF_ITS_IMPORTS = 0.25
_FEWEST_TO_RANK = 12  # nodes; in smaller graphs, ties are plain to see
_NEARLY_ALL = 0.9
_TIE = 1e-12  # scores that differ by a smaller share are equal


class TippedProducers(NamedTuple):
    """The nodes that send much but receive very little, so that a tiny supplier can tip them."""

    share: float  # of all flows, that they send; 0 if it is too small to matter, or has no meaning
    largest: int  # the position of the one that sends most


@once_per_graph
def tipped_producers(graph: Graph) -> TippedProducers:
    """Find the producers whose imports are mistaken for their whole supply.

    Russia's imports of fuel are 0.8% of its exports, yet whoever supplies half of them "tips"
    Russia. Such nodes send 43% of all fuels, but none of the flows in total trade, flights or bank
    claims.
    """
    if not graph.directed or not is_weighted(graph) or has_production(graph):
        return TippedProducers(0.0, 0)
    sent = out_strengths(graph)
    received = in_strengths(graph)
    has_tiny_imports = (received > 0) & (received < _TINY_IMPORTS * sent)
    at_stake = np.where(has_tiny_imports, sent, 0)
    share = float(at_stake.sum() / sent.sum())
    largest = int(at_stake.argmax())
    if share >= _MUCH_OF_THE_FLOWS:
        return TippedProducers(share, largest)
    return TippedProducers(0.0, largest)


def warn_of_supply(graph: Graph) -> None:
    """Warn if the graph understates the supply that a quota is a share of."""
    if has_production(graph):
        warn_of_excess(graph, "Its quota is a share of that smaller supply.")
    elif tipped_producers(graph).share > 0:
        _warn_of_tipped_producers(graph)
    else:
        _warn_of_lost_imports(graph)


def _warn_of_tipped_producers(graph: Graph) -> None:
    share, largest = tipped_producers(graph)
    ratio = in_strengths(graph)[largest] / out_strengths(graph)[largest]
    warn(
        f"{ARTEFACT}: {percent(share)} of all flows come from nodes that "
        f"receive very little. What {graph.nodes[largest]!r} receives is {percent(ratio)} of "
        "what it sends, yet whoever supplies that counts as tipping it, and inherits its sway. "
        f"For goods, count what nodes make themselves with {arg('production', IMPLIED)}; for "
        f"loans, give a {arg('threshold')} such as capital.",
        "tipped producers",
    )


def _warn_of_lost_imports(graph: Graph) -> None:
    """Warn if much of a node's imports came from nodes or edges that were left out.

    If a country's main supplier of gas is dropped, its second seems to supply nearly everything.
    """
    if not has_left_out(graph) or not is_weighted(graph):
        return
    lost = left_out_of(graph).received
    kept = in_strengths(graph)
    shares = np.divide(lost, lost + kept, out=np.zeros(len(lost)), where=kept > 0)
    is_affected = shares >= _MUCH_OF_ITS_IMPORTS
    if not is_affected.any():
        return
    worst = int(np.where(is_affected, lost, 0).argmax())
    other_count = int(np.count_nonzero(is_affected)) - 1
    others = ""
    if other_count:
        others = f", and {counted(other_count, 'other node')} over a quarter"
    warn(
        f"{graph.nodes[worst]!r} lost {percent(shares[worst])} of its imports with the nodes "
        f"or edges that were left out{others}. The suppliers that remain thus look more "
        f"powerful than they are. With {arg('production', IMPLIED)} those imports still count.",
        _LOST_IMPORTS,
    )


def warn_of_excess(graph: Graph, consequence: str) -> None:
    """Warn if a node sends more than it makes and receives, as when production has another unit.

    `consequence` is a sentence on what the caller does about it.
    """
    if is_hypothetical(graph):
        return
    balance = balance_of(graph)
    excess = balance.excess
    if not excess.any():
        return
    largest_first = np.argsort(-excess, kind="stable")
    worst, *others = largest_first[: np.count_nonzero(excess)].tolist()
    likewise = ""
    if others:
        names = listed([graph.nodes[v] for v in others], 3)
        share = excess.sum() / balance.sent.sum()
        likewise = (
            f" So do {names}; the excess is {amount_text(excess.sum())} in all, "
            f"{percent(share)} of the flows."
        )
    warn(
        f"The production of {graph.nodes[worst]!r} is too small: it sends "
        f"{amount_text(balance.sent[worst])}, which is {amount_text(excess[worst])} more than it "
        f"makes and receives.{likewise} {consequence} Check that {arg('production')} is in the "
        f"unit of the weights, or use {arg('production', IMPLIED)}.",
        "production too small",
    )


def warn_of_zeros(scores: Scores, graph: Graph, sizes: Floats) -> None:
    """Warn if LRIC or a like measure is 0 for all or nearly all nodes, or if most tie for first.

    `sizes` says how much influence on each node counted.
    """
    params = scores.params
    values = scores.to_numpy()
    if values.any() or graph.edge_count == 0:
        _warn_of_few_with_sway(values, graph, params)
        warn_of_ties(scores, graph)
        return
    cause = _why_all_are_zero(graph, params, sizes)
    if cause is not None:
        warn(f"Every {params['measure']} is 0{cause}", _ALL_ZEROS)


def _why_all_are_zero(graph: Graph, params: Mapping[str, Any], sizes: Floats) -> str | None:
    """The likely cause, as the end of the warning; None if no argument is to blame."""
    sizes_of_receivers = sizes[in_strengths(graph) > 0]
    if params.get("direction") != "in" and not sizes_of_receivers.any():
        return _why_no_receiver_counts(params)
    if params.get("threshold") is not None:
        return f". Is {arg('threshold')} in the unit of the weights?"
    if has_production(graph):
        return (
            ": no node that counts imports enough of its supply for its suppliers to reach the "
            f"quota. Try a lower {arg('quota')}."
        )
    if params.get("max_group") is not None:
        return f": no group that is small enough reaches the quota. Raise {arg('max_group')}."
    return None


def _why_no_receiver_counts(params: Mapping[str, Any]) -> str:
    if params.get("over") is not None:
        return f", since the nodes that {arg('over')} names receive nothing. Name others."
    if params.get("size") is not None:
        return f", since every node that receives has a {arg('size')} of 0. Give them one."
    return (
        ", since sway over a node counts by what that node sends, and those that receive send "
        f"nothing. Weigh them by {arg('size', 'in_strength')}, or alike with {arg('size', 1)}."
    )


def _warn_of_few_with_sway(values: Floats, graph: Graph, params: Mapping[str, Any]) -> None:
    """Warn if nearly all nodes score 0, as when a threshold is in euros and weights in millions."""
    if params.get("threshold") is None or params.get("over") is not None or not is_weighted(graph):
        return
    if params.get("direction") == "in":
        could_score = in_strengths(graph) > 0
    else:
        could_score = out_strengths(graph) > 0
    candidates = values[could_score]
    zeros = int(np.count_nonzero(candidates == 0))
    if len(candidates) >= _FEWEST_TO_RANK and zeros >= _NEARLY_ALL * len(candidates):
        warn(
            f"{zeros:,} of the {len(candidates):,} nodes that could have a score by "
            f"{params['measure']} tie at 0. Is {arg('threshold')} in the unit of the weights? A "
            "lower one tells more nodes apart.",
            _ALL_ZEROS,
        )


def warn_of_ties(scores: Scores, graph: Graph) -> None:
    """Warn if most nodes tie for first place, though the edges differ in weight.

    That happens when betweenness counts hops in a trade network in which all trade with all.
    """
    if len(scores) < _FEWEST_TO_RANK or csr_of(graph).uniform():
        return
    params = scores.params
    if params.get("weighted"):  # a weighted degree is a plain fact, even where it ties
        return
    values = scores.to_numpy()
    best = values.max()
    tied = int(np.count_nonzero(values >= best - _TIE * abs(best)))
    if 2 * tied > len(values):
        warn(
            f"{ARTEFACT}: {tied:,} of the {len(values):,} nodes tie for first place by "
            f"{params['measure']}, at {best:.4g}, so it hardly ranks them. "
            + _remedy_for_ties(params),
            "ties",
        )


def _remedy_for_ties(params: Mapping[str, Any]) -> str:
    """Advice that names an argument which the measure has."""
    if "distance" in params and params["distance"] is None:
        return f"It ignores the weights; count them with {arg('distance', 'inverse')}."
    if params.get("weighted") is False:
        return f"It ignores the weights; count them with {arg('weighted', True)}."
    if "quota" in params:
        return f"Try another {arg('quota')} or {arg('threshold')}."
    if "capital" in params:
        return f"Is {arg('capital')} in the unit of the weights?"
    return f"Leave out light edges with {arg('min_weight')}, or choose a measure that uses weights."


def warn_on_ties(measure: Measure) -> Measure:
    """Make a measure warn when most nodes share first place. Its first argument is the graph."""

    @wraps(measure)
    def measure_and_check(graph: Any, *args: Any, **kwargs: Any) -> Scores:
        graph = as_graph(graph)
        scores = measure(graph, *args, **kwargs)
        warn_of_ties(scores, graph)
        return scores

    return cast(Measure, measure_and_check)


def is_about_artefact(doubt: Doubt) -> bool:
    """Whether the warning puts the ranking itself in doubt, and not just some of the data."""
    return ARTEFACT in doubt.text or doubt.topic in (_ALL_ZEROS, _LOST_IMPORTS)
