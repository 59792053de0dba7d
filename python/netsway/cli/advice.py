"""What `netsway info` suggests running next.

Where reading asks a question, it takes the likeliest answer and tries again. Where no answer is
likelier than another, as with a direction, it gives a command for each. An answer is a mapping of
arguments of `read`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from netsway.base.arrays import degrees
from netsway.base.messages import arg, percent
from netsway.cli import shell
from netsway.cli.reading_flags import panel_options, reading_options
from netsway.cli.session import Session
from netsway.errors import InputError, Question
from netsway.graph.graph import graph_from_built
from netsway.graph.supply import IMPLIED
from netsway.measures.artefacts import tipped_producers
from netsway.reading.cells import period_of
from netsway.reading.log import NO_NETWORK, Log
from netsway.reading.options import Options, as_list
from netsway.reading.pipeline import Reading, file_parts, read_parts
from netsway.reading.records import Part

NEXT = "next"
"""The title of the one command to run, when no question is left for the user."""

_MOST_QUESTIONS = 8
_MOST_TRIES = 16  # of answers to doubts; settling one may bring up the next
_FEWEST_EDGES_TO_JUDGE = 3  # edges; with fewer, any table may be a network
_GRAPHS_LOOKED_AT = 20  # of a panel
_OUTPUT_FLAGS = ("-o", "--output", "--format", "--plot", "--kind", "--save-recipe")
_LIST_ARGUMENTS = {"drop", "missing", "pool"}


@dataclass
class Attempt:
    """What came of reading with the user's own arguments and some answers."""

    answers: dict[str, Any]
    parts: list[Part] = field(default_factory=list)
    reading: Reading | None = None  # None if it failed
    errors: list[str] = field(default_factory=list)
    choices: list[dict[str, Any]] = field(default_factory=list)  # between which the user must pick

    @property
    def log(self) -> Log:
        if self.reading is None:
            return Log()
        return self.reading.log

    def open_choices(self) -> list[dict[str, Any]]:
        """The answers to a question that only the user can settle."""
        if self.reading is None:
            return self.choices
        for doubt in self.log.doubts:
            if "choices" in doubt.answer:
                return list(doubt.answer["choices"])
        return []

    def likely_answers(self) -> list[Mapping[str, Any]]:
        """The suggested answer to each doubt, except to those that only the user can settle."""
        answers = [doubt.answer for doubt in self.log.doubts]
        return [answer for answer in answers if answer and "choices" not in answer]


@dataclass
class Adviser:
    """Reads one input again and again with more answers, to find the command that suits it."""

    session: Session
    path: Any

    def try_reading(self, answers: dict[str, Any]) -> Attempt:
        """Read, and answer each question that stops the reading in the likeliest way."""
        attempt = Attempt(answers)
        from_flags = reading_options(self.session.args) | panel_options(self.session.args)
        for _ in range(_MOST_QUESTIONS):
            arguments = _combine(from_flags, attempt.answers)
            is_panel = self.session.inputs.wants_panel or "by" in arguments or "every" in arguments
            try:
                options = Options.of(arguments | {"panel": is_panel})
                attempt.parts = file_parts(self.path, options)
                attempt.reading = read_parts(attempt.parts, options)
                break
            except InputError as error:
                attempt.errors.append(str(error))
                if not isinstance(error, Question):
                    break
                answer = dict(error.answer)
                attempt.choices = answer.pop("choices", attempt.choices)
                answers = _combine(attempt.answers, answer)
                if answers == attempt.answers:  # nothing new to try
                    break
                attempt.answers = answers
        return attempt

    def suggest_commands(self, first: Attempt) -> dict[str, str]:
        """The commands by title: `NEXT` and perhaps one over time, or one for each open choice."""
        attempt = self._settle_doubts(first)
        choices = attempt.open_choices()
        commands = {}
        for choice in choices:
            chosen = self._settle_doubts(self.try_reading(_combine(attempt.answers, choice)))
            if chosen.reading:
                command = self._write_command(chosen, self._advise_on_supply(chosen.reading))
                commands[f"if {_describe_choice(choice)}"] = command
        if attempt.reading and not choices:
            supply = self._advise_on_supply(attempt.reading)
            commands[NEXT] = self._write_command(attempt, supply)
            over_time = _answers_over_time(attempt.answers | supply)
            if over_time is not None and not self.session.inputs.wants_panel:
                commands["over time"] = self._spell_command(over_time)
        return commands

    def _settle_doubts(self, attempt: Attempt) -> Attempt:
        """Add the likely answers, and return the last attempt that could be read.

        They are tried one by one, since one may not fit, or may settle other doubts too.
        """
        tried: list[Mapping[str, Any]] = []
        while len(tried) < _MOST_TRIES:
            untried = [answer for answer in attempt.likely_answers() if answer not in tried]
            if not untried:
                break
            tried.append(untried[0])
            better = self.try_reading(_combine(attempt.answers, untried[0]))
            if better.reading:
                attempt = better
        return attempt

    def _advise_on_supply(self, reading: Reading) -> dict[str, Any]:
        """Advise implied production, with a note, if the flows look like those of a good.

        They do if much comes from nodes that receive little, such as mines that export ore.
        """
        if self.session.args.given("production"):
            return {}
        largest_share = 0.0
        for built in islice(reading.graphs.values(), _GRAPHS_LOOKED_AT):
            share, _ = tipped_producers(graph_from_built(built))
            largest_share = max(largest_share, share)
        if not largest_share:
            return {}
        self.session.note(
            f"{percent(largest_share)} of the flows come from nodes that receive very little, as "
            f"producers of a good do. The advice therefore has {arg('production', IMPLIED)}; leave "
            "it out for loans."
        )
        return {"production": IMPLIED}

    def _write_command(self, attempt: Attempt, supply: dict[str, Any]) -> str:
        """Write the command for an attempt.

        It has no `--drop` if a later answer, such as `--where`, removed the rows that it was for.
        """
        answers = attempt.answers
        if "drop" in answers:
            others = _without(answers, "drop")
            simpler = self.try_reading(others)
            if simpler.reading and len(simpler.log.doubts) < len(attempt.log.doubts):
                answers = others
        return self._spell_command(answers | supply)

    def _spell_command(self, answers: Mapping[str, Any]) -> str:
        """Write `netsway rank`, the user's own words except for outputs, and then the answers."""
        kept = []
        previous = ""
        for word in self.session.words[1:]:
            is_output_flag = word.partition("=")[0] in _OUTPUT_FLAGS
            if not is_output_flag and previous not in _OUTPUT_FLAGS:
                kept.append(word)
            previous = word
        added = [arg(name, value) for name, value in answers.items()]
        return " ".join(filter(None, [shell.join(["netsway", "rank", *kept]), *added]))


