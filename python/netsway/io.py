"""From a file to a graph; see docs/files.md."""

import math
from collections.abc import Collection, Mapping
from typing import IO, Any

from netsway.base.doubts import warn
from netsway.base.files import PathLike
from netsway.base.messages import listed
from netsway.errors import InputError
from netsway.graph import Graph, GraphLike, PerNode, as_graph
from netsway.graph.access import attributes_of
from netsway.graph.graph import graph_from_built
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
        parallel, opposite, negative, where, pool, reported_by: Likewise.
        format: `"edges"`, `"matrix"` or `"adjacency"` for the shape of a table; or `"csv"`,
            `"tsv"`, `"snap"`, `"konect"`, `"xlsx"`, `"xls"`, `"ods"`, `"parquet"`, `"stata"`,
            `"mtx"`, `"pajek"`, `"gml"`, `"graphml"`, `"gexf"`, `"dl"` or `"lgl"`.
        sheet: A workbook's sheet, or one of a file's networks, by name or by position from 0.
        encoding: Of a text file, such as `"cp1252"`.
        delimiter: Between cells; `" "` is any run of spaces and tabs.
        decimal: The decimal mark, `"."` or `","`.
        header: Whether an edge list's first row names its columns.
        countries, min_weight, missing, fill, production, merge: Likewise.
        cells: The part of a sheet to read, such as `"C6:BU78"`.
        member: The file to read in a zip or tar archive, by name or by a pattern.
        country_codes, recipe: Likewise.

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
    from netsway.reading.cells import period_of
    from netsway.reading.headings import has_word
    from netsway.reading.pipeline import read_object

    built = read_object([], Options(nodes=path, decimal=decimal)).graphs[None]
    built.log.warn()
    rows = graph_from_built(built)
    spelled = {} if graph is None else {str(node): node for node in as_graph(graph).nodes}
    columns = {}
    for name, values in attributes_of(rows).items():
        cells = {
            spelled.get(str(v), v): x for v, x in values.items() if x not in (None, "") and x == x
        }
        if name == "rank" or 2 * sum(map(_is_figure, cells.values())) < max(len(cells), 1):
            continue
        if _is_figure(name) and not period_of(name):
            raise InputError(
                f"{path} has {name} where a heading belongs. Begin it with a row such as "
                "node,score."
            )
        if odd := [node for node, x in cells.items() if not _is_figure(x)]:
            raise InputError(
                f"In {path}, {name} of {odd[0]!r} is {cells[odd[0]]!r}; make it a number."
            )
        if len(cells) < len(rows):
            blank = (v for v in rows.nodes if spelled.get(str(v), v) not in cells)
            warn(f"In {path}, {name} is blank for {listed(blank, 5)}, which it thus leaves out.")
        if has_word(name, _RANK_WORDS) and _are_ranks(cells.values()):
            warn(
                f"In {path}, {name!r} looks like ranks, in which 1 is the best. It is used as "
                "scores, in which the highest is the best. Negate it, or rename it if it is scores."
            )
        columns[name] = {node: float(x) for node, x in cells.items()}
    if not columns:
        raise InputError(f"{path} needs a column of nodes and a column of numbers, under headings.")
    return table_of(columns, {"file": str(path)})


def _is_figure(cell: Any) -> bool:
    try:
        return math.isfinite(float(cell))
    except (TypeError, ValueError):
        return False


def _are_ranks(cells: Collection[Any]) -> bool:
    """As opposed to the scores under `page rank`."""
    return min(map(float, cells)) >= 1 and all(float(cell) % 0.5 == 0 for cell in cells)
