"""`netsway info`: the way into an unknown file.

Where reading asks a question, this command takes the likeliest answer and tries again, so that it
can show a `rank` command that works.
"""

import shlex
import textwrap
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from netsway import _core
from netsway.arrays import components, degrees
from netsway.cli import flags, pictures
from netsway.cli.session import Session, size_of
from netsway.display import Grid
from netsway.epidemic.models import epidemic_threshold
from netsway.errors import InputError, arg, listed, percent
from netsway.graph import Graph, csr_of
from netsway.graph.graph import finish_graphs
from netsway.graph.supply import IMPLIED
from netsway.measures.artefacts import tipped_producers
from netsway.reading.cells import period_of, text_of
from netsway.reading.chronology import in_order
from netsway.reading.log import Log
from netsway.reading.open.archives import open_sources
from netsway.reading.open.source import source_of
from netsway.reading.open.text import Text
from netsway.reading.options import Options
from netsway.reading.pipeline import Reading, file_parts, read_parts
from netsway.reading.records import Matrix, Part

_MOST_QUESTIONS = 8
_ROUNDS_OF_DOUBTS = 2  # settling one may bring up the next, as a good does its years
_VALUES_SHOWN = 8
_FIRST_LINES = 5
_WIDTH = 100
_OUTPUT_FLAGS = ("-o", "--output", "--format", "--plot", "--kind")


@dataclass
class _Attempt:
    """What came of reading with the user's own arguments and some answers."""

    answers: dict[str, Any]
    parts: list[Part] = field(default_factory=list)
    reading: Reading | None = None
    errors: list[str] = field(default_factory=list)


def info(session: Session) -> None:
    """Say what a file holds, how it would be read, and what to run next."""
    path: Any = session.files if session.files[1:] else session.args.file
    path = source_of(path) if path == "-" else path  # it is read more than once
    first = _answered(session, path, {})
    if first.reading is None and not first.parts:
        raise InputError(first.errors[-1] + _first_lines(path, session))
    facts = {} if first.reading is None else _facts(session, first.reading)
    log = Log() if first.reading is None else first.reading.log
    doubts = [*first.errors, *(doubt.text for doubt in log.doubts)]
    columns = Grid(["column", "role", "values"], list(_columns(first.parts)))
    commands = _commands(session, path, first) if first.reading else {}
    rows = [
        *facts.items(),
        *((f"column {name}", f"{role}: {values}") for name, role, values in columns.rows),
        *(("doubt", doubt) for doubt in doubts),
        *commands.items(),
    ]
    blocks = [
        Grid(["fact", "value"], list(facts.items())).text() if facts else "",
        columns.text() if columns.rows else "",
        "\n".join(
            textwrap.fill(f"Doubt: {x}", _WIDTH, subsequent_indent="  ", break_on_hyphens=False)
            for x in doubts
        ),
        "\n".join(f"{title.capitalize()}:\n  {command}" for title, command in commands.items()),
    ]
    if session.format != "table":
        for doubt in doubts:
            session.note(f"Warning: {doubt}")
    params = {"file": session.args.file, "notes": log.notes}
    session.emit(
        lambda: Grid(["fact", "value"], rows), params, lambda _: "\n\n".join(filter(None, blocks))
    )
    pictures.draw(
        session, degrees=lambda plot: plot.degrees(session.graph), network=pictures.network(session)
    )


def _merged(options: Mapping[str, Any], answer: Mapping[str, Any]) -> dict[str, Any]:
    both = {**options, **answer}
    if "where" in options and "where" in answer:
        both["where"] = {**answer["where"], **options["where"]}
    for name in options.keys() & answer.keys() & {"drop", "missing", "pool"}:
        items = (x if isinstance(x, list) else [x] for x in (options[name], answer[name]))
        both[name] = list(dict.fromkeys(item for own in items for item in own))
    return both


def _answered(session: Session, path: Any, answers: dict[str, Any]) -> _Attempt:
    attempt = _Attempt(answers)
    own = session.reading_options | session.given(["by"])
    for _ in range(_MOST_QUESTIONS):
        given = _merged(own, attempt.answers)
        options = Options(**given, panel=session.wants_panel or "by" in given)
        try:
            attempt.parts = file_parts(path, options)
            attempt.reading = read_parts(attempt.parts, options)
            break
        except InputError as error:
            attempt.errors.append(str(error))
            answers = _merged(attempt.answers, getattr(error, "answer", {}))
            if answers == attempt.answers:
                break
            attempt.answers = answers
    return attempt


def _first_lines(path: Any, session: Session) -> str:
    """Of a text in which no table was found, since they often show why."""
    with suppress(InputError):
        source = open_sources(path, Options(**session.given(["member"])), Log())[0]
        lines = Text(source, None, Log()).head.decode().splitlines()[:_FIRST_LINES]
        if lines:
            return " It begins:" + "".join(f"\n  {line[:_WIDTH]!r}" for line in lines)
    return ""


