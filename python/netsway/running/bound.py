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

_NODE_LISTS = ("only", "sources", "seeds", "over")


@dataclass(frozen=True)
class BoundMeasure:
    name: str
    entry: Measure
    arguments: Mapping[str, Any]
    how: Mapping[str, Any] = field(default_factory=dict)

    @property
    def title(self) -> str:
        return self.entry.title or self.name.replace("_", " ")

    @property
    def is_ours(self) -> bool:
        """A user's own function may not be safe to call from several threads at once."""
        return str(getattr(self.entry.function, "__module__", "")).startswith("netsway.")

    @property
    def uses_weights(self) -> bool:
        """Whether other weights on the same edges would give other scores."""
        switch = self.entry.weights_by
        if isinstance(switch, bool):
            return switch
        value = self.entry.fixed.get(switch, self.value_of(switch))
        return isinstance(value, str) or value is True

    def takes(self, argument: str) -> bool:
        return self.entry.takes(argument) or self.entry.takes_anything

    def value_of(self, argument: str) -> Any:
        """As it was given, or else its default; None if the measure has no such argument."""
        if argument in self.arguments:
            return self.arguments[argument]
        parameter = self.entry.parameters.get(argument)
        if parameter is None or parameter.default is inspect.Parameter.empty:
            return None
        return parameter.default

    def with_arguments(self, **changes: Any) -> "BoundMeasure":
        return replace(self, arguments={**self.arguments, **changes})

    def running(self, **how: Any) -> "BoundMeasure":
        return replace(self, how={**self.how, **how})

    def at_setting(self, setting: Mapping[str, Any]) -> "BoundMeasure":
        """With the arguments that a study varies.

        Where several must sum to 1, those not given share what is left, as their defaults do.
        """
        if twice := self.arguments.keys() & setting.keys():
            raise InputError(f"{min(twice)} is both varied and fixed; give it in one way only.")
        self.check_names(setting)
        bound = self.with_arguments(**setting)
        given = [name for name in self.entry.shares if name in bound.arguments]
        free = {name: self.value_of(name) for name in self.entry.shares if name not in given}
        left = max(1 - sum(checks.number(x, bound.arguments[x], 0, 1) for x in given), 0)
        return bound.with_arguments(
            **{x: left * own / sum(free.values()) for x, own in free.items()}
        )

    def check_names(self, arguments: Mapping[str, Any]) -> None:
        for name, value in arguments.items():
            if name in self.entry.fixed and value != self.entry.fixed[name]:
                general = self.entry.function.__name__
                raise InputError(
                    f"{arg(name)} is fixed for {self.name}; use the measure {general} to choose it."
                )
            if not self.entry.takes_anything:
                checks.choice(f"For {self.name}, parameter", name, self.entry.parameters)

    def call(self, graph: Graph) -> Any:
        """The function's own result. A function of NetworkX gets its own kind of graph."""
        function = self.entry.function
        for name in ("executor", "checkpoint"):
            if self.how.get(name) is not None and not self.takes(name):
                raise InputError(f"{self.name} does not split into blocks, so it takes no {name}.")
        arguments = {
            **self.entry.attribute_defaults(graph, self.arguments),
            **self.arguments,
            **self.entry.fixed,
            **{name: value for name, value in self.how.items() if self.takes(name)},
        }
        of_networkx = str(getattr(function, "__module__", "")).startswith("networkx")
        if of_networkx:  # which take any keyword, to pass it on to a backend
            return function(graph.to_networkx(), **self.arguments)
        with thread_budget(self.how.get("threads")):
            return function(graph, **arguments)

    def scores(self, graph: Graph) -> Scores:
        """A measure of the whole network gives one row, called `"network"`."""
        result = self.call(graph)
        if isinstance(result, float):
            result = {"network": result}
        is_in_node_order = not hasattr(result, "items")
        return as_scores(result, self.name, labels_of(graph) if is_in_node_order else None)

    def calibrated(self, original: Graph) -> "BoundMeasure":
        """With what the measure would work out from each graph worked out once, on this one.

        Without its hubs a graph has a higher epidemic threshold. At `"1.5x"` of that, taking them
        out would seem to make outbreaks larger.
        """
        fixed: dict[str, Any] = {}
        for name, value in self.arguments.items():
            if isinstance(value, IC | SIR):
                fixed[name] = with_fixed_rate(original, value)
        node_weight = self.value_of("node_weight")
        if self.is_ours and isinstance(node_weight, str) and node_weight == "auto":
            with collected_doubts():  # the measure itself will tell them
                fixed["node_weight"] = auto_node_weight(original, self.value_of("link_weight"))
        return self.with_arguments(**fixed)

    def with_one_discount(self, graphs: Iterable[Graph]) -> "BoundMeasure":
        """For Katz's kind. The smallest of the graphs' defaults converges on all of them."""
        name = self.entry.discount
        if not name or self.value_of(name) is not None:
            return self
        direction = self.value_of("direction")
        discounts = [default_discount(graph, direction) for graph in graphs if graph.edge_count]
        return self.with_arguments(**{name: min(discounts, default=None)})

    def by_label(self, original: Graph) -> "BoundMeasure":
        """With each sequence in node order as a mapping, so that it fits a graph of fewer nodes."""
        mappings = {}
        for name, value in self.arguments.items():
            is_sequence = not hasattr(value, "items") and np.ndim(value) == 1
            if self.entry.is_per_node(name) and is_sequence and len(value) == len(original):
                mappings[name] = dict(zip(original.nodes, value, strict=True))
        return self.with_arguments(**mappings)

    def narrowed(self, graph: Graph, known: Labels) -> "BoundMeasure":
        """Without the nodes and edges that `graph` lacks, though another of the study has them.

        A label that is not `known` stays, and so is reported as the mistake that it is.
        """
        labels = labels_of(graph)

        def is_gone(label: Any) -> bool:
            return known.holds(label) and not labels.holds(label)

        narrowed: dict[str, Any] = {}
        for name, value in self.arguments.items():
            if name in _NODE_LISTS and value is not None and not known_bloc(value):
                narrowed[name] = [x for x in _meant(value, known, name) if not is_gone(x)]
            elif self.entry.is_per_node(name) and hasattr(value, "items"):
                if any(map(is_gone, value.keys())):
                    narrowed[name] = {x: own for x, own in value.items() if not is_gone(x)}
            elif name == "link_weight" and hasattr(value, "items"):
                narrowed[name] = {x: own for x, own in value.items() if not _lacks(graph, x, known)}
        return self.with_arguments(**narrowed) if narrowed else self


