"""What many docstrings share, written once: the common arguments, and the sources.

`complete` adds them when the package is imported, so `help` and the manual show everything.
"""

import inspect
import re
import textwrap
from collections.abc import Iterable
from typing import Any

_PER_NODE = "a number, the name of a node attribute, or a mapping by label"
_RANKING = "Scores, a mapping or Series by label, or a sequence."

_ARGUMENTS = {
    "graph": "A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.",
    "threads": "How many to use; by default all CPUs. It does not change the result.",
    "progress": (
        "`None` shows a bar after a second, and `False` none. A function gets (done, total)."
    ),
    "executor": "A `concurrent.futures.Executor` or a Dask `Client` to do the work.",
    "checkpoint": "A file to save to, and to resume from.",
    "rng": "The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.",
    "direction": '`"out"` scores swaying or reaching others, and `"in"` being swayed or reached.',
    "distance": (
        'An edge\'s length: `None` is 1, `"inverse"` 1 / weight, `"weight"` the weight, and '
        '`"complement"` the largest weight + 1 - weight.'
    ),
    "only": "The nodes to score; all by default.",
    "sources": "The rows to keep; all by default.",
    "seeds": "The nodes at which it starts.",
    "k": "How many of the top to take.",
    # LRIC
    "quota": (
        "The share of its in-weight, or with production of its supply, at which a node gives way; "
        f"0.5 by default: {_PER_NODE}."
    ),
    "threshold": f"The weight at which a node gives way, in place of a quota: {_PER_NODE}.",
    "max_group": "The most members that a group of partners may have; any number by default.",
    "max_length": "The most edges in a chain of influence.",
    "method": "How chains of direct influence combine; see `lric`.",
    "grades": "The rising limits that sort direct influences into grades.",
    "size": f"How much each node matters, by default its out-weight: {_PER_NODE}.",
    "over": (
        'The nodes over which sway is counted: a label, several, or a bloc such as `"EU27"`. '
        "`size` then defaults to their supply, or without production to their in-weight."
    ),
    "tolerance": "The relative error allowed.",
    "samples": 'How many random draws to estimate from; `None` is exact, and `"auto"` chooses.',
    "log": "Give natural logarithms, which do not overflow; a count of 0 stays 0.",
    "max_seeds": "The most nodes in a group that starts a cascade; `None` for any number.",
    "max_steps": "The most steps that a cascade runs; `None` for any number.",
    "credit": (
        'When a node is credited with another\'s fall: `"pivotal"` if it would not fall without '
        'it, `"minimal"` if it is in a least group that makes it fall.'
    ),
    "groups": "The starting groups, mapped to their probabilities, in place of all small ones.",
    # Spreading
    "time": "How long spreading goes on; `inf` removes the limit.",
    "rate": "The mean number of steps in a unit of time.",
    "node_weight": (
        'The chance that a node takes up what reaches it. `"auto"` keeps walks from making '
        "everything certain."
    ),
    "link_weight": (
        'The chance that a link passes it on: a number, `"weight"`, `"share"` of the head\'s '
        "in-weight, or a mapping by edge."
    ),
    "paths": '`"walks"` may revisit nodes, and suit large graphs; `"simple"` paths may not.',
    "timing": (
        'The law of the steps\' delays: `"poisson"`, `"uniform"`, or a function of (steps, time).'
    ),
    # Others
    "theta": "How strongly a node's degree weakens its attraction.",
    "length": "The number of edges in each walk.",
    "model": "An `IC`, `SIR` or `LT`.",
    "immune": "Nodes that are never infected, and so pass nothing on.",
    "steps": "The most steps that an epidemic runs; `None` for any number.",
    "runs": "How many epidemics to average over.",
    "capital": f"The loss that each node can bear, above 0: {_PER_NODE}.",
    "a": f"One ranking. {_RANKING}",
    "b": "The other.",
    "nodes": (
        '`"common"` compares them on the nodes that both have; otherwise they must have the same.'
    ),
    "path": 'A file\'s name, an open file, or `"-"` for standard input.',
    "scores": "The result of a measure.",
    "influence": "An `Influence`, such as that of `lric_influence`.",
    "comparison": "The result of `compare`.",
    "divisions": "The list that `divisions` returns.",
    "ax": "The axes to draw on; by default those of a new figure.",
}