def _without(mapping: Mapping[Any, Any], key: Any) -> dict[Any, Any]:
    return {name: value for name, value in mapping.items() if name != key}


def _combine(options: Mapping[str, Any], answer: Mapping[str, Any]) -> dict[str, Any]:
    """Add an answer to the options. It wins, except that lists add up and conditions stay."""
    combined = {**options, **answer}
    if "where" in options and "where" in answer:
        combined["where"] = {**answer["where"], **options["where"]}
    for name in options.keys() & answer.keys() & _LIST_ARGUMENTS:
        combined[name] = list(dict.fromkeys(as_list(options[name]) + as_list(answer[name])))
    return combined


def _answers_over_time(answers: dict[str, Any]) -> dict[str, Any] | None:
    """If the answers pick one period, those that give a graph for each period instead."""
    if "every" in answers:
        return None
    where = answers.get("where", {})
    for column, value in where.items():
        if period_of(value):
            over_time = answers | {"where": _without(where, column), "by": column}
            if column in answers.get("pool", ()):  # its dates were added up to a year
                over_time["pool"] = [name for name in answers["pool"] if name != column]
                over_time["every"] = "year"
            return over_time
    if period_of(answers.get("sheet")):
        return _without(answers, "sheet") | {"by": "sheet"}
    return None


def _describe_choice(choice: Mapping[str, Any]) -> str:
    if "source" in choice:
        return f"column {choice['source']!r} influences column {choice['target']!r}"
    if "reported_by" in choice:
        return f"the reporter is the {choice['reported_by']}"
    if "reverse" in choice:
        return "columns influence rows"
    return "rows influence columns"


def why_no_network(attempt: Attempt) -> str:
    """Say why a table that can be read as edges is no network; empty if it may be one.

    In a table of GDP by country, each country appears once, and no edge follows on another.
    """
    if attempt.reading is None:
        return ""
    doubts = {doubt.topic: doubt.text for doubt in attempt.log.doubts}
    if NO_NETWORK in doubts:
        return doubts[NO_NETWORK]
    ends_were_guessed = "ends" in doubts or "direction" in doubts or "source" in attempt.answers
    if not ends_were_guessed:
        return ""

    csr = next(iter(attempt.reading.graphs.values())).csr
    if csr.m < _FEWEST_EDGES_TO_JUDGE:
        return ""
    sent = degrees(csr)
    received = degrees(csr.reversed())
    has_chains = ((sent > 0) & (received > 0)).any()
    one_end_never_repeats = sent.max() == 1 or received.max() == 1
    if has_chains or not one_end_never_repeats:
        return ""
    return (
        "This table seems to be no network: its headings name no two ends, and each row describes "
        f"one thing. If those are nodes, pass it beside a network with {arg('nodes')}. If it is a "
        f"network after all, name its ends with {arg('source')} and {arg('target')}."
    )
