"""What holds for the length of one call of a function that takes `threads`."""

from collections.abc import Callable
from contextvars import ContextVar
from functools import wraps
from typing import ParamSpec, TypeVar

from netsway.base.threads import thread_budget

P = ParamSpec("P")
R = TypeVar("R")

_cleanups: ContextVar[list[Callable[[], object]]] = ContextVar("cleanups")


def long_call(function: Callable[P, R]) -> Callable[P, R]:
    """Apply `threads` to every step of the function, and close its checkpoint at the end.

    The closing cannot be left to the garbage collector. After Ctrl-C a notebook keeps the
    traceback, and with it the lock on the very checkpoint that the user is about to resume.
    """

    @wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> R:
        cleanups: list[Callable[[], object]] = []
        token = _cleanups.set(cleanups)
        try:
            if kwargs.get("threads") is None:
                return function(*args, **kwargs)
            with thread_budget(kwargs["threads"]):
                return function(*args, **kwargs)
        finally:
            _cleanups.reset(token)
            for cleanup in cleanups:
                cleanup()

    return call


def when_call_ends(callback: Callable[[], object]) -> None:
    """Have the innermost `long_call` run this when it returns or raises."""
    _cleanups.get().append(callback)
