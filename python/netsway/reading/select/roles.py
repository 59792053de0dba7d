"""Which columns of a table are the two ends, which the weight, and which the dimensions."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

from netsway.base.messages import arg
from netsway.errors import InputError, Question
from netsway.reading import headings
from netsway.reading.cells import period_of
from netsway.reading.headings import paired_sides, pattern_test, side_of, simplified, words_of
from netsway.reading.layouts import Layout, find_layout
from netsway.reading.log import Log
from netsway.reading.options import ColumnName, Options
from netsway.reading.recipe import check_headings
from netsway.reading.records import Column, Records
from netsway.reading.select import columns as kinds
from netsway.reading.select.flows import find_flow_column
from netsway.reading.select.weights import (
    Weights,
    attribute_weights,
    column_weights,
    laid_out_weights,
)

_GEPHI_TYPES = {"directed", "undirected", "mutual"}
_LONGEST_CODE = 3  # letters, as in USA
_TELLING_ROWS = 5
_WIDEST_PLAIN_LIST = 3  # two ends and a weight
_CONTACT_SECONDS = 20


@dataclass
class Roles:
    """Positions among the columns."""

    ends: tuple[int, ...]  # the source and the target; none where a network declares its own
    weights: Weights
    dimensions: list[int] = field(default_factory=list)
    reporter: int | None = None  # which of the ends it is, in a table of reporters and partners
    flow: int | None = None  # the column that says Import or Export
    gephi_type: int | None = None  # the column that says Directed or Undirected
    layout: Layout = field(default_factory=Layout)
    is_told: bool = False  # whether the user named the ends


def find_roles(records: Records, options: Options, log: Log) -> Roles:
    columns = records.columns
    asked = {k for name in options.named_dimensions for k in _positions(records, name)}
    if records.network is not None:
        roles = Roles((), attribute_weights(records, options, log))
    else:
        with _telling_of_changes(records, options, log):
            roles = _Table(records, options, asked, log).roles()
        _decide(records, roles, log)
    taken = {*roles.ends, *roles.weights.columns, roles.gephi_type}
    # `Reporter ISO` only repeats `Reporter`.
    sides = {side_of(columns[k].name) for k in roles.ends} - {None}
    is_remark = pattern_test(roles.layout.remarks)

    def is_dimension(column: Column) -> bool:
        if side_of(column.name) in sides or is_remark(str(column.name).partition(":")[0]):
            return False
        return kinds.is_dimension(column)

    roles.dimensions = [
        k
        for k, column in enumerate(columns)
        if k not in taken and (k in asked or k == roles.flow or is_dimension(column))
    ]
    return roles


def _headings(records: Records) -> list[Any]:
    """Without periods, since next year's download has one more."""
    return [x.name for x in records.columns if not (records.named and period_of(x.name))]


@contextmanager
def _telling_of_changes(records: Records, options: Options, log: Log) -> Iterator[None]:
    change = check_headings(options, _headings(records))
    try:
        yield
    except InputError as error:
        if not change:
            raise
        raise InputError(f"{change} {error}") from None
    if change:
        log.doubt("recipe", f"{change} Check that the rest still means the same, and save it anew.")


def _decide(records: Records, roles: Roles, log: Log) -> None:
    def name_of(k: int) -> Any:
        name = records.columns[k].name
        return name if isinstance(name, str) and kinds.matching(records.columns, name) == [k] else k

    log.decide(headings=_headings(records), layout=roles.layout.settings())
    # Naming the ends of a reporter's table would say which way its rows run.
    if roles.reporter is None:
        log.decide(source=name_of(roles.ends[0]), target=name_of(roles.ends[1]))
    elif not roles.layout.reporter_partner:
        partner = sum(roles.ends) - roles.reporter
        own: dict[str, Any] = {"reporter_partner": [[name_of(roles.reporter), name_of(partner)]]}
        if roles.flow is not None:
            own["flow"] = [name_of(roles.flow)]
        log.decide(layout=roles.layout.settings() | own)
    if not roles.weights.across:
        log.decide(weight=next(map(name_of, roles.weights.columns), None))


def _positions(records: Records, name: Any) -> list[int]:
    is_position = isinstance(name, int) and 0 <= name < len(records.columns)
    return [name] if is_position else kinds.matching(records.columns, name)


