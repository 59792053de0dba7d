"""Running the measures that `-m` names."""

import numpy as np

from netsway.base.doubts import each_doubt_once
from netsway.cli import flags
from netsway.cli.session import Session
from netsway.errors import InputError
from netsway.graph import Graph, labels_of
from netsway.measures import registry
from netsway.measures.shocks.losses import describe_direction
from netsway.results import Scores
from netsway.results.scores import scores_at
from netsway.running import BoundMeasure
from netsway.running.bound import bind_what_applies


def split(words: list[str]) -> list[str]:
    return list(dict.fromkeys(name for word in words for name in word.split(",")))


def chosen_measures(session: Session, names: list[str], *also: str) -> list[BoundMeasure]:
    """Each with the flags that it takes. Those named `also` may be meant for something else."""
    entries = [registry.find(name)[1] for name in names]
    options = session.options(*(entry.function for entry in entries), also=also)
    elected = getattr(session.args, "elected", None)
    if elected is not None:
        if not any(entry.takes("k") for entry in entries):
            takers = ", ".join(registry.measures_that_take("k"))
            raise InputError(f"-k is for {takers}. To show fewer rows, use --top.")
        options["k"] = elected
    for option in options:
        if entries and all(option in entry.fixed for entry in entries):
            general = entries[0].function.__name__
            raise InputError(
                f"{flags.flag(option)} is fixed for this measure; use -m {general} to choose it."
            )
    return [bind_what_applies(name, options | session.locally) for name in names]


def chosen_measure(session: Session, *also: str) -> BoundMeasure:
    """For a command that takes one, and runs it on several graphs or at several settings."""
    (measure,) = chosen_measures(session, [session.args.measure], *also)
    return measure.running(**session.long_job())


def part_name(measure: BoundMeasure, measures: list[BoundMeasure]) -> str:
    """With several measures, each has a checkpoint of its own."""
    return measure.name if len(measures) > 1 else ""


def score_graph(session: Session, measures: list[BoundMeasure]) -> dict[str, Scores]:
    only = next((x.arguments["only"] for x in measures if "only" in x.arguments), None)
    columns = {}
    with each_doubt_once():
        for measure in measures:
            how = session.running(measure.entry.function, part_name(measure, measures))
            scores = measure.running(**how).scores(session.graph)
            if only is not None:
                scores = scores_at(scores, np.sort(labels_of(scores).positions(only, "only")))
            note_meaning(session, measure, session.graph)
            session.note_sampling(measure.name, scores)
            columns[measure.name] = scores
    return columns


def note_meaning(session: Session, measure: BoundMeasure, graph: Graph) -> None:
    if measure.entry.family == "debt":
        session.note(describe_direction(graph))
