"""Sentences that name nodes, which the page turns into links."""

from collections.abc import Iterable
from typing import TypeAlias

Sentence: TypeAlias = list[str | int]
"""Texts, and nodes by their positions in the graph: `["The leader is ", 4, "."]`."""

_ORDINAL_ENDINGS = {1: "st", 2: "nd", 3: "rd"}


def join_phrases(
    phrases: Iterable[Sentence], separator: str = ", ", last_separator: str = " and "
) -> Sentence:
    """Join one or more phrases, as in "A, B and C"."""
    first, *others = phrases
    sentence = list(first)
    for phrase in others[:-1]:
        sentence += [separator, *phrase]
    if others:
        sentence += [last_separator, *others[-1]]
    return sentence


def list_nodes(nodes: list[int], most: int) -> Sentence:
    """Name up to `most` of the nodes and count the rest, as in "A, B, C and 5 more"."""
    phrases: list[Sentence] = [[node] for node in nodes[:most]]
    if len(nodes) > most:
        phrases.append([f"{len(nodes) - most:,} more"])
    return join_phrases(phrases)


def ordinal(rank: int) -> str:
    """A rank in words, such as "1st", "12th" or "23rd"."""
    if rank % 100 in (11, 12, 13):
        return f"{rank:,}th"
    ending = _ORDINAL_ENDINGS.get(rank % 10, "th")
    return f"{rank:,}{ending}"
