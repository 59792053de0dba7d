"""A table whose rows influence its columns."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from netsway.arrays import Floats
from netsway.errors import InputError, counted, listed, warn
from netsway.graph.columns import simplified
from netsway.graph.edges import EdgeList
from netsway.graph.foreign import with_matrix_weights
from netsway.graph.frames import matrix_edges
from netsway.io.edge_table import MOST_TITLES, NO_VALUE, TOTAL
from netsway.io.numbers import is_number, parse_numbers
from netsway.io.options import Options
from netsway.io.rows import Rows, filled, width
from netsway.results.export import unguarded

_SAMPLE = 40  # rows and columns whose cells are looked at


@dataclass
class Frame:
    """Where a matrix stands among the rows."""

    first: int  # row of cells
    left: int  # column of cells; the row labels, if any, are just before it
    columns: list[str]
    labelled: bool = True  # whether the rows are


def _is_cell(cell: str) -> bool:
    return cell.casefold() in NO_VALUE or is_number(cell)


def _mostly_cells(rows: list[list[str]], left: int) -> bool:
    cells = [
        cell for row in rows[:_SAMPLE] if filled(row) > 1 for cell in row[left : left + _SAMPLE]
    ]
    return bool(cells) and sum(map(_is_cell, cells)) >= 0.75 * len(cells)


def find_matrix(rows: Rows, forced: bool) -> Frame | None:
    """None if the table is more like a list of edges."""
    margin = min(next(k for k, cell in enumerate(row) if cell) for row in rows.cells)
    found = [_labelled(rows, h, margin, forced) for h in range(min(len(rows) - 1, MOST_TITLES))]
    if candidates := [candidate for candidate in found if candidate]:
        best = max(candidates, key=lambda candidate: candidate[0])
        if not forced or (best[0] and not is_number(rows.cells[best[1].first - 1][margin])):
            return best[1]
    frame = _unlabelled(rows, margin, forced) or (best[1] if candidates else None)
    if forced and frame is None:
        raise InputError(
            "format='matrix' needs labels along the top and the left side, or else a square of "
            "numbers."
        )
    return frame


def _labelled(rows: Rows, h: int, margin: int, forced: bool) -> tuple[int, Frame] | None:
    """With row h as the header: how many labels the two sides share, and the frame."""
    header, below = rows.cells[h][margin : width(rows.cells[h])], rows.cells[h + 1 :]
    sides = [row[margin] for row in below if len(row) > margin and row[margin]]
    longest = max(map(len, below[:_SAMPLE])) - margin
    if (
        longest == len(header) + 1
        and header[0] in sides
        and (
            header == sides
            or (not any(map(is_number, header)) and 2 * len(set(header) & set(sides)) > len(header))
        )
    ):
        header = ["", *header]  # no corner
    if (
        len(header) < 3
        or not _mostly_cells(below, margin + 1)
        or (is_number(header[0]) and not forced)
    ):
        return None
    longest = max(map(width, below[:_SAMPLE])) - margin
    shared = len(set(header[1:]) & set(sides))
    alike = (
        shared >= 2
        and 2 * shared >= min(len(header) - 1, len(sides))
        and 2 * len(set(sides)) > len(sides)
    )
    words = not any(map(is_number, header + sides[:_SAMPLE])) and len(set(sides)) == len(sides)
    apart = (
        words and all(header[1:]) and (len(header) > 3 or not header[0]) and longest <= len(header)
    )
    return (
        (shared, Frame(h + 1, margin + 1, header[1:]))
        if alike or apart or (forced and len(header) >= longest)
        else None
    )


def _unlabelled(rows: Rows, margin: int, forced: bool) -> Frame | None:
    """A square of numbers, perhaps with labels above it."""
    n = width(rows.cells[-1]) - margin
    first = len(rows) - n
    if (
        n < 2
        or not 0 <= first <= MOST_TITLES
        or any(width(row) != margin + n for row in rows.cells[first:])
    ):
        return None
    above = rows.cells[first - 1][margin:] if first else []
    named = filled(above) == n and (forced or not any(map(is_number, above)))
    if any(filled(row) > 1 for row in rows.cells[: first - named]) or not _mostly_cells(
        rows.cells[first:], margin
    ):
        return None
    hollow = not any(row[margin + k].strip("0.,-") for k, row in enumerate(rows.cells[first:]))
    if not forced and (n == 2 or (n <= 4 and not hollow)):
        return None
    if not forced and n == 3 and not named:
        raise InputError(
            "These three rows could be a matrix or three edges; say which with format='matrix' "
            "or format='edges'."
        )
    return Frame(first, margin, above[:n] if named else [str(k) for k in range(n)], labelled=False)


def table_matrix(rows: Rows, frame: Frame, options: Options) -> EdgeList:
    left, right = frame.left, frame.left + len(frame.columns)
    end, known = len(rows), set(frame.columns)

    def is_note(row: list[str]) -> bool:
        cells = list(filter(None, row[left:]))
        return "".join(row[left - 1 : left]) not in known and (
            not cells or not all(map(_is_cell, cells)) or len(row) < right
        )

    while frame.labelled and end > frame.first + 1 and is_note(rows.cells[end - 1]):
        end -= 1
    if (titles := frame.first - 1) > 0:
        options.notes.append(
            f"Skipped {counted(titles, 'line')} above the matrix, from {rows.quote(0)}."
        )
    if end < len(rows):
        options.notes.append(
            f"Skipped {counted(len(rows) - end, 'line')} below the matrix, from {rows.quote(end)}."
        )
    body = rows.take(range(frame.first, end))
    for i, row in enumerate(body.cells):
        if width(row) > right or (rows.delimiter == " " and len(row) < right):
            raise InputError(
                f"{body.place(i)} has {width(row) - left} values under {len(frame.columns)} "
                "labels. Put quotes around a label or number that holds the separator."
            )
    cells = _values(body, frame, options)
    sides = body.column(left - 1) if frame.labelled else frame.columns
    for i in (i for i, label in enumerate(sides) if not label and cells[i].any()):
        raise InputError(f"{body.place(i)} has values but no label; name it or remove it.")
    for k in (k for k, label in enumerate(frame.columns) if not label and cells[:, k].any()):
        raise InputError(
            f"Column {left + k} (counting from 0) has values but no label; name it or remove it."
        )
    frame.columns = _in_the_rows_case(frame.columns, sides, options)
    keep_rows, keep_columns = _without_totals(sides, frame.columns, cells)
    names = (
        [unguarded(str(labels[k])) for k in keep]
        for labels, keep in ((sides, keep_rows), (frame.columns, keep_columns))
    )
    edges = matrix_edges(next(names), next(names), cells[np.ix_(keep_rows, keep_columns)])
    if odd := sorted({sides[i] for i in keep_rows} ^ {frame.columns[k] for k in keep_columns}):
        options.notes.append(
            f"Only a row or only a column: {listed(odd, 4)} (drop= leaves a label out)."
        )
    return with_matrix_weights(edges, options.weight)


def _in_the_rows_case(columns: list[str], sides: list[str], options: Options) -> list[str]:
    """A header in other letter case still names the nodes of the rows."""
    lone = {label.casefold(): label for label in sorted(set(sides) - set(columns))}
    known = set(sides)
    matched = [label if label in known else lone.get(label.casefold(), label) for label in columns]
    if matched != columns:
        options.notes.append("Columns were matched with rows regardless of letter case.")
    return matched


def _values(body: Rows, frame: Frame, options: Options) -> Floats:
    count = len(frame.columns)
    texts, where = [], []
    for i, row in enumerate(body.cells):
        for k, cell in enumerate(row[frame.left : frame.left + count], i * count):
            if cell != "0" and cell.casefold() not in NO_VALUE:
                texts.append(cell)
                where.append(k)

    def place(k: int) -> str:
        return f"{body.place(where[k] // count)}, column {frame.columns[where[k] % count]!r}"

    cells = np.zeros(len(body) * count)
    cells[where], mark = parse_numbers(
        texts, place, options.decimal, doubt_points=body.delimiter == ";"
    )
    if mark == ",":
        options.notes.append("Numbers have a decimal comma.")
    return cells.reshape(len(body), count)


def _summing_columns(cells: Floats, named: Any) -> list[int]:
    """The columns that equal the sum of the others; more loosely if they are `named` totals."""
    with np.errstate(all="ignore"):
        others, terms = (
            cells.sum(axis=1, keepdims=True) - cells,
            np.count_nonzero(cells, axis=1)[:, None],
        )
        whole = np.array_equal(cells, cells.round())
        gap = abs(cells - others)
        close = gap <= np.where(
            named, 0.01 * abs(cells) + (0.5 if whole else 0.05) * np.sqrt(terms), 1e-4 * abs(cells)
        )
    telling = (terms > 2).sum() >= 2  # sums of one term prove nothing
    fits = np.where(named, close.mean(axis=0) >= 0.9, close.all(axis=0) & telling) & cells.any(
        axis=0
    )
    return [int(k) for k in np.flatnonzero(fits)]


def _without_totals(
    rows: list[str], columns: list[str], cells: Floats
) -> tuple[list[int], list[int]]:
    """A sum may be chance: a total is also named so, or on one side only, or a sum on both."""
    sides = (rows, columns)
    named = [
        np.array([bool(TOTAL.match(simplified(label))) for label in labels], bool)
        for labels in sides
    ]
    sums = [_summing_columns(cells.T, named[0]), _summing_columns(cells, named[1])]
    kept = []
    for side, word in enumerate(("row", "column")):
        labels, across = sides[side], sides[1 - side]
        twins = {across[k] for k in sums[1 - side]}
        totals = [
            k for k in sums[side] if named[side][k] or labels[k] not in across or labels[k] in twins
        ]
        total = max(totals, key=lambda k: (named[side][k], k), default=None)
        if total is not None:
            warn(f"Left out the {word} {labels[total]!r}, which holds the totals of the others.")
        for k in np.flatnonzero(named[side]):
            if k != total and simplified(labels[k]).startswith(("total", "world")):
                warn(
                    f"The {word} {labels[k]!r} is not the sum of the others, so it was kept as a "
                    f"node; drop={labels[k]!r} leaves it out."
                )
        kept.append([k for k, label in enumerate(labels) if label and k != total])
    return kept[0], kept[1]