class _Table:
    def __init__(self, records: Records, options: Options, asked: set[int], log: Log) -> None:
        self.records, self.options, self.asked, self.log = records, options, asked, log
        self.columns = records.columns
        self.keys = [simplified(x.name) if records.named else "?" for x in self.columns]
        self.known = kinds.known_columns(self.columns, named=records.named)
        self.layout = self._find_layout()
        self.flow = find_flow_column(self.columns, self.layout) if records.named else None

    def _find_layout(self) -> Layout:
        if self.options.layout is not None:
            return Layout.of(self.options.layout)
        if not self.records.named:
            return _contacts(self.columns)
        layout = find_layout([column.name for column in self.columns])
        if layout.name:
            self.log.note(f"The layout is that of {layout.name}.")
        return layout

    def _laid_out(self, pairs: Sequence[Sequence[Any]]) -> tuple[int, int] | None:
        """The first of a layout's pairs of columns that the table has filled."""
        for pair in pairs:
            found = [k for name in pair for k in _positions(self.records, name)[:1]]
            is_filled = all(self.columns[k].kind != "empty" for k in found) or not self.records.size
            if len(found) == len(pair) == 2 and is_filled:
                return found[0], found[1]
        return None

    def roles(self) -> Roles:
        options = self.options
        if len(self.columns) < 2:
            raise InputError(f"An edge list needs two columns, one for each end. {self.known}")
        weight = None if options.weight == "auto" else self._find("weight", options.weight)
        source, target = self._find("source", options.source), self._find("target", options.target)
        reports = self._laid_out(self.layout.reporter_partner)
        is_told = source is not None or target is not None
        known = None if is_told else reports or self._laid_out(self.layout.source_target)
        if options.is_replay and not (known or is_told):
            raise InputError(f"The recipe names no two columns of this table as ends. {self.known}")
        tail, head = known or self._ends(source, target, weight)
        if len({tail, head, weight}) < 3:
            raise InputError(
                f"{arg('source')}, {arg('target')} and {arg('weight')} must be different columns."
            )
        reporter = (
            reports[0] if reports and {tail, head} == {*reports} else self._reporter(tail, head)
        )
        flow = self.flow if reporter is not None and self.flow not in (tail, head) else None
        free = [k for k in range(len(self.columns)) if k not in (tail, head, flow)]
        weights = laid_out_weights(self.records, self.layout, options, self.log) or column_weights(
            self.records, (tail, head), free, self.asked, reporter is not None, options, self.log
        )
        if not self.records.named and not weights.columns:
            self._doubt_lost_cells(tail, head)
        gephi_type = self._gephi_type(free)
        return Roles((tail, head), weights, [], reporter, flow, gephi_type, self.layout, is_told)

    def _find(self, argument: str, name: ColumnName) -> int | None:
        if name is None:
            return None
        return kinds.find_column(self.columns, argument, name, named=self.records.named)

    def _gephi_type(self, free: list[int]) -> int | None:
        for k in free:
            if self.keys[k] == "type" and self.columns[k].kind == "text":
                words = {str(cell).casefold() for cell in self.columns[k].sample}
                return k if words <= _GEPHI_TYPES else None
        return None

    def _reporter(self, tail: int, head: int) -> int | None:
        sides = [side_of(self.columns[k].name) for k in (tail, head)]
        if "partner" in sides and ("reporter" in sides or "place" in sides):
            return head if sides[0] == "partner" else tail
        named_for_direction = self.keys[tail] in headings.TAIL_WORDS or {"tail", "head"} & {*sides}
        if named_for_direction and self.options.reported_by is not None:
            raise InputError(
                f"{arg('reported_by')} is for tables of reporter and partner, but "
                f"{kinds.title(self.columns[tail])} already tells the direction. Leave it out."
            )
        if named_for_direction or (self.flow is None and self.options.reported_by is None):
            return None
        reporter = kinds.title(self.columns[tail])
        if self.options.source is not None or self.options.reported_by is not None:
            self.log.note(f"The reporter was taken to be {reporter}.")
        else:
            self.log.doubt(
                "direction",
                f"The direction is a guess: by its place alone, {reporter} was taken to be the "
                f"reporter. Name the reporter with {arg('source')} and its partner with "
                f"{arg('target')}.",
            )
        return tail

    def _ends(self, tail: int | None, head: int | None, weight: int | None) -> tuple[int, int]:
        if tail is not None and head is not None:
            return tail, head
        free = [k for k in range(len(self.columns)) if k not in (tail, head, weight)]
        if tail is None and head is None and (named := self._named_pair(free)):
            return named
        tails = self._named(headings.TAIL_WORDS, free) if tail is None else [tail]
        heads = self._named(headings.HEAD_WORDS, free) if head is None else [head]
        if len(tails) <= 1 and len(heads) <= 1:
            known = tails + heads
            rest = [k for k in free if k not in known and self.keys[k] not in headings.WEIGHT_NAMES]
            if len(rest) > 2 - len(known):
                rest = [k for k in rest if self._may_be_an_end(k)]
            guesses = self._unnamed_ends(rest, known)[: 2 - len(known)]
            unnamed = iter(guesses)
            tail, head = next(iter(tails or unnamed), None), next(iter(heads or unnamed), None)
            if tail is not None and head is not None and tail != head:
                if guesses:
                    self._check_guess(tail, head, guesses, rest)
                if len(guesses) == 2:
                    self._doubt_position(tail, head)
                return tail, head
        raise self._question("Cannot tell which columns hold the two ends of an edge.", free)

    def _doubt_position(self, tail: int, head: int) -> None:
        """Nothing but their places says that these are the ends, and which sways which."""
        records = self.records
        is_plain_list = not records.named and len(self.columns) <= _WIDEST_PLAIN_LIST and tail == 0
        is_confirmed = self.options.directed is not None or self.options.reverse
        is_said = any(doubt.topic in ("ends", "shape") for doubt in self.log.doubts)
        if is_plain_list or is_confirmed or is_said or records.directed is not None:
            return
        if self.flow is not None or self.options.reported_by is not None:
            return  # they are then a reporter and a partner
        source, target = (self.columns[k].name for k in (tail, head))
        self.log.doubt(
            "direction",
            f"The direction is a guess: by their places alone, {kinds.title(self.columns[tail])} "
            f"was taken to influence {kinds.title(self.columns[head])}. Confirm it with "
            f"{arg('source', source)} {arg('target', target)}, swap the two, or use "
            f"{arg('directed', False)}.",
            choices=[{"source": source, "target": target}, {"source": target, "target": source}],
        )

    def _question(self, cause: str, free: list[int]) -> Question:
        text = [k for k in free if self.columns[k].kind == "text"]
        guess = [self.columns[k].name for k in self._overlapping(free) or (text + free)[:2]]
        return Question(
            f"{cause} {self.known} Name the ends with {arg('source')} and {arg('target')}, and the "
            f"weight with {arg('weight')}.",
            **dict(zip(("source", "target"), guess, strict=False)),
        )

    def _may_be_an_end(self, k: int) -> bool:
        column = self.columns[k]
        if self.keys[k] in headings.ROW_NUMBERS or column.kind == "empty" or k == self.flow:
            return False
        if not self.records.named:
            return k > 0 or not kinds.holds_times(column) or len(self.columns) < _WIDEST_PLAIN_LIST
        return not (kinds.is_time(column) or period_of(column.name))

    def _named_pair(self, free: list[int]) -> tuple[int, int] | None:
        for tail, head in headings.END_NAMES:
            if self.keys.count(tail) == self.keys.count(head) == 1:
                return self.keys.index(tail), self.keys.index(head)
        filled = [k for k in free if self.columns[k].kind != "empty" or not self.records.size]
        sides = paired_sides([self.columns[k].name for k in filled]) if self.records.named else None
        if sides is None:
            return None
        tails, heads = ([k for k in filled if side_of(self.columns[k].name) == x] for x in sides)

        def merit(pair: tuple[int, int]) -> tuple[bool, int]:
            """Both ends must be spelt the same way; and names are better than codes."""
            tail, head = (_plainness(self.columns[k]) for k in pair)
            return tail != head, tail + head

        return min(((tail, head) for tail in tails for head in heads), key=merit)

    def _named(self, usual: frozenset[str], free: list[int]) -> list[int]:
        """The columns with a usual name for one end, or else with such a word in their name."""
        whole = [k for k in free if self.keys[k] in usual]
        long_words = {word for word in usual if len(word) > 1}
        return whole or [
            k
            for k in free
            if self.records.named and long_words.intersection(words_of(self.columns[k].name))
        ]

    def _unnamed_ends(self, rest: list[int], known: list[int]) -> list[int]:
        """The columns for the ends that no name gives away; too few if they cannot be told."""
        named = self.records.named
        if len(rest) <= 2 - len(known):
            return rest
        if known:
            alike = [k for k in rest if self.columns[k].kind == self.columns[known[0]].kind]
            return alike if len(alike) == 1 or not named else []
        text = [k for k in rest if self.columns[k].kind == "text"]
        first = {self.columns[k].kind for k in rest[:2]}
        if first == {"text"} and len(text) > 2 and named:
            better = self._overlapping(text)
            if better and better != rest[:2] and any(map(self._is_constant, rest[:2])):
                return better
        if first == {"text"} or (first == {"integer"} and not named):
            return rest
        if len(text) == 2:
            return text
        return rest if "number" not in first and (len(self.columns) == 3 or not named) else []

    def _values(self, k: int) -> set[str]:
        return self.columns[k].texts

    def _is_constant(self, k: int) -> bool:
        return len(self._values(k)) == 1 < len(self.columns[k].sample)

    def _overlapping(self, among: list[int]) -> list[int]:
        """The two columns that share most labels, as the ends of edges do. None if no two do."""
        values = {k: self._values(k) for k in among if self.columns[k].kind in ("text", "integer")}
        values = {k: own for k, own in values.items() if len(own) > 1}
        shared = {pair: len(values[pair[0]] & values[pair[1]]) for pair in combinations(values, 2)}
        best = max(shared, key=shared.__getitem__, default=None)
        return list(best) if best and shared[best] else []

    def _check_guess(self, tail: int, head: int, guesses: list[int], rest: list[int]) -> None:
        """Ends that were taken for want of better names must at least look like ends."""
        for k in guesses:
            other = self.columns[tail + head - k]
            if self.columns[k].kind == "number" != other.kind and kinds.is_all_numbers(
                self.columns[k]
            ):
                raise InputError(
                    f"Column {k} (counting from 0) holds amounts, not labels, so this may be no "
                    f"edge list. Name the ends with {arg('source')} and {arg('target')}, or read "
                    f"it with {arg('format', 'matrix')}."
                )
        titles = " and ".join(kinds.title(self.columns[k]) for k in (tail, head))
        others = [k for k in rest if k not in (tail, head)]
        constant = others and self._is_constant(tail) and self._is_constant(head)
        if constant and (self.records.named or self._overlapping(others)):
            raise self._question(f"The likeliest ends, {titles}, never change.", others)
        if not self.records.named or self._values(tail) & self._values(head):
            return
        if self._is_node_table(tail, head):
            raise InputError(
                f"This looks like a table of nodes, not of edges: {titles} name the same things. "
                f"Pass it with {arg('nodes')} beside a file of edges. If it does hold edges, name "
                f"their ends with {arg('source')} and {arg('target')}."
            )
        texts = [k for k in rest if self.columns[k].kind == "text"]
        if len(guesses) == 2 and (better := self._overlapping(texts)):
            source, target = (self.columns[k].name for k in better)
            self.log.doubt(
                "ends",
                f"The ends were taken to be {titles}, which share no label, while {source!r} and "
                f"{target!r} do. Name the ends with {arg('source')} and {arg('target')}.",
                source=source,
                target=target,
            )

    def _is_node_table(self, tail: int, head: int) -> bool:
        """As in `Country Name,Country Code,1960,...`: each name goes with one code."""
        first, second = self.columns[tail], self.columns[head]
        pairs = set(zip(first.sample, second.sample, strict=False))
        one_to_one = len(pairs) == len(self._values(tail)) == len(self._values(head))
        words = {*words_of(first.name), *words_of(second.name)}
        telling = words & (headings.CODE_WORDS | {"name", "label"})
        return one_to_one and len(pairs) >= _TELLING_ROWS and bool(telling)

    def _doubt_lost_cells(self, tail: int, head: int) -> None:
        """For `a;b;c` that is a node and its neighbours, and `New York Boston` split at a space."""
        labels = self._values(tail) | self._values(head)
        for k, column in enumerate(self.columns):
            if k in (tail, head) or k in self.asked or column.kind != "text":
                continue
            ragged = len(column.sample) < len(self.columns[tail].sample)
            varied = 2 * len(self._values(k)) > len(column.sample)
            spaces = self.records.delimiter == " "
            if self.options.weight == "auto" and (
                ragged or labels & self._values(k) or (spaces and varied)
            ):
                quotes = " If labels hold spaces, put quotes around them." if spaces else ""
                self.log.doubt(
                    "lost cells",
                    "Only two cells of each row were read, and others such as "
                    f"{column.sample[0]!r} were left out. If each row is a node and its "
                    f"neighbours, use {arg('format', 'adjacency')}.{quotes} Otherwise confirm "
                    f"with {arg('weight', None)}.",
                    format="adjacency",
                )
                return


