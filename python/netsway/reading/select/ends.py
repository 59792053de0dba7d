"""Finding the two columns that hold the ends of the edges, when no layout names them.

Headings are tried first, and then the places of the columns. A choice by place is a guess, which
is checked against the cells and, unless something confirms it, doubted.
"""

from itertools import combinations, product

from netsway.base.messages import arg
from netsway.errors import InputError, Question
from netsway.reading import headings
from netsway.reading.cells import period_of
from netsway.reading.headings import has_word, paired_sides, side_of, simplify_heading, words_of
from netsway.reading.log import Log
from netsway.reading.options import Options
from netsway.reading.records import Column, Records
from netsway.reading.select.columns import (
    describe_columns,
    holds_times,
    is_all_numbers,
    is_time,
    title,
)

_END_COUNT = 2
_PLAIN_WIDTH = 3  # the columns of a plain list: two ends and a weight
_LONGEST_CODE = 3  # letters, as in USA
_TELLING_ROWS = 5  # with fewer, two columns may be one to one by chance
_NO_HEADING = "?"  # equal to no simplified heading, not even to a blank one

# How labels are spelt, from the best for a reader to the worst.
_NAMES, _LETTER_CODES, _NUMBERS = range(3)


def heading_keys(records: Records) -> list[str]:
    """Return the simplified heading of each column."""
    if not records.named:
        return [_NO_HEADING] * len(records.columns)
    return [simplify_heading(column.name) for column in records.columns]


