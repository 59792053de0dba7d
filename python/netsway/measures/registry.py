"""The one list of measures. No other module tells measures apart by their names."""

import inspect
import typing
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, Literal, TypeAlias

from netsway.base import checks
from netsway.base.messages import arg
from netsway.errors import InputError
from netsway.graph import Graph, PerNode, csr_of
from netsway.graph.per_node import attribute
from netsway.measures import dkin, mba, myerson, walk_counts
from netsway.measures.baselines import neighbourhoods, peeling, walks
from netsway.measures.classical import betweenness, currents, degree, flow, nearness, spectral
from netsway.measures.lric import direct, groups, interdependence, paths, simulation
from netsway.measures.shocks import debtrank
from netsway.measures.spreading import measures as spreading
from netsway.results import Influence

Family: TypeAlias = Literal["tipping", "spreading", "debt", "plain"]
"""What a measure's influences mean. A plain one has none."""


@dataclass(frozen=True)
class Measure:
    """A function that scores nodes, and what the rest of the package must know about it.

    Attributes:
        function: Takes a graph first, and returns `Scores`.
        question: What it answers, for `netsway measures`.
        fixed: Arguments that its name settles, as `out_degree` settles `direction`.
        matrix: Gives the influence of each node on each other, from which the scores come.
        needs: `"directed"`, `"weighted"` or both, if on other graphs it only repeats a measure.
        of_sway: False if it scores being swayed.
        title: For readers, if its name will not do.
        family: What its influences mean.
        discount: The argument whose default is set by the graph's spectral radius.
        shares: Arguments that must sum to 1.
        of_attributes: Arguments that default to the node attribute of the same name.
        weights_by: Whether it uses the weights of edges; or the argument that decides that.
        rate: The argument that stands for the chance of infection.
        of_edges: Whether it scores edges instead of nodes.
    """

    function: Callable[..., Any]
    question: str = ""
    fixed: Mapping[str, Any] = field(default_factory=dict)
    matrix: Callable[..., Influence] | None = None
    needs: tuple[str, ...] = ()
    of_sway: bool = True
    title: str = ""
    family: Family = "plain"
    discount: str = ""
    shares: tuple[str, ...] = ()
    of_attributes: tuple[str, ...] = ()
    weights_by: bool | str = True
    rate: str = ""
    of_edges: bool = False

    def __getstate__(self) -> dict[str, Any]:
        """Pickle only the fields. The cached parameters hold annotations, which do not pickle."""
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @cached_property
    def parameters(self) -> dict[str, inspect.Parameter]:
        """The function's parameters except the first, which is the graph."""
        every = list(inspect.signature(self.function).parameters.items())
        return dict(every[1:])

    @cached_property
    def takes_anything(self) -> bool:
        """Whether it has `**keywords`, as a user's own function may."""
        kinds = [parameter.kind for parameter in self.parameters.values()]
        return inspect.Parameter.VAR_KEYWORD in kinds

    def takes(self, argument: str) -> bool:
        """Whether the caller may choose it."""
        return argument in self.parameters and argument not in self.fixed

    def is_per_node(self, argument: str) -> bool:
        return argument in self.parameters and is_per_node(self.parameters[argument])

    def unsuited(self, graph: Graph) -> str | None:
        """Why a comparison on this graph leaves it out by default; None if it does not."""
        graph_is = {"directed": graph.directed, "weighted": not csr_of(graph).uniform()}
        for need in self.needs:
            if not graph_is[need]:
                return f"it adds nothing unless the graph is {need}"
        if not self.of_sway:
            return "it scores being swayed, not swaying"
        return None

    def attribute_defaults(self, graph: Graph, given: Mapping[str, Any]) -> dict[str, str]:
        """Name an attribute for each of `of_attributes` that was not given: `capital="capital"`."""
        wanted = [name for name in self.of_attributes if name not in given]
        for name in wanted:
            if attribute(graph, name) is None:
                raise InputError(
                    f"{self.function.__name__} needs each node's {name}; give it with {arg(name)}."
                )
        return {name: name for name in wanted}


def is_per_node(parameter: inspect.Parameter) -> bool:
    """Whether it is annotated as `PerNode`, alone or in a union."""
    kinds = typing.get_args(parameter.annotation)
    return all(kind in kinds for kind in typing.get_args(PerNode))


