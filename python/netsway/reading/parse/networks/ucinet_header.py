"""The header and the labels of a UCINET DL file, such as this one:

    dl n=3 format=edgelist1
    labels: Ann, Bob, Cy
    data:
    1 2 5

With `labels embedded`, the data names its nodes (`Ann Bob 5`) instead of numbering them. A network
of two modes, such as people and clubs, has different nodes in its rows and its columns.
"""

import re
from itertools import islice

from netsway.base.messages import listed
from netsway.errors import InputError
from netsway.reading.parse.networks.declared import parse_node_count, parse_whole_number

_LABELS = r"(?:(?:row|col|column|level|matrix)\s+)?labels"
# Either a statement like `row labels embedded`, or the title of a section, like `data:`.
_KEYWORD = re.compile(
    rf"\b(?P<embedded>{_LABELS})(?:\s*:)?\s+embedded\b\s*:?|\b(?P<section>{_LABELS}|data)\s*:",
    re.IGNORECASE,
)
_WORD = re.compile(r'"([^"\n]*)"|([^\s,]+)')  # in quotes, or else bare
_HALF_MATRICES = ("upperhalf", "lowerhalf")
_MATRICES = ("fullmatrix", *_HALF_MATRICES)
_LISTS = ("edgelist1", "edgelist2", "nodelist1", "nodelist2", "nodelist1b")  # 2 is for two modes
_SHORT_NAMES = {
    "fm": "fullmatrix",
    "uh": "upperhalf",
    "lh": "lowerhalf",
    "el1": "edgelist1",
    "el2": "edgelist2",
    "edgelist": "edgelist1",
    "nl1": "nodelist1",
    "nl2": "nodelist2",
    "nl1b": "nodelist1b",
    "nodelist": "nodelist1",
}


def split_words(text: str) -> list[str]:
    """Split at spaces and commas, except within quotes."""
    return [quoted or bare for quoted, bare in _WORD.findall(text)]


class Axis:
    """The nodes of the rows, or of the columns. DL takes `Ann` and `ANN` for one label."""

    def __init__(self, size: int, labels: list[str], is_embedded: bool) -> None:
        if labels and len(labels) != size:
            raise InputError(
                f"The header declares {size:,} nodes, and lists {len(labels):,} labels."
            )
        self.size = size
        self.labels = list(labels)
        self.is_embedded = is_embedded
        self._positions = {label.casefold(): i for i, label in enumerate(labels)}
        self._positions |= {label: i for i, label in enumerate(labels)}

    def locate(self, word: str) -> int:
        """Return the position of the node that a word of the data names. A new label is added."""
        if not self.is_embedded:
            position = parse_whole_number(word, "A node") - 1
        elif word in self._positions:
            position = self._positions[word]
        elif word.casefold() in self._positions:
            position = self._positions[word.casefold()]
        else:
            position = len(self.labels)
            self._positions[word.casefold()] = position
            self.labels.append(word)
        if not 0 <= position < self.size:
            raise InputError(
                f"The node {word!r} is beyond the {self.size:,} that the header declares."
            )
        return position

    def names(self, prefix: str) -> list[str]:
        """Return a name for each node. Those without a label get free numbers after the prefix."""
        taken = set(self.labels)
        numbered = (f"{prefix}{k}" for k in range(1, self.size + 1))
        free = (name for name in numbered if name not in taken)
        return self.labels + list(islice(free, self.size - len(self.labels)))


class DlFile:
    """What a file's header declares, and the text of its data."""

    def __init__(self, text: str) -> None:
        self._sections, self._embedded = _split_sections(text)
        self.layout = self._read_layout()
        self.is_matrix = self.layout in _MATRICES

        node_count = self._setting("n", "")
        row_count = self._setting("nr", node_count)
        column_count = self._setting("nc", node_count)
        if "data" not in self._sections or not row_count or not column_count:
            raise InputError("A DL file needs N= (or NR= and NC=), and its data after DATA:.")
        self.data = self._sections["data"]
        self.height = parse_node_count(row_count, len(text))
        self.width = parse_node_count(column_count, len(text))

        self.matrix_count = parse_whole_number(self._setting("nm", "1"), "NM")
        if not 1 <= self.matrix_count <= len(text):
            raise InputError(
                f"The header declares {self.matrix_count:,} matrices, which the file lacks."
            )
        self.has_diagonal = self._setting("diagonal", "present") not in ("absent", "no")
        self.has_two_modes = self.layout.endswith("2") or self.height != self.width
        if self.has_two_modes and self.layout in _HALF_MATRICES:
            raise InputError("Half a matrix must be square; give N= in place of NR= and NC=.")

    def matrix_names(self) -> list[str]:
        """Return the name of each matrix, or blanks if the file does not name them all."""
        names = self._labels("level labels", "matrix labels")
        if len(names) != self.matrix_count:
            return [""] * self.matrix_count
        return names

    def make_axes(self) -> tuple[Axis, Axis]:
        """Return new axes for the rows and the columns, which may be one and the same object.

        They differ only with two modes, or in a matrix whose columns are labelled in their own way.
        """
        row_statements = self._embedded & {"labels", "row labels"}
        column_statements = self._embedded & {"labels", "col labels"}
        rows = Axis(self.height, self._labels("row labels", "labels"), bool(row_statements))
        column_labels = self._labels("col labels")
        if not column_labels and not self.has_two_modes:
            column_labels = self._labels("labels")
        has_other_labels = bool(column_labels) and column_labels != rows.labels
        is_labelled_apart = has_other_labels or row_statements != column_statements
        if self.has_two_modes or (self.is_matrix and is_labelled_apart):
            return rows, Axis(self.width, column_labels, bool(column_statements))
        return rows, rows

    def _read_layout(self) -> str:
        name = self._setting("format", "fullmatrix")
        layout = _SHORT_NAMES.get(name, name)
        if layout not in _MATRICES + _LISTS:
            raise InputError(
                f"The DL format {name!r} is not read; save it as one of "
                f"{listed(_MATRICES + _LISTS)}."
            )
        return layout

    def _setting(self, name: str, default: str) -> str:
        """Return the value in a statement such as `N=5` or `format el1`, in lower case."""
        match = re.search(rf"\b{name}\b[\s=]+(\w+)", self._sections["header"].lower())
        if not match:
            return default
        return match[1]

    def _labels(self, *titles: str) -> list[str]:
        """Return the labels in the first of these sections that the file has."""
        for title in titles:
            if title in self._sections:
                return split_words(self._sections[title])
        return []


def _split_sections(text: str) -> tuple[dict[str, str], set[str]]:
    """Return the text of each section by its title, and the kinds of labels that are embedded.

    What stands under no title is the section "header".
    """
    sections: dict[str, str] = {}
    embedded = set()
    title = "header"
    start = 0
    for keyword in _KEYWORD.finditer(text):
        sections[title] = sections.get(title, "") + " " + text[start : keyword.start()]
        start = keyword.end()
        if keyword["embedded"]:
            embedded.add(_standard_title(keyword["embedded"]))
            title = "header"
        else:
            title = _standard_title(keyword["section"])
        if title == "data":  # it runs to the end, since a label in it may be any word
            break
    sections[title] = sections.get(title, "") + " " + text[start:]
    return sections, embedded


def _standard_title(title: str) -> str:
    """Write `COLUMN  LABELS` as `col labels`."""
    return " ".join(title.lower().replace("column", "col").split())
