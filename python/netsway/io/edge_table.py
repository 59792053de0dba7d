"""A table with one edge to a row, perhaps under titles and above notes."""

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from netsway.errors import InputError, counted, warn
from netsway.graph.columns import (
    END_NAMES,
    Columns,
    Kind,
    Roles,
    is_usual_name,
    simplified,
    undirected_rows,
    warn_of_gaps,
)
from netsway.graph.edges import EdgeList
from netsway.io.numbers import is_number, parse_numbers
from netsway.io.options import PLAIN_INTEGER, Options
from netsway.io.rows import Rows, filled, width
from netsway.results.export import unguarded

MOST_TITLES = 30
NO_VALUE = frozenset(
    {
        "",
        "-",
        "--",
        "\u2013",
        "\u2014",
        ".",
        "..",
        "...",
        "\u2026",
        ":",
        "n/a",
        "n.a.",
        "na",
        "#n/a",
    }
)
TOTAL = re.compile(r"(grand|row|column)?(totals?|totale|sum|summe|gesamt|world|all)$|total")

_SAMPLE = 1000
_NOTE = re.compile(r"(sources?|notes?|quelle|data|units?|last updated?)\s*:|[©*†]\s", re.IGNORECASE)


@dataclass
class Layout:
    first: int  # the first row of data
    width: int
    roles: Roles


def kind_of(cells: list[str]) -> Kind:
    """A few stray words do not make a column text; they are reported when it is read."""
    cells = [cell for cell in cells if cell.casefold() not in NO_VALUE]
    if not cells:
        return "empty"
    if 2 * sum(map(is_number, cells)) < len(cells):
        return "text"
    return (
        "number"
        if any(is_number(cell) and not cell.lstrip("-").isdigit() for cell in cells)
        else "integer"
    )


def named_header(rows: Rows, options: Options) -> int | None:
    """The row that names both ends, in the usual words or the caller's."""
    given = {
        simplified(x)
        for x in (options.source, options.target, options.weight)
        if isinstance(x, str)
    } - {"auto"}
    for i, row in enumerate(rows.cells[:MOST_TITLES]):
        keys = set(map(simplified, filter(None, row)))
        pair = next((pair for pair in END_NAMES if keys.issuperset(pair)), None)
        below = [other for other in rows.cells[i + 1 : i + _SAMPLE] if other != row]
        prose = rows.delimiter == " " and len(row) > max(map(len, below[:5]), default=len(row))
        if filled(row) < 2 or prose or not (pair or given & keys):
            continue
        # Nodes too may be called u and v, or source and target.
        names = [cell for cell in row if simplified(cell) in (pair or ())]
        recur = any(name in other for other in below for name in names)
        weak = (
            pair is not None
            and pair[0] in ("u", "i", "node1")
            and not any(map(is_usual_name, row[2:]))
        )
        numbers = any(map(is_number, row))
        if given & keys or not ((recur and (weak or numbers)) or (weak and numbers)):
            return i
    return None


def find_layout(rows: Rows, options: Options) -> Layout:
    header = None if options.header is False else named_header(rows, options)
    first = header + 1 if header is not None else 0
    if header is None:
        first, header = _start_by_shape(rows, options)
    titles = first if header is None else header
    if titles:
        message = f"Skipped {counted(titles, 'line')} above the table, from {rows.quote(0)}."
        doubtful = header is None and any(filled(row) == 2 for row in rows.cells[:titles])
        warn(message) if doubtful else options.notes.append(message)
    body = rows.take(range(first, min(len(rows), first + _SAMPLE)))
    body = body.take(range(_end_of_table(body)))
    names = None if header is None else rows.cells[header][: width(rows.cells[header])]
    if names is None:
        widths = Counter(map(width, body.cells))
        count = (
            max((w for w in widths if w <= 3), default=2)
            if max(widths, default=0) <= 3
            else widths.most_common(1)[0][0]
        )
        options.notes.append("No header: the first row is an edge (header=True changes it).")
    else:
        if len(body) > 1 and all(
            width(row) == len(names) + 1 and row[0] == str(k) for k, row in enumerate(body.cells, 1)
        ):
            names = ["", *names]  # R writes row numbers with no name above them
        count = len(names)

    def kind(k: int) -> Kind:
        found = kind_of(body.column(k))
        return kind_of(rows.column(k)[first:]) if found == "empty" else found

    roles = Columns(names, count, kind).roles(options.source, options.target, options.weight)
    for given, k in ((options.source, roles.source), (options.target, roles.target)):
        if (
            given is None
            and not (names and is_usual_name(names[k]))
            and kind(k) == "number" != kind(roles.source + roles.target - k)
            and all(map(is_number, filter(None, body.column(k))))
        ):
            raise InputError(
                f"Column {k} (counting from 0) holds amounts, not labels, so this may be no edge "
                "list. Name the ends with source= and target=, or read it with format='matrix'."
            )
    return Layout(first, count, roles)