class EndFinder:
    """Chooses the columns of the tails and the heads in one table. Columns go by position."""

    def __init__(self, records: Records, flow: int | None, options: Options, log: Log) -> None:
        self._records = records
        self._columns = records.columns
        self._keys = heading_keys(records)
        self._flow = flow  # the column that says Import or Export
        self._options = options
        self._log = log

    def find(self, tail: int | None, head: int | None, weight: int | None) -> tuple[int, int]:
        """Return the two ends. The arguments are the columns that the user has named, if any."""
        if tail is not None and head is not None:
            return tail, head
        free = [k for k in range(len(self._columns)) if k not in (tail, head, weight)]
        if tail is None and head is None:
            pair = self._usual_pair() or self._pair_by_sides(free)
            if pair is not None:
                return pair
        tails = self._candidates(tail, headings.TAIL_WORDS, free)
        heads = self._candidates(head, headings.HEAD_WORDS, free)
        if len(tails) <= 1 and len(heads) <= 1:
            pair = self._complete_by_place(tails, heads, free)
            if pair is not None:
                return pair
        raise self._question("Cannot tell which columns hold the two ends of an edge.", free)

    def _usual_pair(self) -> tuple[int, int] | None:
        """Find two headings that belong together, such as `exporter` and `importer`."""
        for tail_name, head_name in headings.END_NAMES:
            if self._keys.count(tail_name) == self._keys.count(head_name) == 1:
                return self._keys.index(tail_name), self._keys.index(head_name)
        return None

    def _pair_by_sides(self, free: list[int]) -> tuple[int, int] | None:
        """Find headings for two sides, such as `Reporter Name` and `Partner Name`.

        If there are `Reporter ISO` and `Partner ISO` too, ends that are spelt the same way are
        preferred, and then names to codes.
        """
        if not self._records.named:
            return None
        columns = self._columns
        filled = [k for k in free if columns[k].kind != "empty" or not self._records.size]
        sides = paired_sides([columns[k].name for k in filled])
        if sides is None:
            return None
        tails = [k for k in filled if side_of(columns[k].name) == sides[0]]
        heads = [k for k in filled if side_of(columns[k].name) == sides[1]]

        def drawbacks(pair: tuple[int, int]) -> tuple[bool, int]:
            tail_spelling = _spelling_of(columns[pair[0]])
            head_spelling = _spelling_of(columns[pair[1]])
            return tail_spelling != head_spelling, tail_spelling + head_spelling

        return min(product(tails, heads), key=drawbacks)

    def _candidates(self, chosen: int | None, usual: frozenset[str], free: list[int]) -> list[int]:
        """Return the columns for one end: the user's; or a `lender`; or else a `lender_bank`."""
        if chosen is not None:
            return [chosen]
        by_whole_name = [k for k in free if self._keys[k] in usual]
        if by_whole_name or not self._records.named:
            return by_whole_name
        long_words = {word for word in usual if len(word) > 1}  # the `i` of `Type I` is no end
        return [k for k in free if has_word(self._columns[k].name, long_words)]

    def _complete_by_place(
        self, tails: list[int], heads: list[int], free: list[int]
    ) -> tuple[int, int] | None:
        """Guess each end whose list is empty, as the head in `lender,bank,amount`."""
        known = tails + heads
        missing_count = _END_COUNT - len(known)
        rest = [k for k in free if k not in known and self._keys[k] not in headings.WEIGHT_NAMES]
        if len(rest) > missing_count:
            rest = list(filter(self._may_be_an_end, rest))
        guesses = self._likeliest_ends(rest, known)[:missing_count]
        if len(guesses) < missing_count:
            return None
        tail = tails[0] if tails else guesses[0]
        head = heads[0] if heads else guesses[-1]
        if tail == head:
            return None
        if guesses:
            self._check_guess(tail, head, guesses, rest)
        if len(guesses) == _END_COUNT:
            self._doubt_direction(tail, head)
        return tail, head

    def _may_be_an_end(self, k: int) -> bool:
        """Rule out row numbers, empty columns, flows and times."""
        column = self._columns[k]
        if self._keys[k] in headings.ROW_NUMBERS or column.kind == "empty" or k == self._flow:
            return False
        if self._records.named:
            return not (is_time(column) or period_of(column.name))
        # With no header, only a first column is taken for times, as in `2020 a b`.
        is_leading_time = k == 0 and holds_times(column) and len(self._columns) >= _PLAIN_WIDTH
        return not is_leading_time

    def _likeliest_ends(self, rest: list[int], known: list[int]) -> list[int]:
        """Return columns for the missing ends, the likeliest first; too few if none stand out."""
        if len(rest) <= _END_COUNT - len(known):
            return rest
        if not known:
            return self._likeliest_pair(rest)
        # In `lender,bank,2.5` the other end is the column that holds text as well.
        alike = [k for k in rest if self._columns[k].kind == self._columns[known[0]].kind]
        if len(alike) == 1 or not self._records.named:
            return alike
        return []

    def _likeliest_pair(self, rest: list[int]) -> list[int]:
        """Choose among three or more columns whose headings, if any, say nothing."""
        has_header = self._records.named
        first_two = rest[:_END_COUNT]
        first_kinds = {self._columns[k].kind for k in first_two}
        text_columns = self._text_columns(rest)
        if first_kinds == {"text"}:
            # In `survey,ego,alter` the first column never changes, and the others share labels.
            if has_header and len(text_columns) > _END_COUNT:
                sharing = self._most_overlapping(text_columns)
                if sharing and any(map(self._is_constant, first_two)):
                    return sharing
            return first_two
        if first_kinds == {"integer"} and not has_header:  # as in `1 2 a b`
            return first_two
        if len(text_columns) == _END_COUNT:  # as in `0.5,a,b`
            return text_columns
        has_fractions = "number" in first_kinds
        if not has_fractions and (len(self._columns) == _PLAIN_WIDTH or not has_header):
            return first_two  # as in `7,b,0.5`
        return []

    def _text_columns(self, among: list[int]) -> list[int]:
        return [k for k in among if self._columns[k].kind == "text"]

    def _is_constant(self, k: int) -> bool:
        """Tell whether a column has one value in all of several rows."""
        column = self._columns[k]
        return len(column.texts) == 1 and len(column.sample) > 1

    def _most_overlapping(self, among: list[int]) -> list[int]:
        """Return the two columns that share most labels, as ends do; or [] if no two share any."""
        labels = {}
        for k in among:
            column = self._columns[k]
            if column.kind in ("text", "integer") and len(column.texts) > 1:
                labels[k] = column.texts
        best = []
        most_shared = 0
        for first, second in combinations(labels, 2):
            shared = len(labels[first] & labels[second])
            if shared > most_shared:
                best = [first, second]
                most_shared = shared
        return best

    def _check_guess(self, tail: int, head: int, guesses: list[int], rest: list[int]) -> None:
        """Refuse or doubt guessed ends whose cells do not look like ends."""
        if tail in guesses:
            self._refuse_amounts(tail, other_end=head)
        if head in guesses:
            self._refuse_amounts(head, other_end=tail)
        tail_column = self._columns[tail]
        head_column = self._columns[head]
        titles = f"{title(tail_column)} and {title(head_column)}"

        others = [k for k in rest if k not in (tail, head)]
        never_change = self._is_constant(tail) and self._is_constant(head)  # as `HS,Annual,a,b`
        if others and never_change and (self._records.named or self._most_overlapping(others)):
            raise self._question(f"The likeliest ends, {titles}, never change.", others)
        if not self._records.named or tail_column.texts & head_column.texts:
            return
        if _name_the_same_things(tail_column, head_column):
            raise InputError(
                f"This looks like a table of nodes, not of edges: {titles} name the same things. "
                f"Pass it with {arg('nodes')} beside a file of edges. If it does hold edges, name "
                f"their ends with {arg('source')} and {arg('target')}."
            )
        if len(guesses) == _END_COUNT:
            self._doubt_if_others_overlap(titles, rest)

    def _refuse_amounts(self, end: int, other_end: int) -> None:
        """Refuse rows such as `a,0.5,0.2`, which are likelier a matrix than edges from a to 0.5."""
        column = self._columns[end]
        has_fractions_alone = column.kind == "number" and self._columns[other_end].kind != "number"
        if has_fractions_alone and is_all_numbers(column):
            raise InputError(
                f"Column {end} (counting from 0) holds amounts, not labels, so this may be no "
                f"edge list. Name the ends with {arg('source')} and {arg('target')}, or read "
                f"it with {arg('format', 'matrix')}."
            )

    def _doubt_if_others_overlap(self, titles: str, rest: list[int]) -> None:
        """Doubt ends that share no label, as the first two of `good,ego,alter`, if others do."""
        sharing = self._most_overlapping(self._text_columns(rest))
        if not sharing:
            return
        source, target = (self._columns[k].name for k in sharing)
        self._log.doubt(
            "ends",
            f"The ends were taken to be {titles}, which share no label, while {source!r} and "
            f"{target!r} do. Name the ends with {arg('source')} and {arg('target')}.",
            source=source,
            target=target,
        )

    def _doubt_direction(self, tail: int, head: int) -> None:
        """Doubt a direction that only the columns' places give, as in `bank,firm,loan`."""
        records = self._records
        options = self._options
        is_plain_list = not records.named and len(self._columns) <= _PLAIN_WIDTH and tail == 0
        is_stated = options.directed is not None or options.reverse or records.directed is not None
        is_doubted = any(doubt.topic in ("ends", "shape") for doubt in self._log.doubts)
        is_reporter_and_partner = self._flow is not None or options.reported_by is not None
        if is_plain_list or is_stated or is_doubted or is_reporter_and_partner:
            return
        source = self._columns[tail].name
        target = self._columns[head].name
        self._log.doubt(
            "direction",
            f"The direction is a guess: by their places alone, {title(self._columns[tail])} "
            f"was taken to influence {title(self._columns[head])}. Confirm it with "
            f"{arg('source', source)} {arg('target', target)}, swap the two, or use "
            f"{arg('directed', False)}.",
            choices=[{"source": source, "target": target}, {"source": target, "target": source}],
        )

    def _question(self, cause: str, free: list[int]) -> Question:
        """Return the error that asks for the ends, with the likeliest two as its answer."""
        likeliest = self._most_overlapping(free)
        if not likeliest:
            likeliest = (self._text_columns(free) + free)[:_END_COUNT]
        names = [self._columns[k].name for k in likeliest]
        answer = dict(zip(("source", "target"), names, strict=False))
        return Question(
            f"{cause} {describe_columns(self._columns, named=self._records.named)} Name the ends "
            f"with {arg('source')} and {arg('target')}, and the weight with {arg('weight')}.",
            **answer,
        )


def _name_the_same_things(first: Column, second: Column) -> bool:
    """Tell whether each name goes with one code, as in `Country Name,Country Code,1960,...`."""
    pairs = set(zip(first.sample, second.sample, strict=False))
    is_one_to_one = len(pairs) == len(first.texts) == len(second.texts)
    words = {*words_of(first.name), *words_of(second.name)}
    is_called_so = not words.isdisjoint(headings.CODE_WORDS | {"name", "label"})
    return is_one_to_one and len(pairs) >= _TELLING_ROWS and is_called_so


def _spelling_of(column: Column) -> int:
    """Tell whether a column's labels are like Germany, like DEU, or like 276."""
    if column.kind != "text":
        return _NUMBERS
    short = [cell for cell in column.sample if len(str(cell).strip()) <= _LONGEST_CODE]
    if len(short) > len(column.sample) / 2 or has_word(column.name, headings.CODE_WORDS):
        return _LETTER_CODES
    return _NAMES
