"""The nodes that the argument `drop` names."""

import fnmatch
import os
import re
from collections.abc import Collection, Hashable, Iterable
from contextlib import suppress
from itertools import chain
from typing import Any

from netsway.base.arrays import plain
from netsway.base.messages import arg, counted, listed, suggestion
from netsway.errors import InputError
from netsway.reading.edges import Edges
from netsway.reading.ledger import Reason
from netsway.reading.log import Log
from netsway.reading.open.source import source_of
from netsway.reading.open.text import Text
from netsway.reading.options import as_list
from netsway.reading.select.countries import without_nodes

_WILDCARD = re.compile(r"[*?\[]")


class Drop:
    """The labels that `drop` names: as they are, by patterns such as `*, nes`, or in a file.

    A file has a label or a pattern on each line. Whatever is itself a label is taken as that: a
    node may be called `A*` or `list.txt`, or be a tuple.
    """

    def __init__(self, drop: Any, known_labels: Iterable[Collection[Any]]) -> None:
        """`known_labels` are the lists of labels to look in, such as one for each graph."""
        items = as_list(drop)
        self._known: set[Any] = set()
        if items:  # a set of millions of labels is not made for nothing
            self._known = set(chain.from_iterable(known_labels))
        self._label_of_text = {str(label): label for label in self._known}
        self._labels: set[Any] = set()  # those to leave out
        self._is_used: dict[Any, bool] = {}  # for each item, whether it names some label
        if isinstance(drop, Hashable) and self._is_label(drop):
            items = [drop]
        for item in items:
            if _is_file(item) and not self._is_label(item):
                for line in _read_lines(item):
                    self._add(line)
            else:
                self._add(plain(item))

    def _is_label(self, item: Any) -> bool:
        with suppress(TypeError):  # such as a tuple that holds a list
            return item in self._known
        return False

    def _add(self, item: Any) -> None:
        if not isinstance(item, Hashable):
            raise InputError(f"{arg('drop')}: {item!r} cannot be a label.")
        labels = self._labels_named_by(item)
        self._labels.update(labels)
        self._is_used[item] = bool(labels)

    def _labels_named_by(self, item: Any) -> list[Any]:
        if self._is_label(item):
            return [item]
        text = str(item).strip()
        if text in self._label_of_text:  # as the "7" of a command line names the label 7
            return [self._label_of_text[text]]
        if isinstance(item, str) and _WILDCARD.search(item):
            pattern = re.compile(fnmatch.translate(text), re.IGNORECASE)
            return [label for name, label in self._label_of_text.items() if pattern.match(name)]
        return []

    def __contains__(self, label: Any) -> bool:
        if label in self._labels:
            return True
        # A file's label "7" may have become the number 7 since.
        return isinstance(label, int) and str(label) in self._labels

    def apply(self, edges: Edges) -> Edges:
        """Return the edges without these nodes, and doubt each item that names no node at all."""
        unused = [item for item, is_used in self._is_used.items() if not is_used]
        if unused:
            hint = suggestion(unused[0], self._label_of_text)
            edges.log.doubt("drop", f"{arg('drop')}: there is no node {listed(unused, 5)}.{hint}")
        if not self._labels:
            return edges
        gone = [label for label in edges.labels if label in self]
        if not gone:
            return edges
        text = f"Dropped {counted(len(gone), 'node')}: {listed(gone, 6)}."
        return without_nodes(edges, gone, Reason.DROPPED, text)


def _is_file(item: Any) -> bool:
    return isinstance(item, os.PathLike) or (isinstance(item, str) and os.path.isfile(item))


def _read_lines(path: Any) -> list[str]:
    """Return a file's lines without quotes around them, and without blank lines and comments."""
    text = Text(source_of(path), None, Log()).read_all(1)
    lines = [re.sub(r'^"(.*)"$', r"\1", line.strip()) for line in text.splitlines()]
    return [line for line in lines if line and not line.startswith("# ")]
