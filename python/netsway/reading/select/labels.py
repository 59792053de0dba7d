"""The labels of nodes: whether a file's texts are integers, and which labels look alike."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

from netsway.base.messages import arg
from netsway.reading.cells import PLAIN_INTEGER
from netsway.reading.edges import Edges
from netsway.reading.log import Log

_MOST_HANDWRITTEN_LABELS = 50_000  # a longer list was made by a program, and has no slips
_CURLY_QUOTES_AND_DASHES = "\u2018\u2019\u201c\u201d\u2010\u2013\u2014"
_PLAIN_QUOTES_AND_DASHES = "''\"\"---"
_INVISIBLE = "\u200b\ufeff"
_TO_PLAIN = str.maketrans(_CURLY_QUOTES_AND_DASHES, _PLAIN_QUOTES_AND_DASHES, _INVISIBLE)
_WHOLE_NUMBER = re.compile(rf"({PLAIN_INTEGER.pattern})(?P<zeros>\.0+)?")  # 7 or 7.0


def all_labels(graphs: dict[Any, Edges]) -> Iterator[Any]:
    """Return the labels of one graph after another, with repeats."""
    return chain.from_iterable(edges.labels for edges in graphs.values())


def type_labels(graphs: dict[Any, Edges], table_texts: Sequence[str], log: Log) -> dict[Any, Edges]:
    """Make all labels integers if all are whole numbers, and else all text.

    `table_texts` are the labels in a file of nodes, which must be whole numbers too.
    """
    # The scanner gives a graph only integers or only texts, so its first label tells which.
    first_labels = [edges.labels[0] for edges in graphs.values() if edges.labels]
    has_text = [isinstance(label, str) for label in first_labels]
    if not table_texts and not any(has_text):
        return graphs
    convert: Callable[[Any], Any] = str
    if _are_integers(chain(all_labels(graphs), filter(None, table_texts)), log):
        convert = _as_integer
    elif all(has_text):
        return graphs
    return {key: edges.renamed(convert) for key, edges in graphs.items()}


def type_table_labels(texts: Sequence[str], graphs: dict[Any, Edges]) -> list[Any]:
    """Return the labels in a file of nodes as the graphs have them, so that "7" matches 7."""
    label_of = {str(label): label for label in all_labels(graphs)}
    are_integers = _are_integers([*label_of.values(), *filter(None, texts)], Log())

    def typed_label(text: str) -> Any:
        if text in label_of:
            return label_of[text]
        if not text:  # a blank stays blank, and its row is skipped later
            return text
        return _as_integer(text) if are_integers else str(text)

    return list(map(typed_label, texts))


def _are_integers(labels: Iterable[Any], log: Log) -> bool:
    """Tell whether all labels are like 7 or 7.0, and at least one is like 7."""
    has_plain = False
    first_with_zeros = None
    for label in labels:
        if not isinstance(label, str | int):
            return False
        match = _WHOLE_NUMBER.fullmatch(str(label))
        if match is None:
            return False
        if not match["zeros"]:
            has_plain = True
        elif first_with_zeros is None:
            first_with_zeros = str(label)
    if has_plain and first_with_zeros:  # as pandas writes a column of integers that has a gap
        log.note(
            f"Labels such as {first_with_zeros!r} were read as whole numbers, like the others."
        )
    return has_plain


def _as_integer(label: Any) -> int:
    return int(str(label).partition(".")[0])


def doubt_lookalikes(labels: Sequence[Any], log: Log) -> None:
    """Doubt labels such as `Acme Inc.` and `ACME Inc`. They may be one node, but stay two."""
    if len(labels) > _MOST_HANDWRITTEN_LABELS or all(type(label) is int for label in labels):
        return
    first_with_look: dict[str, Any] = {}
    for label in labels:
        first = first_with_look.setdefault(_look_of(label), label)
        if first is label:
            continue
        by_case_alone = str(first) != str(label) and str(first).lower() == str(label).lower()
        if by_case_alone and re.search("[0-9]", str(label)):  # as the codes aB3 and Ab3 may
            log.note(f"{first!r} and {label!r} differ only in letter case, but are two nodes.")
            continue
        log.doubt(
            "lookalikes",
            f"{first!a} and {label!a} look alike, but are read as different nodes. If they are "
            f"one, spell them alike, or join them with {arg('merge')}.",
        )
        return


def _look_of(label: Any) -> str:
    """Return a label without case, odd spaces and quotes, a final dot, or zeros before a number."""
    text = str(label)
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_TO_PLAIN)
    text = " ".join(text.casefold().split()).removesuffix(".")
    if text.isdigit():
        return text.lstrip("0")
    return text