def _meant(value: Any, known: Labels, name: str) -> list[Any]:
    if name == "over":
        with collected_doubts():  # each graph tells which members it lacks
            blocs = [x for x in as_list(value) if known_bloc(x) and not known.holds(x)]
            return as_list(value) if blocs else Directory(known).members(value, name)
    return list(known.take(known.positions(value, name)).all)


def _lacks(graph: Graph, edge: Any, known: Labels) -> bool:
    if not (isinstance(edge, tuple) and len(edge) == 2 and all(map(known.holds, edge))):
        return False
    index = labels_of(graph).index
    u, v = edge
    return not (u in index and v in index and csr_of(graph).weight(index[u], index[v]))


def bind(measure: str | Callable[..., Any], arguments: Mapping[str, Any]) -> BoundMeasure:
    """The measure must take all the arguments."""
    name, entry = registry.find(measure)
    own = {key: value for key, value in arguments.items() if key not in HOW}
    how = {key: value for key, value in arguments.items() if key in HOW}
    bound = BoundMeasure(name, entry, own, how)
    bound.check_names(own)
    return bound


def bind_what_applies(measure: str, options: Mapping[str, Any]) -> BoundMeasure:
    """For options that are meant for several measures, of which each takes its own."""
    entry = registry.find(measure)[1]
    return bind(measure, {x: own for x, own in options.items() if x in HOW or entry.takes(x)})