def _contacts(columns: list[Column]) -> Layout:
    """SocioPatterns' files have no header: the time in steps of 20 s, two people, their roles."""
    kinds_of_cells = [column.kind for column in columns]
    if kinds_of_cells not in (["integer"] * 3, ["integer"] * 3 + ["text"] * 2):
        return Layout()
    times = [int(text) for text in columns[0].texts if text.isdecimal()]
    is_telling = len(times) >= _TELLING_ROWS or len(columns) > _WIDEST_PLAIN_LIST
    if not is_telling or any(time % _CONTACT_SECONDS for time in times):
        return Layout()
    if len(columns) == _WIDEST_PLAIN_LIST and columns[0].texts & columns[1].texts:
        return Layout()  # nodes numbered in twenties, with weights
    ends: Any = [[1, 2]]
    time: Any = [0]
    return Layout(
        "a list of contacts", source_target=ends, remarks=["[34]"], pool=time, directed=False
    )


def _plainness(column: Column) -> int:
    """0 for names, 1 for codes of letters, and 2 for numbers."""
    if column.kind != "text":
        return 2
    short = sum(len(str(cell).strip()) <= _LONGEST_CODE for cell in column.sample)
    return int(
        2 * short > len(column.sample) or headings.has_word(column.name, headings.CODE_WORDS)
    )