_LRIC = "Aleskerov, Meshcheryakova and Shvydun (2016), HSE working paper WP7/2016/04"
_MYERSON = (
    "Mazalov and Khitraya (2019), A modified Myerson value for determining the centrality of graph "
    "vertices"
)
_SOURCES = {
    _LRIC: (
        "lric lric_influence lric_weights direct_influence critical_groups influence_paths "
        "explain sric sric_influence lric_sim lric_sim_influence threshold_cascade degree "
        "flow_betweenness"
    ),
    "Aleskerov and Yakuba (2020), HSE working paper": "bundle_index pivotal_index",
    "Shvydun (2020), as in the package slric": "interdependence",
    "Aleskerov and Shvydun (2019), as in the package slric": "graph_distance",
    "Kuikka (2018), Computational Social Networks 5:12": (
        "spreading_influence spreading_centrality spreading_cohesion spreading_reach "
        "spreading_betweenness divisions nesting community_leaders harmonic"
    ),
    _MYERSON: ("myerson modified_myerson walk_occurrences myerson_value"),
    "Zeng, Shao, Wang and Miao (2018), International Journal of Modern Physics C 29(12)": (
        "mba attraction support_rate contraction top_jaccard"
    ),
    "Wang, A new method for ranking the most influential node in complex networks": (
        "dkin core_number degree_distribution"
    ),
    "Lü, Zhou, Zhang and Stanley (2016)": "h_index",
    "Freeman (1977); the algorithm is that of Brandes (2001)": "betweenness edge_betweenness",
    "Wasserman and Faust (1994)": "closeness",
    "Bonacich (1972)": "eigenvector",
    "Bonacich (1987)": "bonacich",
    "Katz (1953)": "katz",
    "Brin and Page (1998)": "pagerank",
    "Newman (2005)": "random_walk_betweenness",
    "Ma et al. (2016)": "gravity",
    "Bae and Kim (2014)": "neighbourhood_coreness monotonicity",
    "Zeng and Zhang (2013)": "mixed_degree",
    "Chen et al. (2012)": "semi_local",
    "Chen et al. (2013)": "cluster_rank",
    "Morone and Makse (2015)": "collective_influence",
    "Lü et al. (2011)": "leader_rank",
    "Zhang et al. (2016)": "vote_rank",
    "Martin et al. (2014)": "non_backtracking",
    "Liu et al. (2016)": "dynamics_sensitive",
    "Avrachenkov et al. (2015)": "beta_current_flow",
    "Newman (2002)": "epidemic_threshold outbreak_size",
    "Kempe, Kleinberg and Tardos (2003)": "simulate trace",
    "Tang, Tang, Xiao and Yuan (2018), Proceedings of ACM SIGMOD": "select_seeds",
    "Xie, Zhang, Wang, Lin and Zhang (2023), arXiv 2302.13529": "select_blockers",
    "Kendall (1945)": "kendall_tau",
    "Goodman and Kruskal (1954)": "goodman_kruskal_gamma",
    "Spearman (1904)": "spearman_rho",
    "Battiston et al. (2012), and Bardoscia et al. (2015)": "debtrank common_shock",
    "Bardoscia et al. (2015)": "stability",
    "Kastner, Kastner and Nonhebel (2011)": "origins shortfall",
    "Battiston et al. (2012), Bardoscia et al. (2015), and Furfine (2003)": "stress_test",
    "Eisenberg and Noe (2001), and Rogers and Veraart (2013)": "clearing",
    "Upper and Worms (2004)": "reconstruct",
}
_SOURCE_OF = {name: source for source, names in _SOURCES.items() for name in names.split()}

_ARGS = re.compile(r"^Args:\n((?: {4}.*\n?)+)", re.MULTILINE)
_ENTRY = re.compile(r"^ {4}([\w, ]+): (.*(?:\n {5}.*)*)", re.MULTILINE)
_ENDING = re.compile(r"^(?=Returns:|>>> )|\Z", re.MULTILINE)


def complete(items: Iterable[Any], like: Any = None) -> None:
    """Gives each argument a line of its own, in order. `like` has more of them to draw on."""
    for item in items:
        if inspect.isclass(item):  # its methods explain their own arguments
            for part in (item, *filter(inspect.isfunction, vars(item).values())):
                if ">>> " in (part.__doc__ or ""):
                    part.__doc__ = _with_examples(inspect.cleandoc(str(part.__doc__)))
        elif item.__doc__:  # python -OO drops them
            text = _completed(item, _ARGUMENTS | _entries(like and like.__doc__))
            item.__doc__ = inspect.unwrap(item).__doc__ = text


def _with_examples(text: str) -> str:
    words, prompt, example = text.partition(">>> ")
    return f"{words}Examples:\n{textwrap.indent(prompt + example, '    ')}" if example else words


def _entries(text: str | None) -> dict[str, str]:
    block = _ARGS.search(inspect.cleandoc(text or ""))
    found = _ENTRY.findall(block[1]) if block else []
    return {name: meaning for names, meaning in found for name in names.split(", ")}


def _completed(function: Any, common: dict[str, str]) -> str:
    text, code = inspect.cleandoc(function.__doc__), inspect.unwrap(function).__code__
    count = code.co_argcount + code.co_kwonlyargcount + bool(code.co_flags & inspect.CO_VARKEYWORDS)
    meanings = common | _entries(function.__doc__)
    lines = [
        f"    {name}: {meanings[name]}" for name in code.co_varnames[:count] if name in meanings
    ]
    opening, ending = _ENDING.split(_ARGS.sub("", text), maxsplit=1)
    source = _SOURCE_OF.get(function.__name__)
    parts = [
        opening,
        "\n".join(["Args:", *lines]) if lines else "",
        _with_examples(ending),
        f"References:\n    {source}." if source else "",
    ]
    return "\n\n".join(filter(None, map(str.rstrip, parts))) + "\n"
