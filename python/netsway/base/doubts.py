"""Warnings, which can be held back and merged so that the user hears of each cause once."""

import contextlib
import inspect
import os
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import Any

from netsway.base.messages import listed
from netsway.errors import warning_about

_PACKAGE_FOLDER = os.path.dirname(os.path.dirname(__file__)) + os.sep


@dataclass(frozen=True)
class Doubt:
    """Something that may make an answer wrong. It becomes a warning."""

    topic: str  # doubts on one topic in several periods are told as one
    text: str
    answer: Mapping[str, Any] = field(default_factory=dict)  # arguments that likely settle it


_collected: ContextVar[list[Doubt] | None] = ContextVar("doubts", default=None)


def warn(message: str, topic: str = "") -> None:
    """Issue an `InputWarning` that points at the user's own line."""
    topic = topic or message
    collected = _collected.get()
    if collected is not None:
        collected.append(Doubt(topic, message))
        return
    inner_files = (_PACKAGE_FOLDER, contextlib.__file__)
    frame = inspect.currentframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(inner_files):
        frame = frame.f_back
        level += 1
    warnings.warn(warning_about(topic, message), stacklevel=level)


def warn_of(doubts: Iterable[Doubt]) -> None:
    for doubt in doubts:
        warn(doubt.text, doubt.topic)


@contextmanager
def collected_doubts() -> Iterator[list[Doubt]]:
    """Put this thread's warnings in a list instead of issuing them. Other threads still warn."""
    doubts: list[Doubt] = []
    token = _collected.set(doubts)
    try:
        yield doubts
    finally:
        _collected.reset(token)


@contextmanager
def each_doubt_once() -> Iterator[None]:
    """Drop repeated warnings, as when several measures meet the same fault in one graph."""
    doubts: list[Doubt] = []
    try:
        with collected_doubts() as doubts:
            yield
    finally:
        by_text = {doubt.text: doubt for doubt in doubts}
        warn_of(by_text.values())


def merge_doubts(by_place: Mapping[Any, Sequence[Doubt]]) -> list[Doubt]:
    """One doubt for each topic, from those of several places: periods, sheets or settings.

    A place may have two doubts on one topic. Its second is merged with the others' second.
    """
    topics: dict[tuple[str, int], dict[Any, Doubt]] = {}
    for place, doubts in by_place.items():
        times_seen: Counter[str] = Counter()
        for doubt in doubts:
            key = (doubt.topic, times_seen[doubt.topic])
            topics.setdefault(key, {})[place] = doubt
            times_seen[doubt.topic] += 1
    return [_merge_topic(doubts, len(by_place)) for doubts in topics.values()]


def _merge_topic(doubts: Mapping[Any, Doubt], place_count: int) -> Doubt:
    """The first doubt, which names its places unless every place has the very same one."""
    first_place, *other_places = doubts
    first = doubts[first_place]
    texts = {doubt.text for doubt in doubts.values()}
    if len(doubts) == place_count and len(texts) == 1:
        return first
    text = f"In {first_place!r}: {first.text}"
    if other_places:
        text += f" Likewise in {listed(other_places, 6)}."
    return replace(first, text=text)
