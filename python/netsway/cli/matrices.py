"""The commands on an influence matrix. Each one's docstring is its help."""

import sys
from collections.abc import Callable

from netsway import checks
from netsway.cli import pictures
from netsway.cli.session import Session
from netsway.communities import centralities, divisions, leaders_among, parents
from netsway.display import Grid
from netsway.errors import arg, counted
from netsway.graph import labels_of
from netsway.measures import registry
from netsway.measures.lric.paths import direct_influence
from netsway.measures.mba import attraction
from netsway.results import Influence

MATRICES: dict[str, Callable[..., Influence]] = {
    "direct": direct_influence,
    "attraction": attraction,
    **{
        name.removesuffix("_centrality"): x.matrix
        for name, x in registry.MEASURES.items()
        if x.matrix
    },
}

_LEADERS, _DIVISIONS_DRAWN = 3, 5


def _influence(session: Session, *also: str) -> Influence:
    name = session.args.measure.removesuffix("_influence").removesuffix("_centrality")
    checks.choice("measure", name, MATRICES)
    function = MATRICES[name]
    options = registry.supported_arguments(function, session.options(function, also=also))
    influence = function(session.graph, **options, **session.running(function))
    session.note_sampling(name, influence)
    return influence


def matrix(session: Session) -> None:
    """Give each node's influence on each other; rows influence columns."""
    influence = _influence(session)
    session.emit_matrix(influence)
    pictures.draw(
        session,
        heatmap=lambda plot: plot.heatmap(influence),
        network=pictures.network(session, influence),
    )


def communities(session: Session) -> None:
    """Find the ways in which the network divides in two."""
    influence = _influence(session, "rng")
    search = {"restarts": session.args.restarts, "rng": getattr(session.args, "rng", 0)}
    found = divisions(influence, **search, **session.locally)
    advice = (
        "" if found else f" Weaker influence, as with a lower {arg('node_weight')}, may show some."
    )
    session.note(f"Found {counted(len(found), 'division')}.{advice}")
    holder, central = parents(found), centralities(influence)
    leaders = ["; ".join(str(v) for v, _ in leaders_among(central, x, _LEADERS)) for x in found]
    position = labels_of(session.graph).index.__getitem__

    def grid(most_names: int) -> Grid:
        rows = []
        for k, division in enumerate(found):
            side = list(map(str, sorted(division.inside, key=position)))
            names = "; ".join(side[:most_names] + ["..."] * (len(side) > most_names))
            rows.append(
                (
                    k + 1,
                    division.score,
                    len(side),
                    holder[k] + 1 if k in holder else "",
                    names,
                    leaders[k],
                )
            )
        return Grid(["division", "score", "size", "within", "smaller side", "leaders"], rows)

    shown = grid(8 if sys.stdout.isatty() else 30)
    session.emit(lambda: grid(len(session.graph)), influence.params | search, shown.first)
    top = session.args.top
    pictures.draw(
        session,
        network=pictures.network(
            session, scores=central, division=found[: top or _DIVISIONS_DRAWN]
        ),
        membership=lambda plot: plot.membership(found, top or 20),
        nesting=lambda plot: plot.nesting(found, top or 20),
    )
