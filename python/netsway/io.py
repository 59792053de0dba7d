"""From a file to a graph, or to a table of scores; see docs/files.md."""

import math
from collections.abc import Collection, Mapping
from typing import IO, Any

from netsway.base.doubts import warn
from netsway.base.files import PathLike
from netsway.base.messages import listed
from netsway.errors import InputError
from netsway.graph import Graph, GraphLike, Node, PerNode, as_graph
from netsway.reading.options import ColumnName, Options
from netsway.reading.recipe import Recipe
from netsway.results import Table
from netsway.results.scores import table_of

_RANK_WORDS = frozenset({"rank", "ranks", "ranking", "rang", "place", "position"})


def read(
    path: PathLike | IO[Any],
    *,
    source: ColumnName = None,
    target: ColumnName = None,
    weight: ColumnName = "auto",
    directed: bool | None = None,
    reverse: bool = False,
    nodes: Any = None,
    drop: Any = (),
    parallel: str = "sum",
    opposite: str = "max",
    negative: str = "error",
    format: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    where: Mapping[Any, Any] | None = None,
    pool: Any = (),
    reported_by: str | None = None,
    countries: bool = False,
    min_weight: float | str | None = None,
    missing: Any = None,
    fill: Mapping[Any, Any] | None = None,
    cells: str | None = None,
    member: str | None = None,
    production: PerNode | None = None,
    merge: Any = None,
    country_codes: str | None = None,
    recipe: "Recipe | PathLike | None" = None,
) -> Graph:
    """Read a graph from a file, an open stream, or standard input (`"-"`).

    The format is told from the content. The graph's `notes` say what was done. What may make the
    answer wrong is an `InputWarning`, and what cannot be told is an `InputError`; both name the
    argument that settles it. Labels stay text unless all are plain integers.

    Args:
        path: A file's name, an open file, or `"-"` for standard input.
        source, target, weight, directed, reverse, nodes, drop: As in `Graph`.
        parallel, opposite, negative, where, pool, reported_by: As in `Graph`.
        countries, min_weight, missing, fill, production, merge: As in `Graph`.
        country_codes, recipe: As in `Graph`.
        format: `"edges"`, `"matrix"` or `"adjacency"` for the shape of a table; or `"csv"`,
            `"tsv"`, `"snap"`, `"konect"`, `"xlsx"`, `"xls"`, `"ods"`, `"parquet"`, `"stata"`,
            `"mtx"`, `"pajek"`, `"gml"`, `"graphml"`, `"gexf"`, `"dl"` or `"lgl"`.
        sheet: A workbook's sheet, or one of a file's networks, by name or by position from 0.
        encoding: The encoding of a text file, such as `"cp1252"`.
        delimiter: The character between cells; `" "` is any run of spaces and tabs.
        decimal: The decimal mark, `"."` or `","`.
        header: Whether an edge list's first row names its columns.
        cells: The part of a sheet to read, such as `"C6:BU78"`.
        member: The file to read in a zip or tar archive, by name or by a pattern.

    Examples:
        >>> import io
        >>> text = "year;from;to;value\\n2020;oil;steel;2,5\\n2021;oil;steel;3"
        >>> read(io.StringIO(text), where={"year": 2020}).to_networkx().edges(data="weight")
        OutEdgeDataView([('oil', 'steel', 2.5)])
    """
    options = Options.of(locals())
    from netsway.graph.finishing import finish_graphs  # here, for a quick import
    from netsway.reading.pipeline import file_parts, read_parts

    reading = read_parts(file_parts(path, options), options)
    reading.log.warn()
    return finish_graphs(Graph, reading, options, {})[None]


def read_scores(path: PathLike, graph: GraphLike = None, *, decimal: str | None = None) -> Table:
    """Read a table with a row for each node, and keep its columns of numbers.

    Args:
        path: A text file or a workbook, as for the `nodes` of `read`. A column `rank` is left out.
        graph: If given, the labels are matched to its nodes by their text.
        decimal: As for `read`.

    Returns:
        A column for each ranking. A blank cell stays blank, with a warning.
    """
    from netsway.reading.pipeline import read_object

    # It is read as the node table of a graph without edges.
    built = read_object([], Options(nodes=path, decimal=decimal)).graphs[None]
    built.log.warn()
    node_by_text = {}
    if graph is not None:
        node_by_text = {str(node): node for node in as_graph(graph).nodes}
    node_of = {label: node_by_text.get(str(label), label) for label in built.labels}

    columns = {}
    for name, values in built.attributes.items():
        cells = {node_of[label]: cell for label, cell in values.items() if not _is_blank(cell)}
        if name != "rank" and _is_mostly_figures(cells.values()):
            _check_column(path, name, cells, list(node_of.values()))
            columns[name] = {node: float(cell) for node, cell in cells.items()}
    if not columns:
        raise InputError(f"{path} needs a column of nodes and a column of numbers, under headings.")
    return table_of(columns, {"file": str(path)})


def _check_column(path: PathLike, name: Any, cells: dict[Node, Any], nodes: list[Node]) -> None:
    """Refuse a column without a heading or with text in it, and warn of blanks and of ranks."""
    from netsway.reading.cells import period_of
    from netsway.reading.headings import has_word

    if _is_figure(name) and not period_of(name):
        raise InputError(
            f"{path} has {name} where a heading belongs. Begin it with a row such as node,score."
        )
    for node, cell in cells.items():
        if not _is_figure(cell):
            raise InputError(f"In {path}, {name} of {node!r} is {cell!r}; make it a number.")
    blank = [node for node in nodes if node not in cells]
    if blank:
        warn(f"In {path}, {name} is blank for {listed(blank, 5)}, which it thus leaves out.")
    if has_word(name, _RANK_WORDS) and _are_ranks(cells.values()):
        warn(
            f"In {path}, {name!r} looks like ranks, in which 1 is the best. It is used as "
            "scores, in which the highest is the best. Negate it, or rename it if it is scores."
        )


def _is_blank(cell: Any) -> bool:
    return cell in (None, "") or (isinstance(cell, float) and math.isnan(cell))


def _is_figure(cell: Any) -> bool:
    try:
        return math.isfinite(float(cell))
    except (TypeError, ValueError):
        return False


def _is_mostly_figures(cells: Collection[Any]) -> bool:
    """Whether a column holds scores, among which `n/a` is a mistake, and not names to skip."""
    figures = list(filter(_is_figure, cells))
    return len(figures) > 0 and 2 * len(figures) >= len(cells)


def _are_ranks(cells: Collection[Any]) -> bool:
    """Whether the cells could be ranks, unlike the scores under `page rank`. Ties may give 2.5."""
    return min(map(float, cells)) >= 1 and all(float(cell) % 0.5 == 0 for cell in cells)