def supported_arguments(function: Callable[..., Any], options: Mapping[str, Any]) -> dict[str, Any]:
    """Those of `options` that the function takes."""
    names = inspect.signature(function).parameters
    return {name: value for name, value in options.items() if name in names}


def _degree(direction: str, question: str, *, weighted: bool = False) -> Measure:
    """A name for `degree` with its arguments fixed."""
    needs: tuple[str, ...] = ()
    if direction != "total":
        needs += ("directed",)
    if weighted:
        needs += ("weighted",)
    fixed = {"direction": direction, "weighted": weighted}
    return Measure(degree.degree, question, fixed, needs=needs, weights_by="weighted")


MEASURES = {
    "lric": Measure(
        paths.lric,
        "Who can tip others over, through chains of any kind?",
        matrix=paths.lric_influence,
        title="LRIC",
        family="tipping",
    ),
    "sric": Measure(
        groups.sric,
        "Who is most often pivotal for its neighbours?",
        matrix=groups.sric_influence,
        title="SRIC",
        family="tipping",
    ),
    "lric_sim": Measure(
        simulation.lric_sim,
        "Whose fall is needed for a cascade?",
        matrix=simulation.lric_sim_influence,
        title="LRIC by simulation",
        family="tipping",
    ),
    "interdependence": Measure(
        interdependence.interdependence,
        "Who holds sway as a seller or as a buyer?",
        needs=("directed",),
    ),
    "debtrank": Measure(
        debtrank.debtrank,
        "Whose failure would cost the others most capital?",
        title="DebtRank",
        family="debt",
        of_attributes=("capital",),
    ),
    "bundle_index": Measure(
        groups.bundle_index, "By how many groups can a node be swayed?", of_sway=False
    ),
    "pivotal_index": Measure(
        groups.pivotal_index, "On how many pivotal partners does a node hang?", of_sway=False
    ),
    "spreading_centrality": Measure(
        spreading.spreading_centrality,
        "Who reaches most others in a given time?",
        matrix=spreading.spreading_influence,
        family="spreading",
        weights_by="link_weight",
    ),
    "spreading_betweenness": Measure(
        spreading.spreading_betweenness,
        "Without whom is most spreading lost?",
        weights_by="link_weight",
    ),
    "myerson": Measure(
        myerson.myerson, "Who takes part in most paths of a given length?", weights_by=False
    ),
    "modified_myerson": Measure(
        walk_counts.modified_myerson,
        "Who occurs most in walks of a given length?",
        weights_by=False,
    ),
    "mba": Measure(
        mba.mba, "Who is most attracted by all the others?", title="MBA", weights_by=False
    ),
    "support_rate": Measure(
        mba.support_rate, "Whom do most others attract above its average?", weights_by=False
    ),
    "contraction": Measure(
        mba.contraction,
        "Whose merger with its neighbours tightens the network most?",
        weights_by=False,
    ),
    "dkin": Measure(
        dkin.dkin,
        "Who is well linked, deep in the core, and near the deep?",
        title="DKIN",
        shares=("alpha", "beta", "gamma"),
        weights_by=False,
    ),
    "core_number": Measure(dkin.core_number, "Who lies deepest in the core?", weights_by=False),
    "h_index": Measure(dkin.h_index, "Who has many well-linked neighbours?", weights_by=False),
    "gravity": Measure(
        neighbourhoods.gravity, "Who is deep in the core, and near many that are?", weights_by=False
    ),
    "neighbourhood_coreness": Measure(
        neighbourhoods.neighbourhood_coreness, "Whose neighbours lie deepest?", weights_by=False
    ),
    "mixed_degree": Measure(
        peeling.mixed_degree, "Who lies deepest, if outer links still count?", weights_by=False
    ),
    "semi_local": Measure(
        neighbourhoods.semi_local, "Who has most others within four steps?", weights_by=False
    ),
    "cluster_rank": Measure(
        neighbourhoods.cluster_rank,
        "Whose well-linked neighbours do not know each other?",
        weights_by=False,
    ),
    "collective_influence": Measure(
        neighbourhoods.collective_influence,
        "Whose removal would break the network up most?",
        weights_by=False,
    ),
    "leader_rank": Measure(walks.leader_rank, "Whom do the followed follow?", weights_by=False),
    "vote_rank": Measure(
        peeling.vote_rank, "Who would be elected to cover the network?", weights_by=False
    ),
    "non_backtracking": Measure(
        walks.non_backtracking, "Who is central, without a hub's echo of itself?", weights_by=False
    ),
    "dynamics_sensitive": Measure(
        neighbourhoods.dynamics_sensitive,
        "Who would infect most in the first steps?",
        rate="infection",
        weights_by=False,
    ),
    "beta_current_flow": Measure(
        walks.beta_current_flow, "Through whom does most of a leaking current pass?"
    ),
    "degree": Measure(degree.degree, "Who has most edges?", weights_by="weighted"),
    "out_degree": _degree("out", "Who has most edges out?"),
    "in_degree": _degree("in", "Who has most edges in?"),
    "degree_difference": _degree("difference", "Who has more edges out than in?"),
    "strength": _degree("total", "Who has most weight, in and out?", weighted=True),
    "out_strength": _degree("out", "Who sends most weight?", weighted=True),
    "in_strength": _degree("in", "Who receives most weight?", weighted=True),
    "strength_difference": _degree("difference", "Who sends more than it receives?", weighted=True),
    "eigenvector": Measure(spectral.eigenvector, "Who sways those who sway?"),
    "katz": Measure(
        spectral.katz,
        "From whom do most walks start, short ones counting most?",
        title="Katz centrality",
        discount="alpha",
    ),
    "bonacich": Measure(
        spectral.bonacich,
        "Who sways the strong, or with a negative beta the weak?",
        discount="beta",
    ),
    "pagerank": Measure(spectral.pagerank, "Where does a random walk end up?", title="PageRank"),
    "closeness": Measure(
        nearness.closeness, "Who is nearest to the others on average?", weights_by="distance"
    ),
    "harmonic": Measure(nearness.harmonic, "Who has most others nearby?", weights_by="distance"),
    "betweenness": Measure(
        betweenness.betweenness, "Who lies on most shortest paths?", weights_by="distance"
    ),
    "flow_betweenness": Measure(flow.flow_betweenness, "Without whom is most capacity lost?"),
    "random_walk_betweenness": Measure(
        currents.random_walk_betweenness, "Through whom does most current pass?"
    ),
}


