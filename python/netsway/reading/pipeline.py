"""The four stages, called in turn."""

import glob
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from netsway.errors import InputError, Question
from netsway.reading import ledger
from netsway.reading.build.assemble import Built, account_for_weights, book_the_rest, build
from netsway.reading.log import Log, merged
from netsway.reading.open.archives import open_sources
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
    by: Any  # the dimension of a panel
    graphs: Mapping[Any, Built]  # a single graph has the key None
    log: Log  # of them all
    recipe: Recipe


@dataclass(frozen=True)
class BuiltOnDemand(Mapping[Any, Built]):
    edges: EdgesOnDemand
    options: Options
    labels: Sequence[Any]  # of all the graphs

    def __getitem__(self, key: Any) -> Built:
        built = build(self.edges[key], self.options)
        built.log.doubts.clear()  # the panel has told them
        return built

    def __iter__(self) -> Iterator[Any]:
        return iter(self.edges)

    def __len__(self) -> int:
        return len(self.edges)


def _built(selection: Selection, options: Options) -> Reading:
    graphs: Mapping[Any, Built]
    if isinstance(selection.groups, EdgesOnDemand) and selection.whole is not None:
        book_the_rest(account_for_weights(selection.whole, options))
        log = selection.whole.log
        # Tests of rows may be functions, which would not pickle; and they have done their work.
        plain = replace(options, where=None, drop=())
        graphs = BuiltOnDemand(selection.groups, plain, selection.whole.labels)
    else:
        graphs = {key: build(edges, options) for key, edges in selection.groups.items()}
        log = merged({key: graph.log for key, graph in graphs.items()})
    if options.panel:
        log = replace(log, ledger=ledger.total([log.ledger, selection.ledger]), table=None)
    return Reading(selection.by, graphs, log, recipe_of(options, log))


def read_object(data: Any, options: Options) -> Reading:
    return read_parts(parse_object(data, options, Log()), options)


def read_objects(inputs: Mapping[Any, Any], options: Options) -> Reading:
    """A panel whose periods come apart already."""
    pieces = {key: parse_object(data, options, Log()) for key, data in inputs.items()}
    groups = select_each(pieces, options, partial(node_table, options))
    return _built(Selection(options.by, groups), options)


def read_parts(parts: list[Part], options: Options) -> Reading:
    return _built(select(parts, options, partial(node_table, options)), options)


def file_parts(path: Any, options: Options) -> list[Part]:
    """For a panel, `path` may also be a list of paths, or a pattern."""
    # The readers of files are loaded here, so that a graph from memory does without them.
    from netsway.reading.parse import columnar
    from netsway.reading.parse.formats import format_named, parse_file

    if isinstance(path, list) and len(path) == 1:
        path = path[0]
    if (
        isinstance(path, str | os.PathLike)
        and (frame := columnar.frame_in_folder(path)) is not None
    ):
        return frames.frame_parts(frame, options, Log())
    format = format_named(options.format)
    delimiter = options.delimiter or ("\t" if format == "tsv" else None)
    options = replace(options, format=format, delimiter=delimiter)
    several = options.asks_for("file") or (options.panel and options.by is None)
    sources = []
    for one in _paths(path) if options.panel or several else [path]:
        log = Log()
        sources += [(x, log.copy()) for x in open_sources(one, options, log, several=several)]
    if len(sources) == 1 and not options.asks_for("file"):
        return parse_file(sources[0][0], options, sources[0][1])
    parts = []
    for (source, log), key in zip(sources, file_keys([x.name for x, _ in sources]), strict=True):
        try:
            own = parse_file(source, options, log)
        except InputError as error:
            raise Question(f"In {source.name}: {error}", **getattr(error, "answer", {})) from None
        parts += [replace(part, keys={"file": key} | part.keys) for part in own]
    return parts


def _paths(path: Any) -> list[Any]:
    if isinstance(path, str | os.PathLike):
        text = os.path.expanduser(path)
        if os.path.exists(text) or not glob.has_magic(text):
            return [path]
        # With no match it may still name members of an archive, as in `data.zip/*.csv`.
        return sorted(glob.glob(text)) or [path]
    if hasattr(path, "read") or not hasattr(path, "__iter__") or hasattr(path, "columns"):
        return [path]
    paths = [one for item in path for one in _paths(item)]
    if not paths or len(set(map(str, paths))) < len(paths):
        raise InputError("A panel needs a list of different files, at least one.")
    return paths


def node_table(options: Options, is_node: Callable[[str], bool], log: Log) -> NodeTable | None:
    if isinstance(options.nodes, str | os.PathLike) or hasattr(options.nodes, "read"):
        from netsway.reading.parse.formats import parse_node_file

        source = open_sources(options.nodes, Options(), log)[0]
        return parse_node_file(source, is_node, options.decimal, log)
    frame = frames.as_frame(options.nodes)
    return None if frame is None else frames.frame_nodes(frame)
