"""Matching NetworkX's calls to our functions, whose signatures a later NetworkX may outgrow.

NetworkX passes every argument that it has, defaults included. So an argument that we lack, such as
the `sp` of closeness in version 3.7, is dropped while it has its default. With any other value,
the call is declined.
"""

import functools
import inspect
from collections.abc import Callable
from typing import Any, TypeVar

import networkx as nx

T = TypeVar("T")

_OUR_PARAMETERS: dict[str, set[str]] = {}  # by the name of the function


def _networkx_signature(function_name: str) -> inspect.Signature:
    return inspect.signature(getattr(nx, function_name))


def arguments_by_name(function_name: str, args: Any, kwargs: Any) -> dict[str, Any]:
    """All arguments of a call to that function of NetworkX, with its defaults filled in."""
    bound = _networkx_signature(function_name).bind(*args, **kwargs)
    bound.apply_defaults()
    arguments = dict(bound.arguments)
    unknown_to_networkx: dict[str, Any] = arguments.pop("backend_kwargs", {})
    return arguments | unknown_to_networkx


def unsupported_names(function_name: str, arguments: dict[str, Any]) -> list[str]:
    """The names of the arguments that our function lacks, and that are not at their defaults."""
    parameters = _networkx_signature(function_name).parameters
    defaults = {name: parameter.default for name, parameter in parameters.items()}
    lacking = [name for name in arguments if name not in _OUR_PARAMETERS[function_name]]
    return [name for name in lacking if arguments[name] is not defaults.get(name)]


def serve(function: Callable[..., T]) -> Callable[..., T]:
    """Make a function stand in for the one of NetworkX that has the same name.

    It can then be called with NetworkX's arguments, and gets those that it has parameters for.
    """
    parameters = set(inspect.signature(function).parameters)
    _OUR_PARAMETERS[function.__name__] = parameters

    @functools.wraps(function)
    def call(*args: Any, **kwargs: Any) -> T:
        arguments = arguments_by_name(function.__name__, args, kwargs)
        arguments["G"] = arguments["G"].up_to_date()
        supported = {name: value for name, value in arguments.items() if name in parameters}
        return function(**supported)

    return call
