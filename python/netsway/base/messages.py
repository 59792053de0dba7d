"""The pieces of messages: arguments as the user types them, lists, counts and suggestions."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeAlias

Spelling: TypeAlias = Callable[[str, Any], str]
"""Writes an argument and its value as the user would type them. The value `...` is left open."""

_MOST_CANDIDATES = 20_000  # names to compare with, so that an error on a large graph comes quickly
_LEAST_LIKENESS = 0.66  # lets one letter in three be wrong
_ROUNDS_TO_ALL = 0.995  # a share from here on would be printed as 100%
_TWO_DIGIT_PERCENT = 0.1  # from here on, a percentage needs no decimals
_LEAST_SHARE_SHOWN = 1e-4


def in_python(name: str, value: Any) -> str:
    """Write an argument as Python code. This is the default `Spelling`."""
    if name in ("work", "memory"):
        return f"netsway.limits({name}={value!r})"
    if name == "panel by":  # `read` takes no `by`, so the remedy is another function
        return f"read_panel(by={value!r})"
    if value is ...:
        return f"{name}="
    return f"{name}={value!r}".replace(": Ellipsis", ": ...")


_spelling: ContextVar[Spelling] = ContextVar("spelling", default=in_python)


def arg(name: str, value: Any = ...) -> str:
    """An argument, for a message: `weight='usd'` in Python, `--weight usd` on the command line."""
    spell = _spelling.get()
    return spell(name, value)


def chosen_spelling() -> Spelling:
    return _spelling.get()


@contextmanager
def spelling(spell: Spelling) -> Iterator[None]:
    """Have the messages that are made in this context spell arguments another way."""
    token = _spelling.set(spell)
    try:
        yield
    finally:
        _spelling.reset(token)


def listed(items: Iterable[object], most: int = 12) -> str:
    """List items for a message, as in `'a', 'b' and 3 more`."""
    names = [repr(item) for item in items]
    text = ", ".join(names[:most])
    if len(names) > most:
        text += f" and {len(names) - most:,} more"
    return text


def counted(count: int, noun: str) -> str:
    """A count with its noun, as in `1 node` or `1,200 nodes`."""
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {noun}s"


def percent(share: float) -> str:
    """A share to two digits, but never a `100%` or a `0%` that comes from rounding."""
    if _ROUNDS_TO_ALL <= share < 1:
        return "over 99%"
    if share >= _TWO_DIGIT_PERCENT or share == 0:
        return f"{100 * share:.0f}%"
    if share >= _LEAST_SHARE_SHOWN:
        return f"{100 * share:.2g}%"
    return f"under {_LEAST_SHARE_SHOWN:.2%}"


def suggestion(wrong: object, known: Iterable[object]) -> str:
    """A sentence with the nearest known name, after a space; or nothing if none is near."""
    import difflib

    candidates = itertools.islice(known, _MOST_CANDIDATES)
    names = {str(name).casefold(): name for name in candidates}
    close = difflib.get_close_matches(str(wrong).casefold(), names, 1, cutoff=_LEAST_LIKENESS)
    if not close:
        return ""
    return f" Did you mean {names[close[0]]!r}?"