def _start_by_shape(rows: Rows, options: Options) -> tuple[int, int | None]:
    """The first row of data and the header above it, told by what the columns mostly hold."""
    sample = rows.take([i for i in range(min(len(rows), _SAMPLE)) if filled(rows.cells[i]) > 1])
    if not sample:
        raise InputError(
            f"{rows.place(0)}, {rows.quote(0)}, has only one column, like all the rest; an edge "
            "needs two. If some other mark separates them, name it with delimiter=."
        )
    count = max(Counter(map(width, reversed(sample.cells))).items(), key=lambda item: item[1])[0]
    full = [row for row in sample.cells[: _end_of_table(sample)] if width(row) == count]
    uses = Counter(cell for row in sample.cells for cell in set(row))

    def numeric(k: int, cell: str) -> bool:
        return is_number(cell) if k > 1 else bool(PLAIN_INTEGER.fullmatch(cell))

    numbers = [
        k
        for k in range(count)
        if len(full) > 1
        and sum(numeric(k, row[k]) for row in full[1:])
        > 0.9 * sum(bool(row[k]) for row in full[1:])
    ]

    def is_edge(row: list[str]) -> bool:
        if filled(row) < 2:
            return False
        if width(row) == count and all(not row[k] or numeric(k, row[k]) for k in numbers):
            return not any(map(is_usual_name, row[2:]))
        if sum(bool(row[k]) and not numeric(k, row[k]) for k in numbers if k < len(row)) > 1:
            return False
        known = any(uses[cell] > 1 for cell in row[:2] if cell) or all(map(is_number, row[:2]))
        return known and width(row) <= max(count, 3) and not any(map(is_usual_name, row))

    first = next(
        (i for i, row in enumerate(rows.cells[:MOST_TITLES]) if is_edge(row)), min(len(rows), 1)
    )
    if first and filled(rows.cells[first - 1]) > 1 and width(rows.cells[first - 1]) == count:
        return (first - 1, None) if options.header is False else (first, first - 1)
    if options.header or (
        options.header is None
        and _looks_like_names(rows.cells[first % len(rows)], uses, len(sample))
    ):
        return first + 1, first % len(rows)
    return first, None


def _looks_like_names(row: list[str], uses: Counter[str], sample_size: int) -> bool:
    """For tables of text alone, where no column of numbers gives a header away."""
    if any(uses[cell] > 1 or is_number(cell) for cell in row[:2]) or any(map(is_number, row)):
        return False
    if any(map(is_usual_name, row[:2])):
        return True
    if sample_size >= 10 and sum(count == 1 for count in uses.values()) <= 2 + len(uses) // 10:
        raise InputError(
            f"The first row, {row[0]!r} and {row[1]!r}, names nodes that occur nowhere else, so "
            "it may be a header. Say which with header=True or header=False."
        )
    return False


