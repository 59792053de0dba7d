"""What `netsway info` suggests running next.

Where reading asks a question, it takes the likeliest answer and tries again. Where no answer is
likelier than another, as with a direction, it gives a command for each.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from netsway.base.arrays import degrees
from netsway.base.messages import arg, percent
from netsway.cli import flags, shell
from netsway.cli.session import Session
from netsway.errors import InputError
from netsway.graph.graph import graph_from_built
from netsway.graph.supply import IMPLIED
from netsway.measures.artefacts import tipped_producers
from netsway.reading.cells import period_of
from netsway.reading.log import NO_NETWORK
from netsway.reading.options import Options, as_list
from netsway.reading.pipeline import Reading, file_parts, read_parts
from netsway.reading.records import Part

_MOST_QUESTIONS = 8
_MOST_TRIES = 16  # of answers to doubts; settling one may bring up the next
_FEWEST_TO_TELL = 3  # edges, whether a table is a network
_GRAPHS_LOOKED_AT = 20  # of a panel
_OUTPUT_FLAGS = ("-o", "--output", "--format", "--plot", "--kind", "--save-recipe")
_NO_NETWORK = (
    "This table seems to be no network: its headings name no two ends, and each row describes one "
    "thing. If those are nodes, pass it beside a network with {nodes}. If it is a network after "
    "all, name its ends with {source} and {target}."
)


@dataclass
class Attempt:
    """What came of reading with the user's own arguments and some answers."""

    answers: dict[str, Any]
    parts: list[Part] = field(default_factory=list)
    reading: Reading | None = None
    errors: list[str] = field(default_factory=list)
    choices: list[dict[str, Any]] = field(default_factory=list)  # between which the user must pick


@dataclass
class Adviser:
    session: Session
    path: Any

    def attempt(self, answers: dict[str, Any]) -> Attempt:
        attempt = Attempt(answers)
        own = self.session.reading_options | self.session.panel_options
        for _ in range(_MOST_QUESTIONS):
            given = _merged(own, attempt.answers)
            is_panel = self.session.wants_panel or not given.keys().isdisjoint({"by", "every"})
            try:
                options = Options.of(given | {"panel": is_panel})
                attempt.parts = file_parts(self.path, options)
                attempt.reading = read_parts(attempt.parts, options)
                break
            except InputError as error:
                attempt.errors.append(str(error))
                answer = dict(getattr(error, "answer", {}))
                attempt.choices = answer.pop("choices", attempt.choices)
                answers = _merged(attempt.answers, answer)
                if answers == attempt.answers:
                    break
                attempt.answers = answers
        return attempt

    def commands(self, first: Attempt) -> dict[str, str]:
        """By title. There is a `next` only if no question is left for the user."""
        attempt = self._settled(first)
        choices = _open_choices(attempt)
        if not choices:
            return self._commands_for(attempt, "next") if attempt.reading else {}
        commands = {}
        for choice in choices:
            chosen = self._settled(self.attempt(_merged(attempt.answers, choice)))
            if chosen.reading:
                title = f"if {_meaning(choice)}"
                commands[title] = self._commands_for(chosen, title)[title]
        return commands

    def _settled(self, attempt: Attempt) -> Attempt:
        """Answers are tried one by one, since one may not fit, or may settle others too."""
        tried: list[Mapping[str, Any]] = []
        while attempt.reading and len(tried) < _MOST_TRIES:
            answers = (doubt.answer for doubt in attempt.reading.log.doubts)
            fresh = [x for x in answers if x and "choices" not in x and x not in tried]
            if not fresh:
                break
            tried.append(fresh[0])
            better = self.attempt(_merged(attempt.answers, fresh[0]))
            if better.reading:
                attempt = better
        return attempt

    def _commands_for(self, attempt: Attempt, title: str) -> dict[str, str]:
        supply = self._supply_advice(attempt)
        commands = {title: self._command(self._without_idle_drop(attempt) | supply)}
        answers = attempt.answers | supply
        if self.session.wants_panel or "every" in answers:
            return commands
        where = answers.get("where", {})
        time = next((name for name, value in where.items() if period_of(value)), None)
        if time is not None:
            others = {name: value for name, value in where.items() if name != time}
            over_time = answers | {"where": others, "by": time}
            if time in answers.get("pool", ()):  # its dates were added up to a year
                pool = [name for name in answers["pool"] if name != time]
                over_time |= {"pool": pool, "every": "year"}
            commands["over time"] = self._command(over_time)
        elif period_of(answers.get("sheet")):
            others = {name: value for name, value in answers.items() if name != "sheet"}
            commands["over time"] = self._command(others | {"by": "sheet"})
        return commands

    def _without_idle_drop(self, attempt: Attempt) -> dict[str, Any]:
        """A later answer, such as `--where`, may have removed the rows that `--drop` was for."""
        others = {name: value for name, value in attempt.answers.items() if name != "drop"}
        if attempt.reading and others != attempt.answers:
            simpler = self.attempt(others).reading
            if simpler and len(simpler.log.doubts) < len(attempt.reading.log.doubts):
                return others
        return attempt.answers

    def _supply_advice(self, attempt: Attempt) -> dict[str, Any]:
        """For flows that look like those of a good: much comes from nodes that receive little."""
        if attempt.reading is None or hasattr(self.session.args, "production"):
            return {}
        graphs = islice(attempt.reading.graphs.values(), _GRAPHS_LOOKED_AT)
        share = max(tipped_producers(graph_from_built(built))[0] for built in graphs)
        if not share:
            return {}
        self.session.note(
            f"{percent(share)} of the flows come from nodes that receive very little, as producers "
            f"of a good do. The advice therefore has {arg('production', IMPLIED)}; leave it out "
            "for loans."
        )
        return {"production": IMPLIED}

    def _command(self, answers: Mapping[str, Any]) -> str:
        words = self.session.words[1:]
        own = [
            word
            for word, before in zip(words, ["", *words], strict=False)
            if word.partition("=")[0] not in _OUTPUT_FLAGS and before not in _OUTPUT_FLAGS
        ]
        added = (flags.spelled(name, value) for name, value in answers.items())
        return " ".join(filter(None, [shell.join(["netsway", "rank", *own]), *added]))


