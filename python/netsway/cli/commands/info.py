"""`netsway info`: the way into an unknown file."""

import textwrap
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from netsway.base.display import Grid, key_text
from netsway.cli import pictures
from netsway.cli.advice import NEXT, Adviser, Attempt, why_no_network
from netsway.cli.command import Command, Parser
from netsway.cli.describing import describe_columns, describe_graph, shorten_weight_columns
from netsway.cli.paths import STANDARD_STREAM, Output
from netsway.cli.reading_flags import reading_options
from netsway.cli.session import Session
from netsway.errors import InputError
from netsway.graph.finishing import provenance_of
from netsway.graph.graph import describe_size
from netsway.panel.panel import graphs_from
from netsway.reading.ledger import ledger_grid
from netsway.reading.log import Log
from netsway.reading.open.archives import open_sources
from netsway.reading.open.source import source_of
from netsway.reading.open.text import Text
from netsway.reading.options import Options
from netsway.reading.pipeline import Reading

_MOST_ROWS = 30  # of each table on the screen
_FIRST_LINES = 5
_WIDTH = 100


def _add_flags(parser: Parser) -> None:
    text = "write every decision of the reading as TOML, for --recipe"
    parser.add_argument("--save-recipe", metavar="FILE", type=Output, help=text)


def info(session: Session) -> None:
    """Say what a file holds, how it would be read, and what to run next."""
    path = session.inputs.path
    if path == STANDARD_STREAM:
        path = source_of(path)  # kept in memory, since it is read more than once
    adviser = Adviser(session, path)
    attempt = adviser.try_reading({})
    if attempt.reading is None and not attempt.parts:
        raise InputError(attempt.errors[-1] + _quote_first_lines(session, path))

    findings = _examine(session, adviser, attempt)
    if not session.results.is_for_reading:
        for doubt in findings.doubts:
            session.console.show_warning(doubt)
    params = {"file": session.args.file, "notes": attempt.log.notes}
    session.results.emit(findings.as_grid, params, lambda _: findings.as_text())
    if session.args.save_recipe:
        _save_recipe(session, attempt.reading)
    pictures.draw(
        session, degrees=lambda plot: plot.degrees(session.graph), network=pictures.network(session)
    )


INFO = Command(
    info,
    _add_flags,
    examples=["trade.xlsx", "friends.txt --undirected", "trade.csv --save-recipe trade.toml"],
    files="several",
    panel="optional",
    has_top=False,
    pictures=("degrees", "network"),
)


@dataclass
class _Findings:
    """All that `netsway info` has to say about an input."""

    doubts: list[str]
    columns: Grid
    facts: dict[str, Any] = field(default_factory=dict)
    ledger: Grid = field(default_factory=lambda: Grid([], []))
    commands: dict[str, str] = field(default_factory=dict)  # to run next, by title

    def as_grid(self) -> Grid:
        """The findings in two columns, for a file."""
        rows: list[tuple[str, Any]] = list(self.facts.items())
        rows += [
            (f"column {name}", f"{role}: {values}") for name, role, values in self.columns.rows
        ]
        rows += [(f"rows {reason}", count) for reason, count, _ in self.ledger.rows]
        rows += [(f"weight {reason}", weight) for reason, _, weight in self.ledger.rows]
        rows += [("doubt", doubt) for doubt in self.doubts]
        rows += self.commands.items()
        return Grid(["fact", "value"], rows)

    def as_text(self) -> str:
        """The doubts, the tables and the commands, for the screen."""
        blocks = ["\n".join(_wrap(f"Doubt: {doubt}") for doubt in self.doubts)]
        facts = Grid(["fact", "value"], list(self.facts.items()))
        for table in (facts, shorten_weight_columns(self.columns), self.ledger):
            if table.rows:
                blocks.append(table.first(_MOST_ROWS).text())
        steps = []
        if self.commands and NEXT not in self.commands:
            steps.append("Which way does influence run? The file does not say.")
        for title, command in self.commands.items():
            steps.append(f"{title[0].upper()}{title[1:]}:\n  {command}")
        blocks.append("\n".join(steps))
        return "\n\n".join(filter(None, blocks))


def _wrap(text: str) -> str:
    """Wrap a paragraph without breaking a flag at its hyphens."""
    return textwrap.fill(text, _WIDTH, subsequent_indent="  ", break_on_hyphens=False)


def _examine(session: Session, adviser: Adviser, attempt: Attempt) -> _Findings:
    objection = why_no_network(attempt)
    if objection:
        return _Findings([objection], describe_columns(attempt.parts))
    doubts = attempt.errors + [doubt.text for doubt in attempt.log.doubts]
    findings = _Findings(doubts, describe_columns(attempt.parts))
    if attempt.reading is not None:
        findings.facts = _gather_facts(session, attempt.reading)
        findings.ledger = ledger_grid(attempt.log.ledger)
    findings.commands = adviser.suggest_commands(attempt)
    return findings


def _gather_facts(session: Session, reading: Reading) -> dict[str, Any]:
    """Figures about the graph; or for a panel, the size of each graph."""
    inputs = session.inputs
    options = Options.of(reading_options(session.args) | {"panel": True})
    graphs = graphs_from(reading, options, {})
    session.console.record_input(provenance_of(reading))
    if None in graphs:  # the key of a single graph
        graph = inputs.apply_labels(graphs[None])
        session.console.note_reading(inputs.name, describe_size(graph), graph.notes)
        return describe_graph(graph)
    session.console.note_reading(inputs.name, f"a graph for each {reading.by!r}", reading.log.notes)
    sizes = {}
    for key, graph in graphs.items():
        sizes[f"{key_text(reading.by)} {key_text(key)}"] = describe_size(inputs.apply_labels(graph))
    return sizes


def _save_recipe(session: Session, reading: Reading | None) -> None:
    if reading is None:
        raise InputError("The file cannot be read yet, so there is no recipe. Settle the doubts.")
    reading.recipe.write(session.args.save_recipe)
    session.note(f"Wrote {session.args.save_recipe}.")


def _quote_first_lines(session: Session, path: Any) -> str:
    """Quote the start of a text in which no table was found, since it often shows why."""
    with suppress(InputError):
        source = open_sources(path, Options(**session.args.given("member")), Log())[0]
        lines = Text(source, None, Log()).head.decode().splitlines()[:_FIRST_LINES]
        if lines:
            return " It begins:" + "".join(f"\n  {line[:_WIDTH]!r}" for line in lines)
    return ""