def _end_of_table(rows: Rows, known: frozenset[str] = frozenset()) -> int:
    """Where the notes begin. A note names no known node, and says so or has the wrong shape."""
    end = len(rows)
    top = max(end - MOST_TITLES, 0)
    shape = Counter(
        width(row) for row in rows.cells[: top + MOST_TITLES // 2][-_SAMPLE:] if filled(row) > 1
    ).most_common(1)
    count = shape[0][0] if shape else 2
    digits = any(is_number(cell) for row in rows.cells[:3] for cell in row)
    for i in range(end - 1, top - 1, -1):
        row = rows.cells[i]
        set_apart = any(
            rows.lines[k] > rows.lines[k - 1] + 1 or _NOTE.match(rows.cells[k][0])
            for k in range(max(top, i - 8, 1), i + 1)
        )
        misshapen = width(row) != count or (digits and not any(map(is_number, row)))
        stranger = not any(
            cell in other[:2] or cell in known
            for other in rows.cells[max(i - _SAMPLE, 0) : i]
            for cell in row[:2]
            if cell
        )
        prose = filled(row) == 1 and " " in "".join(row)
        if not (
            stranger
            and (
                _NOTE.match(" ".join(row).strip())
                or prose
                or (set_apart and misshapen and not all(map(is_number, row)))
            )
        ):
            break
        end = i
    return end


def table_edges(
    rows: Rows, layout: Layout, options: Options, known: frozenset[str] = frozenset()
) -> EdgeList:
    """The edges in `rows`, which begin with data. `known` are labels from earlier rows."""
    if (end := _end_of_table(rows, known)) < len(rows):
        options.notes.append(
            f"Skipped {counted(len(rows) - end, 'line')} below the table, from {rows.quote(end)}."
        )
    for i in range(end):
        if len(rows.cells[i]) > layout.width and width(rows.cells[i]) > layout.width:
            raise InputError(
                f"{rows.place(i)}, {rows.quote(i)}, has {width(rows.cells[i])} cells where the "
                f"table has {layout.width}. Put quotes around a label or number that holds the "
                "separator, "
                "or name another separator with delimiter=."
            )
    roles = layout.roles
    sources, targets = rows.column(roles.source), rows.column(roles.target)
    rows = rows.take([i for i in range(end) if sources[i] and targets[i]])
    ends = (
        [unguarded(str(cell)) if cell[0] == "'" else cell for cell in rows.column(k)]
        for k in (roles.source, roles.target)
    )
    edges = EdgeList.from_ends(next(ends), next(ends))
    given = range(len(rows))
    if roles.weight is not None:
        cells = rows.column(roles.weight)
        present = [i for i in given if cells[i]]
        edges.weights = np.ones(len(rows))
        edges.weights[present], mark = parse_numbers(
            [cells[i] for i in present],
            lambda k: rows.place(present[k]),
            options.decimal,
            doubt_points=rows.delimiter == ";",
        )
        given = range(len(present))
        if mark == ",":
            options.notes.append("Numbers have a decimal comma.")
    warn_of_gaps(end - len(rows), len(rows) - len(given))
    edges = replace(edges, labels=list(map(str, edges.labels)), ends=roles.ends)
    mutual = None if roles.kind is None else undirected_rows(rows.column(roles.kind))
    return edges.with_mutual(mutual) if mutual else edges


def without_total(edges: EdgeList) -> EdgeList:
    """Leave out a last row that is called a total and holds the sum of the others."""
    if edges.weights is None or len(edges.weights) < 3:
        return edges
    ends = {int(edges.tails[-1]), int(edges.heads[-1])}
    if (
        not any(TOTAL.match(simplified(edges.labels[k])) for k in ends)
        or not np.isfinite(edges.weights).all()
    ):
        return edges
    if not np.isclose(edges.weights[-1], (edges.weights[:-1] / 2).sum() * 2, rtol=1e-3, atol=0):
        return edges
    warn(f"Left out the last row, {edges.name(-1)}, which holds the total of the others.")
    return edges.without_edges(np.arange(len(edges.tails)) == len(edges.tails) - 1)
