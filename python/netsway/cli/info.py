"""`netsway info`: the way into an unknown file."""

import textwrap
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from netsway import _core
from netsway.base.arrays import components, degrees
from netsway.base.display import Grid, key_text
from netsway.base.messages import listed
from netsway.cli import pictures
from netsway.cli.advice import Adviser, why_no_network
from netsway.cli.session import Session, size_of
from netsway.epidemic.models import epidemic_threshold
from netsway.errors import InputError
from netsway.graph import csr_of
from netsway.graph.access import attributes_of, symmetric_csr
from netsway.graph.finishing import provenance_of
from netsway.panel.panel import graphs_from
from netsway.reading.cells import text_of
from netsway.reading.chronology import in_order
from netsway.reading.ledger import ledger_grid
from netsway.reading.log import Log
from netsway.reading.open.archives import open_sources
from netsway.reading.open.source import source_of
from netsway.reading.open.text import Text
from netsway.reading.options import Options
from netsway.reading.pipeline import Reading
from netsway.reading.records import Matrix, Part

_VALUES_SHOWN = 8
_MOST_LINES = 30  # of columns, and of a panel's graphs, on the screen
_FIRST_LINES = 5
_WIDTH = 100


def info(session: Session) -> None:
    """Say what a file holds, how it would be read, and what to run next."""
    path: Any = session.files if session.files[1:] else session.args.file
    if path == "-":
        path = source_of(path)  # it is read more than once
    adviser = Adviser(session, path)
    first = adviser.attempt({})
    reading = first.reading
    if reading is None and not first.parts:
        raise InputError(first.errors[-1] + _first_lines(path, session))
    log = Log() if reading is None else reading.log
    facts: dict[str, Any] = {}
    commands: dict[str, str] = {}
    ledger = Grid([], [])
    if objection := why_no_network(first):
        doubts = [objection]
    else:
        doubts = [*first.errors, *(doubt.text for doubt in log.doubts)]
        if reading is not None:
            facts = _facts(session, reading)
            ledger = ledger_grid(log.ledger)
        commands = adviser.commands(first)
    columns = Grid(["column", "role", "values"], list(_columns(first.parts)))
    rows = [
        *facts.items(),
        *((f"column {name}", f"{role}: {values}") for name, role, values in columns.rows),
        *((f"rows {reason}", count) for reason, count, _ in ledger.rows),
        *((f"weight {reason}", weight) for reason, _, weight in ledger.rows),
        *(("doubt", doubt) for doubt in doubts),
        *commands.items(),
    ]
    if session.format != "table":
        for doubt in doubts:
            session.show_warning(doubt)
    tables = [Grid(["fact", "value"], list(facts.items())), _telling_columns(columns), ledger]
    params = {"file": session.args.file, "notes": log.notes}
    session.emit(
        lambda: Grid(["fact", "value"], rows), params, lambda _: _as_text(doubts, tables, commands)
    )
    if session.args.save_recipe:
        _save_recipe(session, reading)
    pictures.draw(
        session, degrees=lambda plot: plot.degrees(session.graph), network=pictures.network(session)
    )


def _as_text(doubts: list[str], tables: list[Grid], commands: Mapping[str, str]) -> str:
    wrap = partial(textwrap.fill, width=_WIDTH, subsequent_indent="  ", break_on_hyphens=False)
    steps = [f"{title[0].upper()}{title[1:]}:\n  {line}" for title, line in commands.items()]
    if commands and "next" not in commands:
        steps.insert(0, "Which way does influence run? The file does not say.")
    blocks = [
        "\n".join(wrap(f"Doubt: {doubt}") for doubt in doubts),
        *(table.first(_MOST_LINES).text() for table in tables if table.rows),
        "\n".join(steps),
    ]
    return "\n\n".join(filter(None, blocks))


def _telling_columns(columns: Grid) -> Grid:
    """Of a table with a column for each month, the first and the last of those."""
    weights = [row for row in columns.rows if row[1] == "weight"]
    if len(weights) <= _VALUES_SHOWN:
        return columns
    others = [row for row in columns.rows if row[1] != "weight"]
    span = f"{weights[0][0]} ... {weights[-1][0]}", "weight", f"{len(weights)} columns"
    return Grid(columns.header, [span, *others])


def _save_recipe(session: Session, reading: Reading | None) -> None:
    if reading is None:
        raise InputError("The file cannot be read yet, so there is no recipe. Settle the doubts.")
    reading.recipe.write(session.args.save_recipe)
    session.note(f"Wrote {session.args.save_recipe}.")


def _first_lines(path: Any, session: Session) -> str:
    """Of a text in which no table was found, since they often show why."""
    with suppress(InputError):
        source = open_sources(path, Options(**session.given(["member"])), Log())[0]
        lines = Text(source, None, Log()).head.decode().splitlines()[:_FIRST_LINES]
        if lines:
            return " It begins:" + "".join(f"\n  {line[:_WIDTH]!r}" for line in lines)
    return ""


def _facts(session: Session, reading: Reading) -> dict[str, Any]:
    graphs = graphs_from(reading, Options.of(session.reading_options | {"panel": True}), {})
    session.remember(provenance_of(reading))
    if None not in graphs:
        session.note_reading(f"a graph for each {reading.by!r}", reading.log.notes)
        names = key_text(reading.by)
        return {f"{names} {key_text(x)}": size_of(session.labelled(graphs[x])) for x in graphs}
    graph = session.labelled(graphs[None])
    session.note_reading(size_of(graph), graph.notes)
    csr, both = csr_of(graph), symmetric_csr(graph)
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
    if attributes_of(graph):
        facts["node attributes"] = listed(attributes_of(graph))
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