def _facts(session: Session, reading: Reading) -> dict[str, Any]:
    graphs = finish_graphs(reading.graphs, Options(**session.reading_options), {})
    graphs = {key: session.labelled(graph) for key, graph in graphs.items()}
    if None not in graphs:
        session.note_reading(f"a graph for each {reading.by!r}", reading.log.notes)
        return {f"{reading.by} {key}": size_of(graph) for key, graph in graphs.items()}
    graph = graphs[None]
    session.note_reading(size_of(graph), graph.notes)
    csr, both = csr_of(graph), graph._both_ways()
    sizes = np.bincount(components(both))
    facts: dict[str, Any] = {
        "nodes": len(graph),
        "edges": graph.edge_count,
        "directed": "yes" if graph.directed else "no",
        "isolated nodes": int((degrees(both) == 0).sum()),
        "components": len(sizes),
        "largest component": int(sizes.max(initial=0)),
        "largest degree": int(degrees(both).max(initial=0)),
        "deepest shell": int(_core.core_numbers(both).max(initial=0)),
        "first nodes": listed(graph.nodes, 5),
    }
    if csr.m:
        facts |= {
            "least weight": float(csr.weights.min()),
            "greatest weight": float(csr.weights.max()),
            "total weight": float(csr.weights.sum()) / (1 if graph.directed else 2),
        }
    with suppress(InputError):
        facts["epidemic threshold"] = epidemic_threshold(graph)
    if graph._attributes:
        facts["node attributes"] = listed(graph._attributes)
    return facts


def _some(values: list[Any], *, count: bool) -> str:
    texts = [text_of(value) for value in values]
    texts = in_order(set(texts)) if count else list(dict.fromkeys(texts))
    most = _VALUES_SHOWN if count else 3
    shown = [textwrap.shorten(text, 24, placeholder="~") or "(blank)" for text in texts[: most + 1]]
    if len(texts) > most:
        shown[most - 1 :] = ["...", texts[-1][:24]] if count else [shown[most - 1], "..."]
    return ", ".join(shown) + (f" ({len(texts):,} values)" if count and len(texts) > most else "")


def _columns(parts: list[Part]) -> Iterator[tuple[str, str, str]]:
    for name in parts[0].keys:
        yield name, "dimension", _some([part.keys.get(name) for part in parts], count=True)
    if isinstance(matrix := parts[0].content, Matrix):
        yield "(rows)", "source", _some(matrix.rows, count=False)
        yield "(columns)", "target", _some(matrix.columns, count=False)
    records, roles = next((part.log.table for part in parts if part.log.table), (None, None))
    titles = {}
    if roles is not None:
        titles = dict.fromkeys(roles.dimensions, "dimension")
        titles |= dict.fromkeys(roles.weights.columns, "weight")
        titles |= dict(zip(roles.ends, ("source", "target"), strict=False))
        if roles.reporter is not None:
            titles |= dict.fromkeys(roles.ends, "partner") | {roles.reporter: "reporter"}
        titles |= {roles.flow: "flow", roles.gephi_type: "direction"}
    for k, column in enumerate(records.columns if records else ()):
        role = titles.get(k, "unused" if roles else f"? ({column.kind})")
        listing = role in ("dimension", "flow") and column.is_read and column.kind != "empty"
        values = column.coded.values if listing else column.sample
        yield str(column.name), role, _some(list(values), count=listing)


def _without_idle_drop(session: Session, path: Any, attempt: _Attempt) -> dict[str, Any]:
    """A later answer, such as `--where`, may have removed the rows that `--drop` was meant for."""
    others = {name: value for name, value in attempt.answers.items() if name != "drop"}
    if attempt.reading and others != attempt.answers:
        simpler = _answered(session, path, others).reading
        if simpler and len(simpler.log.doubts) < len(attempt.reading.log.doubts):
            return others
    return attempt.answers


def _supply_advice(session: Session, attempt: _Attempt) -> dict[str, Any]:
    """For flows that look like those of a good: much comes from nodes that receive little."""
    if attempt.reading is None or hasattr(session.args, "production"):
        return {}
    share = max(tipped_producers(Graph._of(x))[0] for x in attempt.reading.graphs.values())
    if not share:
        return {}
    session.note(
        f"{percent(share)} of the flows come from nodes that receive very little, as producers of "
        f"a good do. The advice therefore has {arg('production', IMPLIED)}; leave it out for loans."
    )
    return {"production": IMPLIED}


def _commands(session: Session, path: Any, attempt: _Attempt) -> dict[str, str]:
    for _ in range(_ROUNDS_OF_DOUBTS):
        assert attempt.reading is not None
        for doubt in attempt.reading.log.doubts:  # one by one, since an answer may not fit
            answers = _merged(attempt.answers, doubt.answer)
            if answers != attempt.answers and (better := _answered(session, path, answers)).reading:
                attempt = better
    supply = _supply_advice(session, attempt)
    answers = attempt.answers | supply
    commands = {"next": _command(session, _without_idle_drop(session, path, attempt) | supply)}
    where = answers.get("where", {})
    time = next((name for name, value in where.items() if period_of(value)), None)
    if session.wants_panel:
        return commands
    if time is not None:
        others = {name: value for name, value in where.items() if name != time}
        commands["over time"] = _command(session, answers | {"where": others, "by": time})
    elif period_of(answers.get("sheet")):
        others = {name: value for name, value in answers.items() if name != "sheet"}
        commands["over time"] = _command(session, others | {"by": "sheet"})
    return commands


def _command(session: Session, answers: Mapping[str, Any]) -> str:
    words = session.words[1:]
    own = [
        word
        for word, before in zip(words, ["", *words], strict=False)
        if word.partition("=")[0] not in _OUTPUT_FLAGS and before not in _OUTPUT_FLAGS
    ]
    added = (flags.spelled(name, value) for name, value in answers.items())
    return " ".join(filter(None, [shlex.join(["netsway", "rank", *own]), *added]))