def _merged(options: Mapping[str, Any], answer: Mapping[str, Any]) -> dict[str, Any]:
    both = {**options, **answer}
    if "where" in options and "where" in answer:
        both["where"] = {**answer["where"], **options["where"]}
    for name in options.keys() & answer.keys() & {"drop", "missing", "pool"}:
        both[name] = list(dict.fromkeys(as_list(options[name]) + as_list(answer[name])))
    return both


def _open_choices(attempt: Attempt) -> list[dict[str, Any]]:
    if attempt.reading is None:
        return attempt.choices
    answers = (doubt.answer for doubt in attempt.reading.log.doubts)
    return next((answer["choices"] for answer in answers if "choices" in answer), [])


def _meaning(choice: Mapping[str, Any]) -> str:
    if "source" in choice:
        return f"column {choice['source']!r} influences column {choice['target']!r}"
    if "reported_by" in choice:
        return f"the reporter is the {choice['reported_by']}"
    return "columns influence rows" if "reverse" in choice else "rows influence columns"


def why_no_network(attempt: Attempt) -> str:
    """Such as GDP by country: the ends were a guess, and one merely describes the other."""
    reading = attempt.reading
    if reading is None:
        return ""
    doubts = {doubt.topic: doubt.text for doubt in reading.log.doubts}
    if NO_NETWORK in doubts:
        return doubts[NO_NETWORK]
    if doubts.keys().isdisjoint({"ends", "direction"}) and "source" not in attempt.answers:
        return ""
    csr = next(iter(reading.graphs.values())).csr
    sent = degrees(csr)
    received = degrees(csr.reversed())
    has_chains = ((sent > 0) & (received > 0)).any()
    if csr.m < _FEWEST_TO_TELL or has_chains or min(sent.max(), received.max()) > 1:
        return ""
    return _NO_NETWORK.format(nodes=arg("nodes"), source=arg("source"), target=arg("target"))
