"""Matching NetworkX's calls to our functions, whose signatures a later NetworkX may outgrow.

NetworkX passes every argument that it has, defaults included. Version 3.7 gave closeness one more,
`sp`. Such an argument is dropped while it has its default, and otherwise the call is declined.
"""

import functools
import inspect
from collections.abc import Callable
from typing import Any, TypeVar

import networkx as nx

T = TypeVar("T")

_KNOWN: dict[str, set[str]] = {}  # the parameters of each function that is served


def _signature(name: str) -> inspect.Signature:
    return inspect.signature(getattr(nx, name))


def by_name(name: str, args: Any, kwargs: Any) -> dict[str, Any]:
    """All arguments of a call to NetworkX's function, with its defaults."""
    bound = _signature(name).bind(*args, **kwargs)
    bound.apply_defaults()
    given = dict(bound.arguments)
    extra: dict[str, Any] = given.pop("backend_kwargs", {})  # keywords that it does not know
    return given | extra


def unknown(name: str, given: dict[str, Any]) -> list[str]:
    """The arguments that ask for something which our function does not have."""
    defaults = {x.name: x.default for x in _signature(name).parameters.values()}
    return [x for x in given if x not in _KNOWN[name] and given[x] is not defaults.get(x)]


def served(function: Callable[..., T]) -> Callable[..., T]:
    """Marks a function that stands in for NetworkX's of the same name."""
    known = _KNOWN[function.__name__] = set(inspect.signature(function).parameters)

    @functools.wraps(function)
    def call(*args: Any, **kwargs: Any) -> T:
        given = by_name(function.__name__, args, kwargs)
        given["G"] = given["G"].refreshed()
        return function(**{name: value for name, value in given.items() if name in known})

    return call
