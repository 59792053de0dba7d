"""A measure bound to its arguments."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from netsway.base import checks
from netsway.base.doubts import collected_doubts
from netsway.base.messages import arg
from netsway.base.threads import thread_budget
from netsway.epidemic.models import IC, SIR, with_fixed_rate
from netsway.errors import InputError
from netsway.graph import Graph, Labels, csr_of, labels_of
from netsway.graph.blocs import Directory, known_bloc
from netsway.measures import registry
from netsway.measures.classical.spectral import default_discount
from netsway.measures.registry import Measure
from netsway.measures.spreading.model import auto_node_weight
from netsway.reading.options import as_list
from netsway.results import Scores
from netsway.results.scores import as_scores

HOW = ("threads", "progress", "executor", "checkpoint")
"""The arguments that say how a call is run. They never change its result."""

JOB_ARGUMENTS = ("executor", "checkpoint")
"""Those of `HOW` that only a call which splits into blocks can take."""

_NODE_LISTS = ("only", "sources", "seeds", "over")  # the arguments that hold a list of nodes


@dataclass(frozen=True)
class BoundMeasure:
    """A measure with its arguments, ready to run on any graph. No method changes it in place."""

    name: str
    entry: Measure  # from the registry
    arguments: Mapping[str, Any]  # those that decide the result
    how: Mapping[str, Any] = field(default_factory=dict)  # those named in `HOW`

    @property
    def title(self) -> str:
        """Its name as a reader should see it."""
        return self.entry.title or self.name.replace("_", " ")

    @property
    def is_built_in(self) -> bool:
        """Whether it is netsway's own. A user's function may not be safe on several threads."""
        return _module_of(self.entry.function).startswith("netsway.")

    @property
    def uses_weights(self) -> bool:
        """Whether other weights on the same edges would give other scores."""
        if isinstance(self.entry.weights_by, bool):
            return self.entry.weights_by
        # One argument decides. It turns the weights on with True, or with a word such as "weight".
        argument = self.entry.weights_by
        value = self.entry.fixed.get(argument, self.value_of(argument))
        return isinstance(value, str) or value is True

    def takes(self, argument: str) -> bool:
        """Whether the function accepts the argument, by its name or through `**kwargs`."""
        return self.entry.takes(argument) or self.entry.takes_anything

    def value_of(self, argument: str) -> Any:
        """The argument as it was given, or else its default. None if it has neither."""
        if argument in self.arguments:
            return self.arguments[argument]
        parameter = self.entry.parameters.get(argument)
        if parameter is None or parameter.default is inspect.Parameter.empty:
            return None
        return parameter.default

    def with_arguments(self, **changes: Any) -> "BoundMeasure":
        return replace(self, arguments={**self.arguments, **changes})

    def with_how(self, **how: Any) -> "BoundMeasure":
        """A copy that is run in another way, such as on other `threads`."""
        return replace(self, how={**self.how, **how})

    def at_setting(self, setting: Mapping[str, Any]) -> "BoundMeasure":
        """A copy with the arguments that a study varies. None of them may be given already."""
        given_twice = self.arguments.keys() & setting.keys()
        if given_twice:
            raise InputError(
                f"{min(given_twice)} is both varied and fixed; give it in one way only."
            )
        self.check_names(setting)
        measure = self.with_arguments(**setting)
        return measure.with_arguments(**_missing_shares(measure))

    def check_names(self, arguments: Mapping[str, Any]) -> None:
        """Refuse an argument that the measure lacks, or that its name has already settled."""
        for name, value in arguments.items():
            if name in self.entry.fixed and value != self.entry.fixed[name]:
                general = self.entry.function.__name__
                raise InputError(
                    f"{arg(name)} is fixed for {self.name}; use the measure {general} to choose it."
                )
            if not self.entry.takes_anything:
                checks.choice(f"For {self.name}, parameter", name, self.entry.parameters)

    def call(self, graph: Graph) -> Any:
        """Call the function, and return its result as it is."""
        for name in JOB_ARGUMENTS:
            if self.how.get(name) is not None and not self.takes(name):
                raise InputError(f"{self.name} does not split into blocks, so it takes no {name}.")
        arguments = {
            **self.entry.attribute_defaults(graph, self.arguments),
            **self.arguments,
            **self.entry.fixed,
            **{name: value for name, value in self.how.items() if self.takes(name)},
        }
        function = self.entry.function
        if _module_of(function).startswith("networkx"):
            # Such a function seems to take `threads` and the like, but only to pass to a backend.
            return function(graph.to_networkx(), **self.arguments)
        with thread_budget(self.how.get("threads")):
            return function(graph, **arguments)

    def scores(self, graph: Graph) -> Scores:
        """Call the function for `Scores`. A single number becomes one row, called "network"."""
        result = self.call(graph)
        if isinstance(result, float):
            result = {"network": result}
        if hasattr(result, "items"):
            return as_scores(result, self.name)
        return as_scores(result, self.name, labels_of(graph))  # a sequence is in node order

    def calibrate_on(self, original: Graph) -> "BoundMeasure":
        """A copy in which the values that depend on the graph are fixed at those of `original`.

        For example, a graph without its hubs has a higher epidemic threshold. If a rate of `"1.5x"`
        followed that threshold, taking the hubs out would seem to make outbreaks larger.
        """
        fixed: dict[str, Any] = {}
        for name, value in self.arguments.items():
            if isinstance(value, IC | SIR):
                fixed[name] = with_fixed_rate(original, value)
        node_weight = self.value_of("node_weight")
        if self.is_built_in and isinstance(node_weight, str) and node_weight == "auto":
            with collected_doubts():  # dropped, since the measure itself will give them
                fixed["node_weight"] = auto_node_weight(original, self.value_of("link_weight"))
        return self.with_arguments(**fixed)

    def with_one_discount(self, graphs: Iterable[Graph]) -> "BoundMeasure":
        """A copy that uses the same discount on all the graphs, for a measure such as Katz's.

        It takes the smallest of the graphs' defaults, with which the sum converges on all of them.
        """
        name = self.entry.discount
        if not name or self.value_of(name) is not None:
            return self
        direction = self.value_of("direction")
        discounts = [default_discount(graph, direction) for graph in graphs if graph.edge_count]
        return self.with_arguments(**{name: min(discounts, default=None)})

    def with_mappings(self, original: Graph) -> "BoundMeasure":
        """A copy whose per-node sequences are mappings by label, so that they fit other graphs."""
        mappings = {}
        for name, value in self.arguments.items():
            is_sequence = not hasattr(value, "items") and np.ndim(value) == 1
            if self.entry.is_per_node(name) and is_sequence and len(value) == len(original):
                mappings[name] = dict(zip(original.nodes, value, strict=True))
        return self.with_arguments(**mappings)

    def narrow_to(self, graph: Graph, known: Labels) -> "BoundMeasure":
        """A copy whose arguments leave out the nodes and edges that `graph` lacks.

        `known` holds the nodes of all the study's graphs. A label that is not among them stays, so
        that the measure reports it as a mistake.
        """
        labels = labels_of(graph)

        def is_gone(label: Any) -> bool:
            return known.holds(label) and not labels.holds(label)

        changes: dict[str, Any] = {}
        for name, value in self.arguments.items():
            is_mapping = hasattr(value, "items")
            if name in _NODE_LISTS and value is not None and not known_bloc(value):
                nodes = _listed_nodes(value, known, name)
                changes[name] = [node for node in nodes if not is_gone(node)]
            elif self.entry.is_per_node(name) and is_mapping:
                if any(map(is_gone, value.keys())):
                    changes[name] = {
                        node: cell for node, cell in value.items() if not is_gone(node)
                    }
            elif name == "link_weight" and is_mapping:
                changes[name] = _without_gone_edges(value, graph, known)
        if not changes:
            return self
        return self.with_arguments(**changes)


def _module_of(function: Callable[..., Any]) -> str:
    return str(getattr(function, "__module__", ""))


def _missing_shares(measure: BoundMeasure) -> dict[str, float]:
    """Values for the arguments that were not given, among those that must sum to 1.

    They divide what is left in the proportions of their defaults. With DKIN's `alpha=0.6`, `beta`
    and `gamma` divide 0.4.
    """
    given_shares = []
    defaults = {}
    for name in measure.entry.shares:
        if name in measure.arguments:
            given_shares.append(checks.number(name, measure.arguments[name], 0, 1))
        else:
            defaults[name] = measure.value_of(name)
    left = max(1 - sum(given_shares), 0)
    total = sum(defaults.values())
    return {name: left * default / total for name, default in defaults.items()}


def _listed_nodes(value: Any, known: Labels, argument: str) -> list[Any]:
    """The labels that one of the `_NODE_LISTS` stands for.

    `over` may also name blocs, as in `["EU27", "Norway"]`. Such a list stays as it is, since the
    measure looks the members up in each graph.
    """
    if argument != "over":
        positions = known.positions(value, argument)
        return list(known.take(positions).all)
    with collected_doubts():  # dropped, since each graph will tell which members it lacks
        names = as_list(value)
        if any(known_bloc(name) and not known.holds(name) for name in names):
            return names
        return Directory(known).members(value, argument)


def _without_gone_edges(by_edge: Mapping[Any, Any], graph: Graph, known: Labels) -> dict[Any, Any]:
    return {edge: cell for edge, cell in by_edge.items() if not _is_gone_edge(edge, graph, known)}


def _is_gone_edge(edge: Any, graph: Graph, known: Labels) -> bool:
    """Whether `edge` is a pair of known nodes that `graph` does not link."""
    is_pair = isinstance(edge, tuple) and len(edge) == 2
    if not (is_pair and all(map(known.holds, edge))):
        return False
    index = labels_of(graph).index
    source, target = edge
    if source not in index or target not in index:
        return True
    return not csr_of(graph).weight(index[source], index[target])


def bind(measure: str | Callable[..., Any], arguments: Mapping[str, Any]) -> BoundMeasure:
    """Bind a measure's name or a function to arguments, all of which it must take."""
    name, entry = registry.find(measure)
    settings = {key: value for key, value in arguments.items() if key not in HOW}
    how = {key: value for key, value in arguments.items() if key in HOW}
    bound = BoundMeasure(name, entry, settings, how)
    bound.check_names(settings)
    return bound


def bind_what_applies(measure: str, options: Mapping[str, Any]) -> BoundMeasure:
    """Bind a measure to those options that it takes. The others are meant for other measures."""
    _, entry = registry.find(measure)
    arguments = {name: value for name, value in options.items() if name in HOW or entry.takes(name)}
    return bind(measure, arguments)
