"""What holds for the length of one call of a function that takes `threads`."""

from collections.abc import Callable
from contextvars import ContextVar
from functools import wraps
from typing import ParamSpec, TypeVar

from netsway.base.threads import thread_budget

P = ParamSpec("P")
R = TypeVar("R")

_endings: ContextVar[list[Callable[[], object]]] = ContextVar("endings")


def long_call(function: Callable[P, R]) -> Callable[P, R]:
    """Make `threads` bind every step of the function, and let go of its checkpoint at the end.

    Leaving that to the garbage collector would not do: after Ctrl-C a notebook keeps the traceback,
    and with it the lock on the very checkpoint that the user is about to resume.
    """

    @wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> R:
        endings: list[Callable[[], object]] = []
        token = _endings.set(endings)
        try:
            if kwargs.get("threads") is None:
                return function(*args, **kwargs)
            with thread_budget(kwargs["threads"]):
                return function(*args, **kwargs)
        finally:
            _endings.reset(token)
            for ending in endings:
                ending()

    return call


def when_call_ends(callback: Callable[[], object]) -> None:
    _endings.get().append(callback)
