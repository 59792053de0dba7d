"""The labels of nodes: their type, those that look alike, and those that `drop` names."""

import fnmatch
import os
import re
import unicodedata
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from contextlib import suppress
from typing import Any

from netsway.base.arrays import plain
from netsway.base.messages import arg, counted, listed, suggestion
from netsway.errors import InputError
from netsway.reading.cells import PLAIN_INTEGER
from netsway.reading.edges import Edges
from netsway.reading.ledger import Reason
from netsway.reading.log import Log
from netsway.reading.open.source import source_of
from netsway.reading.open.text import Text
from netsway.reading.options import as_list
from netsway.reading.select.countries import without_nodes

_MOST_TYPED_LABELS = 50_000  # a longer list was not typed by hand
_LOOKALIKES = str.maketrans(
    "\u2018\u2019\u201c\u201d\u2010\u2013\u2014", "''\"\"---", "\u200b\ufeff"
)
_WHOLE = re.compile(rf"({PLAIN_INTEGER.pattern})(\.0+)?")


def typing_rule(labels: Iterable[Any], log: Log) -> Callable[[Any], Any] | None:
    """How the texts of a file become integers, if all are such. None if they stay as they are."""
    dotted: dict[bool, str] = {}
    for label in labels:
        found = _WHOLE.fullmatch(str(label)) if isinstance(label, str | int) else None
        if found is None:
            return None
        dotted.setdefault(bool(found[2]), str(label))
    if False not in dotted:
        return None
    if True in dotted:  # as pandas writes a column of integers that has a gap
        log.note(f"Labels such as {dotted[True]!r} were read as whole numbers, like the others.")
    return lambda label: int(str(label).partition(".")[0])


def doubt_lookalikes(labels: Sequence[Any], log: Log) -> None:
    """Labels are never merged, but two that a reader cannot tell apart are probably one node."""
    if len(labels) > _MOST_TYPED_LABELS or all(type(label) is int for label in labels):
        return
    seen: dict[str, Any] = {}
    for label in labels:
        first = seen.setdefault(_as_it_looks(label), label)
        if first is label:
            continue
        by_case_alone = str(first) != str(label) and str(first).lower() == str(label).lower()
        if by_case_alone and re.search("[0-9]", str(label)):  # as codes such as aB3 often do
            log.note(f"{first!r} and {label!r} differ only in letter case, but are two nodes.")
            continue
        log.doubt(
            "lookalikes",
            f"{first!a} and {label!a} look alike, but are read as different nodes. If they are "
            f"one, spell them alike, or join them with {arg('merge')}.",
        )
        return


def _as_it_looks(label: Any) -> str:
    """Without letter case, odd spaces and quotes, a final dot, or zeros before a number."""
    text = str(label)
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_LOOKALIKES)
    text = " ".join(text.casefold().split()).removesuffix(".")
    return text.lstrip("0") if text.isdigit() else text


class Drop:
    """What `drop` names: labels, patterns such as `*, nes`, and files with one of those to a line.

    A label wins over its reading as a pattern or a path, and a tuple that is a label over its
    items.
    """

    def __init__(self, given: Any, labels: Callable[[], Collection[Any]]) -> None:
        self._items = as_list(given)
        self._known = labels() if self._items else ()
        self._texts = {str(label): label for label in self._known}
        self._used: dict[Any, bool] = {}  # by item
        self._exact: set[Any] = set()
        if isinstance(given, Hashable) and self._holds(given):
            self._items = [given]
        for item in self._items:
            is_file = isinstance(item, os.PathLike) or (
                isinstance(item, str) and os.path.isfile(item)
            )
            for entry in _lines(item) if is_file and not self._holds(item) else [plain(item)]:
                self._add(entry)

    def _holds(self, item: Any) -> bool:
        with suppress(TypeError):
            return item in self._known
        return False

    def _add(self, item: Any) -> None:
        if not isinstance(item, Hashable):
            raise InputError(f"{arg('drop')}: {item!r} cannot be a label.")
        text = str(item).strip()
        if self._holds(item) or text in self._texts:
            found = [item if self._holds(item) else self._texts[text]]
        elif isinstance(item, str) and re.search(r"[*?\[]", item):
            pattern = re.compile(fnmatch.translate(text), re.IGNORECASE)
            found = [label for name, label in self._texts.items() if pattern.match(name)]
        else:
            found = []
        self._exact.update(found)
        self._used[item] = bool(found)

    def __contains__(self, label: Any) -> bool:
        """A file's label "7" may have become the number 7 since."""
        return label in self._exact or (isinstance(label, int) and str(label) in self._exact)

    def applied(self, edges: Edges) -> Edges:
        if absent := [item for item, used in self._used.items() if not used]:
            edges.log.doubt(
                "drop",
                f"{arg('drop')}: there is no node {listed(absent, 5)}."
                + suggestion(absent[0], self._texts),
            )
        gone = [label for label in edges.labels if label in self] if self._exact else []
        if not gone:
            return edges
        text = f"Dropped {counted(len(gone), 'node')}: {listed(gone, 6)}."
        return without_nodes(edges, gone, Reason.DROPPED, text)


def _lines(path: Any) -> list[str]:
    lines = map(str.strip, Text(source_of(path), None, Log()).whole(1).splitlines())
    unquoted = (re.sub(r'^"(.*)"$', r"\1", line) for line in lines)
    return [line for line in unquoted if line and not line.startswith("# ")]
