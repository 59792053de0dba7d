"""The errors and the warning that netsway raises, and the pieces of their messages."""

import contextlib
import inspect
import os
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

Spelling: TypeAlias = Callable[[str, Any], str]
"""Writes an argument and its value as the user would type them. The value `...` is left open."""


class InputError(ValueError):
    """The data or an argument cannot be used. The message names the cause and the remedy."""


class Question(InputError):
    """The input can be read in several ways. `answer` holds the arguments for the likeliest."""

    def __init__(self, message: str, **answer: Any) -> None:
        super().__init__(message)
        self.answer = answer


class TooLargeError(RuntimeError):
    """The work or the memory would pass the limit. The message says what would help."""


class ClusterError(RuntimeError):
    """The executor was lost before the job was done. What a checkpoint holds is safe."""


class InputWarning(UserWarning):
    """Something was left out or assumed, and the result may not be what was meant."""

    _topic = ""


@dataclass(frozen=True)
class Doubt:
    """Something that may make an answer wrong. It becomes a warning."""

    topic: str  # doubts on one topic in several periods are told as one
    text: str
    answer: Mapping[str, Any] = field(default_factory=dict)  # arguments that likely settle it


_doubts: ContextVar[list[Doubt] | None] = ContextVar("doubts", default=None)


@contextmanager
def collected_doubts() -> Iterator[list[Doubt]]:
    """Keep this thread's warnings in a list, unsaid, and leave those of other threads alone."""
    found: list[Doubt] = []
    token = _doubts.set(found)
    try:
        yield found
    finally:
        _doubts.reset(token)


@contextmanager
def each_doubt_once() -> Iterator[None]:
    """For work that meets one cause again and again, as several measures of one graph do."""
    found: list[Doubt] = []
    try:
        with collected_doubts() as found:
            yield
    finally:
        warn_of({doubt.text: doubt for doubt in found}.values())


def warn(message: str, topic: str = "") -> None:
    """Issue an `InputWarning` that points at the caller's own line."""
    collected = _doubts.get()
    if collected is not None:
        collected.append(Doubt(topic or message, message))
        return
    inner_files = (os.path.dirname(__file__) + os.sep, contextlib.__file__)
    frame = inspect.currentframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(inner_files):
        frame = frame.f_back
        level += 1
    warning = InputWarning(message)
    warning._topic = topic or message
    warnings.warn(warning, stacklevel=level)


def warn_of(doubts: Iterable[Doubt]) -> None:
    for doubt in doubts:
        warn(doubt.text, doubt.topic)


def merge_doubts(by_place: Mapping[Any, Sequence[Doubt]]) -> list[Doubt]:
    """One doubt for each topic, from those of several periods, sheets or settings."""
    topics: dict[tuple[str, int], dict[Any, Doubt]] = {}
    for place, doubts in by_place.items():
        seen: Counter[str] = Counter()
        for doubt in doubts:
            topics.setdefault((doubt.topic, seen[doubt.topic]), {})[place] = doubt
            seen[doubt.topic] += 1
    return [_first_for_all(doubts, len(by_place)) for doubts in topics.values()]


def _first_for_all(doubts: Mapping[Any, Doubt], places: int) -> Doubt:
    (place, first), *others = doubts.items()
    if len(doubts) == places and all(doubt.text == first.text for _, doubt in others):
        return first
    text = f"In {place!r}: {first.text}"
    if others:
        text += f" Likewise in {listed((other for other, _ in others), 6)}."
    return replace(first, text=text)


@contextmanager
def errors_in(place: Any) -> Iterator[None]:
    """Have an `InputError` say in which period or draw it arose, unless `place` is None."""
    try:
        yield
    except InputError as error:
        if place is None:
            raise
        raise InputError(f"In {place}: {error}") from None


def in_python(name: str, value: Any) -> str:
    if name in ("work", "memory"):
        return f"netsway.limits({name}={value!r})"
    if name == "panel by":  # which `read` does not take
        return f"read_panel(by={value!r})"
    return f"{name}=" if value is ... else f"{name}={value!r}".replace(": Ellipsis", ": ...")


_spelling: ContextVar[Spelling] = ContextVar("spelling", default=in_python)


def arg(name: str, value: Any = ...) -> str:
    """An argument, for a message: `weight='usd'` in Python, `--weight usd` on the command line."""
    return _spelling.get()(name, value)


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
    names = [repr(item) for item in items]
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def percent(share: float) -> str:
    if share >= 0.995 and share < 1:
        return "over 99%"
    if share >= 0.1 or share == 0:
        return f"{100 * share:.0f}%"
    if share >= 1e-4:
        return f"{100 * share:.2g}%"
    return "under 0.01%"


def suggestion(wrong: object, known: Iterable[object]) -> str:
    """A sentence with the nearest known name, after a space, or nothing."""
    import difflib
    import itertools

    names = {str(name).casefold(): name for name in itertools.islice(known, 20_000)}
    close = difflib.get_close_matches(str(wrong).casefold(), names, 1, cutoff=0.66)
    return f" Did you mean {names[close[0]]!r}?" if close else ""


def missing_extra(what: str, extra: str) -> InputError:
    return InputError(
        f'{what} need the extra [{extra}]; add it with: pip install "netsway[{extra}]"'
    )
