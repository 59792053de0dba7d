"""The four stages of reading, called in turn: open, parse, select and build."""

import glob
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from netsway.errors import InputError, Question
from netsway.reading import ledger
from netsway.reading.build.accounting import book_kept_rows, book_void_rows
from netsway.reading.build.assemble import Built, build
from netsway.reading.log import Log, merge_logs
from netsway.reading.open.archives import open_sources
from netsway.reading.open.source import Source
from netsway.reading.options import Options
from netsway.reading.parse import frames
from netsway.reading.parse.objects import parse_object
from netsway.reading.recipe import Recipe, recipe_of
from netsway.reading.records import NodeTable, Part
from netsway.reading.select.graphs import Selection, select, select_each
from netsway.reading.select.on_demand import EdgesOnDemand
from netsway.reading.select.periods import file_keys


@dataclass
class Reading:
    """What the four stages make of one input."""

    by: Any  # the dimension of a panel
    graphs: Mapping[Any, Built]  # a single graph has the key None
    log: Log  # of all the graphs together
    recipe: Recipe


@dataclass(frozen=True)
class BuiltOnDemand(Mapping[Any, Built]):
    """The graphs of a large panel, each of which is built when it is looked up."""

    edges: EdgesOnDemand
    options: Options
    labels: Sequence[Any]  # of all the graphs

    def __getitem__(self, key: Any) -> Built:
        built = build(self.edges[key], self.options)
        built.log.doubts.clear()  # reading the panel has warned of them
        return built

    def __iter__(self) -> Iterator[Any]:
        return iter(self.edges)

    def __len__(self) -> int:
        return len(self.edges)


def read_object(data: Any, options: Options) -> Reading:
    """Read something in memory, such as a data frame, a list of edges or a NetworkX graph."""
    return read_parts(parse_object(data, options, Log()), options)


def read_objects(inputs: Mapping[Any, Any], options: Options) -> Reading:
    """Read a panel that is given as one object for each period."""
    parts = {key: parse_object(data, options, Log()) for key, data in inputs.items()}
    groups = select_each(parts, options, partial(node_table, options))
    return _build_graphs(Selection(options.by, groups), options)


def read_parts(parts: list[Part], options: Options) -> Reading:
    """Run the last two stages on input that is parsed already."""
    selection = select(parts, options, partial(node_table, options))
    return _build_graphs(selection, options)


def _build_graphs(selection: Selection, options: Options) -> Reading:
    """Run the last stage: build each graph now, or for a large panel arrange to do so on demand."""
    graphs: Mapping[Any, Built]
    if isinstance(selection.groups, EdgesOnDemand) and selection.whole is not None:
        # No graph is built yet, so the ledger is completed from all the rows together.
        book_kept_rows(book_void_rows(selection.whole, options))
        log = selection.whole.log
        # These two have done their work, and may hold functions, which would not pickle.
        picklable = replace(options, where=None, drop=())
        graphs = BuiltOnDemand(selection.groups, picklable, selection.whole.labels)
    else:
        graphs = {key: build(edges, options) for key, edges in selection.groups.items()}
        log = merge_logs({key: graph.log for key, graph in graphs.items()})
    if options.panel:
        log = replace(log, ledger=ledger.total([log.ledger, selection.ledger]), table=None)
    return Reading(selection.by, graphs, log, recipe_of(options, log))


def file_parts(path: Any, options: Options) -> list[Part]:
    """Open and parse a file. For a panel, `path` may also be a list of paths, or a pattern."""
    # The readers of files are loaded here, so that a graph from memory does without them.
    from netsway.reading.parse import columnar
    from netsway.reading.parse.formats import parse_file, standard_format_name

    if isinstance(path, list) and len(path) == 1:
        path = path[0]
    if isinstance(path, str | os.PathLike):
        frame = columnar.frame_in_folder(path)
        if frame is not None:
            return frames.frame_parts(frame, options, Log())

    format = standard_format_name(options.format)
    delimiter = options.delimiter or None
    if delimiter is None and format == "tsv":
        delimiter = "\t"
    options = replace(options, format=format, delimiter=delimiter)
    sources = _open_all(path, options)
    if len(sources) == 1 and not options.asks_for("file"):
        source, log = sources[0]
        return parse_file(source, options, log)
    return _parse_each(sources, options)


def _open_all(path: Any, options: Options) -> list[tuple[Source, Log]]:
    """Open each file, or each member of an archive, with a log of its own."""
    may_be_by_file = options.asks_for("file") or (options.panel and options.by is None)
    paths = [path]
    if options.panel or may_be_by_file:
        paths = _expand_paths(path)
    sources = []
    for one_path in paths:
        log = Log()
        for source in open_sources(one_path, options, log, several=may_be_by_file):
            sources.append((source, log.copy()))
    return sources


def _parse_each(sources: list[tuple[Source, Log]], options: Options) -> list[Part]:
    """Parse several files. Each part gets the key "file", and an error names its file."""
    from netsway.reading.parse.formats import parse_file

    keys = file_keys([source.name for source, _ in sources])
    parts = []
    for (source, log), key in zip(sources, keys, strict=True):
        try:
            parts_of_file = parse_file(source, options, log)
        except InputError as error:
            answer = getattr(error, "answer", {})
            raise Question(f"In {source.name}: {error}", **answer) from None
        parts += [replace(part, keys={"file": key} | part.keys) for part in parts_of_file]
    return parts


def _expand_paths(path: Any) -> list[Any]:
    """Return the files that a path, a pattern such as `trade_*.csv`, or a list of those names."""
    if isinstance(path, str | os.PathLike):
        text = os.path.expanduser(path)
        if os.path.exists(text) or not glob.has_magic(text):
            return [path]
        # With no match it may still name members of an archive, as in `data.zip/*.csv`.
        return sorted(glob.glob(text)) or [path]
    is_stream_or_frame = hasattr(path, "read") or hasattr(path, "columns")
    if is_stream_or_frame or not hasattr(path, "__iter__"):
        return [path]
    paths = []
    for item in path:
        paths += _expand_paths(item)
    if not paths or len(set(map(str, paths))) < len(paths):
        raise InputError("A panel needs a list of different files, at least one.")
    return paths


def node_table(options: Options, is_node: Callable[[str], bool], log: Log) -> NodeTable | None:
    """Parse `options.nodes` if it is a file or a frame. `is_node` tells which cells name nodes."""
    if isinstance(options.nodes, str | os.PathLike) or hasattr(options.nodes, "read"):
        from netsway.reading.parse.formats import parse_node_file

        source = open_sources(options.nodes, Options(), log)[0]
        return parse_node_file(source, is_node, options.decimal, log)
    frame = frames.as_frame(options.nodes)
    if frame is None:
        return None
    return frames.frame_nodes(frame)