def _matrices() -> dict[str, Callable[..., Influence]]:
    matrices: dict[str, Callable[..., Influence]] = {
        "direct": direct.direct_influence,
        "attraction": mba.attraction,
    }
    for name, measure in MEASURES.items():
        if measure.matrix is not None:
            matrices[name.removesuffix("_centrality")] = measure.matrix
    return matrices


MATRICES = _matrices()
"""The functions that give an influence matrix, by their names in `netsway matrix`."""

_OTHERS = {
    "spreading_cohesion": Measure(spreading.spreading_cohesion),
    "edge_betweenness": Measure(betweenness.edge_betweenness, of_edges=True),
}
"""These rank no nodes, so they are not listed; but they can be run by name."""

_BY_FUNCTION = {
    measure.function: (name, measure)
    for name, measure in (MEASURES | _OTHERS).items()
    if not measure.fixed
}


def find(measure: str | Callable[..., Any]) -> tuple[str, Measure]:
    """The name and the entry. A function of the user's own gets an entry that says nothing."""
    if callable(measure):
        if isinstance(measure, Hashable) and measure in _BY_FUNCTION:
            return _BY_FUNCTION[measure]
        return getattr(measure, "__name__", "measure"), Measure(measure)
    if isinstance(measure, str) and measure in _OTHERS:
        return measure, _OTHERS[measure]
    checks.choice("measure", measure, MEASURES)
    return measure, MEASURES[measure]


def scoring_functions() -> list[Callable[..., Any]]:
    """The functions of all the measures, each once, though several names may share one."""
    return list(dict.fromkeys(measure.function for measure in MEASURES.values()))


def measures_that_take(argument: str) -> list[str]:
    return [name for name, measure in MEASURES.items() if measure.takes(argument)]
