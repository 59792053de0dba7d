"""Choosing measures with `-m`, giving them their flags, and running them."""

import argparse
from collections.abc import Callable, Collection
from typing import Any

import numpy as np

from netsway.base.doubts import each_doubt_once
from netsway.cli.command import Parser
from netsway.cli.measure_flags import add_measure_flags, is_node_list, measure_arguments
from netsway.cli.session import Session
from netsway.cli.values import Text, flag_of, parse_value
from netsway.errors import InputError
from netsway.graph import Graph, labels_of
from netsway.measures import registry
from netsway.measures.shocks.losses import describe_direction
from netsway.panel.panel import rank_panel
from netsway.results import Scores, Table
from netsway.results.scores import scores_at
from netsway.running import BoundMeasure
from netsway.running.bound import bind_what_applies

DEFAULT_MEASURE = "lric"


class _LastValue(argparse.Action):
    """Keeps the last value of a repeated flag, and warns that the earlier one is left out."""

    earlier: str | None = None

    def __call__(self, parser: Any, namespace: Any, value: Any, flag: str | None = None) -> None:
        if self.earlier not in (None, value):
            text = f"{parser.prog} takes one {flag}, so {self.earlier} is left out."
            namespace.doubts = [*getattr(namespace, "doubts", ()), text]
        self.earlier = value
        setattr(namespace, self.dest, value)


def add_one_measure(
    parser: Parser, text: str = "see netsway measures", default: str = DEFAULT_MEASURE
) -> None:
    """Add `-m`, as `args.measure`."""
    text += " (%(default)s)"
    parser.add_argument(
        "-m", "--measure", action=_LastValue, default=default, metavar="NAME", help=text
    )


def add_several_measures(parser: Parser, text: str) -> None:
    """Add `-m`, as `args.measures`."""
    parser.add_argument(
        "-m", "--measure", dest="measures", action="append", metavar="NAME", help=text
    )


def add_scorer_flags(parser: Parser) -> None:
    """Add the flags of all the measures that `-m` can name."""
    add_measure_flags(parser, *registry.scoring_functions())


def measure_options(
    session: Session, *functions: Callable[..., Any], shared: Collection[str] = ()
) -> dict[str, Any]:
    """The measure flags that were given, as arguments for the functions.

    It is an error if none of them takes one, unless it is `shared`: meant perhaps for something
    else, as `--rng` may be for an epidemic.
    """
    options = session.args.given(*measure_arguments())
    entries = [registry.find(function)[1] for function in functions]
    for name in sorted(options):
        if name not in shared and not any(entry.takes(name) for entry in entries):
            raise InputError(
                f"{flag_of(name)} does not apply to the chosen measure; it is for "
                f"{', '.join(registry.measures_that_take(name))}."
            )
    for name, value in options.items():
        parameters = [entry.parameters[name] for entry in entries if entry.takes(name)]
        if isinstance(value, Text) and any(map(registry.is_per_node, parameters)):
            options[name] = session.names.number_or_attribute(name, value)
        elif isinstance(value, Text):
            options[name] = parse_value(value)
        elif name == "over":
            options[name] = session.names.nodes_and_blocs(value)
        elif name == "sources" and name in shared:
            options[name] = session.names.nodes(value)
        elif any(map(is_node_list, parameters)):
            if session.inputs.wants_panel:
                raise InputError(f"{flag_of(name)} is for one graph; leave it out with --by.")
            options[name] = session.names.nodes(value)
    return options


def choose_measures(
    session: Session, names: list[str], shared: Collection[str] = ()
) -> list[BoundMeasure]:
    """Bind each named measure to the flags that it takes. `shared` is as in `measure_options`."""
    entries = [registry.find(name)[1] for name in names]
    options = measure_options(session, *(entry.function for entry in entries), shared=shared)
    elected = session.args.get("elected")
    if elected is not None:
        if not any(entry.takes("k") for entry in entries):
            takers = ", ".join(registry.measures_that_take("k"))
            raise InputError(f"-k is for {takers}. To show fewer rows, use --top.")
        options["k"] = elected
    for name in options:
        if entries and all(name in entry.fixed for entry in entries):
            general = entries[0].function.__name__
            raise InputError(
                f"{flag_of(name)} is fixed for this measure; use -m {general} to choose it."
            )
    return [bind_what_applies(name, options | session.jobs.local()) for name in names]


def choose_measure(session: Session, shared: Collection[str] = ()) -> BoundMeasure:
    """Bind the one measure of a command that runs it on several graphs or at several settings."""
    (measure,) = choose_measures(session, [session.args.measure], shared)
    return measure.with_how(**session.jobs.long())


def score_graph(session: Session, measures: list[BoundMeasure]) -> dict[str, Scores]:
    """Run each measure. If one takes `--only`, the others are cut down to the same nodes."""
    only = None
    for measure in measures:
        only = measure.arguments.get("only", only)
    columns = {}
    with each_doubt_once():
        for measure in measures:
            how = session.jobs.for_function(measure.entry.function, _part_name(measure, measures))
            scores = measure.with_how(**how).scores(session.graph)
            if only is not None:
                scores = scores_at(scores, np.sort(labels_of(scores).positions(only, "only")))
            note_meaning(session, measure, session.graph)
            session.console.note_sampling(measure.name, scores)
            columns[measure.name] = scores
    return columns


def score_panel(session: Session, measures: list[BoundMeasure]) -> Table:
    """Nodes by periods, ranked by the last. With several measures, each has all the periods."""
    panel = session.inputs.panel
    last_period = list(panel)[-1]
    tables = {}
    with each_doubt_once():
        for measure in measures:
            how = session.jobs.long(_part_name(measure, measures))
            table = rank_panel(panel, measure.with_how(**how))
            note_meaning(session, measure, panel[last_period])
            for key in table.columns:
                session.console.note_sampling(f"{measure.name} of {key}", table[key])
            tables[measure.name] = table
    if len(measures) == 1:
        return tables[measures[0].name]

    columns: dict[str, Scores] = {}
    for name, table in tables.items():
        columns |= {f"{name} {key}": table[key] for key in table}
    params = {name: table.params for name, table in tables.items()}
    return Table(columns, params, lead=len(panel) - 1)


def _part_name(measure: BoundMeasure, measures: list[BoundMeasure]) -> str:
    """The suffix of a measure's checkpoint. It is empty if there is only one measure."""
    if len(measures) == 1:
        return ""
    return measure.name


def note_meaning(session: Session, measure: BoundMeasure, graph: Graph) -> None:
    """For a measure of debts, say who was taken to owe whom, which is easily read wrongly."""
    if measure.entry.family == "debt":
        session.note(describe_direction(graph))
