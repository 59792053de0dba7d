"""How well a ranking agrees with the nodes' sizes and with a few familiar measures, its peers."""

from typing import NamedTuple

from netsway.base.doubts import collected_doubts
from netsway.comparison.agreement import correlations, is_constant
from netsway.comparison.entrants import scores_if_suited
from netsway.graph import labels_of
from netsway.reporting.study import Study
from netsway.results import Scores
from netsway.running import bind

_PEER_MEANINGS = {
    "pagerank": "How often a random walk over the links comes by",
    "eigenvector": "Links to others that are themselves well linked",
    "harmonic": "How few steps away the others are",
    "betweenness": "How many shortest routes pass through",
}


class _Peer(NamedTuple):
    title: str
    meaning: str
    scores: Scores


class _Agreement(NamedTuple):
    """A row of the page's table. `tau` is Kendall's, and `leader` is the peer's own."""

    title: str
    meaning: str
    tau: float
    leader: str


def agreement_with_peers(study: Study) -> list[_Agreement]:
    """A row for each peer. Where all nodes tie there is no ranking, and so no row."""
    if study.is_all_tied:
        return []
    rows = []
    for peer in _score_peers(study):
        if is_constant(peer.scores):
            continue
        tau = correlations(study.scores, peer.scores)[0]
        leader, _ = peer.scores.top(1)[0]
        rows.append(_Agreement(peer.title, peer.meaning, round(tau, 2), str(leader)))
    return rows


def _score_peers(study: Study) -> list[_Peer]:
    """The sizes, and each familiar measure that suits the graph, in the study's direction."""
    sizes = Scores(labels_of(study.graph), study.size, {})
    peers = [_Peer("size", f"Of each {study.terms.one}, {study.size_meaning}", sizes)]
    direction = "in" if study.faces_in else "out"
    options = {"direction": direction, "threads": study.options.get("threads"), "progress": False}
    with collected_doubts():  # the peers' doubts are not about the measure that was asked for
        for name, meaning in _PEER_MEANINGS.items():
            if name == study.measure.name:
                continue
            scores = scores_if_suited(study.graph, name, options)
            if isinstance(scores, Scores):  # otherwise it is the reason why there are none
                peers.append(_Peer(bind(name, {}).title, meaning, scores))
    return peers
