"""Which columns of a table are the two ends, which the weight, and which the dimensions."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from netsway.base.messages import arg
from netsway.errors import InputError
from netsway.reading.cells import period_of
from netsway.reading.headings import TAIL_WORDS, code_part, pattern_test, side_of
from netsway.reading.layouts import Layout, find_layout
from netsway.reading.log import Log
from netsway.reading.options import ColumnName, Options
from netsway.reading.recipe import describe_changed_headings
from netsway.reading.records import Records
from netsway.reading.select.columns import (
    describe_columns,
    find_column,
    find_columns,
    is_dimension,
    title,
)
from netsway.reading.select.contacts import headerless_layout
from netsway.reading.select.ends import EndFinder, heading_keys
from netsway.reading.select.flows import find_flow_column
from netsway.reading.select.weights import WeightFinder, Weights, attribute_weights, layout_weights

_GEPHI_TYPES = {"directed", "undirected", "mutual"}


@dataclass
class Roles:
    """What each column of a table is for. Columns are given by their positions."""

    ends: tuple[int, ...]  # the source and the target; none where a network declares its own
    weights: Weights
    dimensions: list[int] = field(default_factory=list)
    reporter: int | None = None  # one of the ends, in a table of reporters and partners
    flow: int | None = None  # the column that says Import or Export
    gephi_type: int | None = None  # the column that says Directed or Undirected
    layout: Layout = field(default_factory=Layout)
    are_ends_given: bool = False  # whether the user named one or both


def find_roles(records: Records, options: Options, log: Log) -> Roles:
    """Give each column its role, and record the choices for the recipe."""
    asked: set[int] = set()  # the columns that the user has named as dimensions
    for name in options.named_dimensions:
        asked.update(_positions(records, name))
    if records.network is not None:
        roles = Roles((), attribute_weights(records, options, log))
    else:
        with _reporting_changed_headings(records, options, log):
            roles = _table_roles(records, asked, options, log)
        _record_decisions(records, roles, log)
    roles.dimensions = _find_dimensions(records, roles, asked)
    return roles


def _positions(records: Records, name: Any) -> list[int]:
    """Return the columns that a name or a position means, which may be none."""
    if isinstance(name, int) and 0 <= name < len(records.columns):
        return [name]
    return find_columns(records.columns, name)


def _table_roles(records: Records, asked: set[int], options: Options, log: Log) -> Roles:
    """Return all roles but the dimensions, for a table whose ends are among its columns."""
    columns = records.columns
    layout = _choose_layout(records, options, log)
    flow = None
    if records.named:
        flow = find_flow_column(columns, layout)
    tail, head = _choose_ends(records, layout, flow, options, log)

    reporter_partner = _first_filled_pair(records, layout.reporter_partner)
    reporter: int | None
    if reporter_partner is not None and set(reporter_partner) == {tail, head}:
        reporter = reporter_partner[0]
    else:
        reporter = _find_reporter(records, (tail, head), flow, options, log)
    if reporter is None or flow in (tail, head):
        flow = None

    free = [k for k in range(len(columns)) if k not in (tail, head, flow)]
    weights = layout_weights(records, layout, options, log)
    if weights is None:
        finder = WeightFinder(records, (tail, head), free, asked, log)
        weights = finder.find(options.weight, has_reporters=reporter is not None)
    if not records.named and not weights.columns and options.weight == "auto":
        _doubt_lost_cells(records, (tail, head), asked, log)
    return Roles(
        (tail, head),
        weights,
        reporter=reporter,
        flow=flow,
        gephi_type=_find_gephi_type(records, free),
        layout=layout,
        are_ends_given=options.source is not None or options.target is not None,
    )


def _choose_layout(records: Records, options: Options, log: Log) -> Layout:
    """Return the layout that the options give; or else the one that the columns are known by."""
    if options.layout is not None:
        return Layout.of(options.layout)
    if not records.named:
        return headerless_layout(records.columns)
    layout = find_layout([column.name for column in records.columns])
    if layout.name:
        log.note(f"The layout is that of {layout.name}.")
    return layout


def _choose_ends(
    records: Records, layout: Layout, flow: int | None, options: Options, log: Log
) -> tuple[int, int]:
    """Return the ends that the user names; or else the layout's; or else those that are found."""
    description = describe_columns(records.columns, named=records.named)
    if len(records.columns) < 2:
        raise InputError(f"An edge list needs two columns, one for each end. {description}")
    weight = None
    if options.weight != "auto":
        weight = _column_of_argument(records, "weight", options.weight)
    source = _column_of_argument(records, "source", options.source)
    target = _column_of_argument(records, "target", options.target)

    ends = None
    if source is None and target is None:
        ends = _first_filled_pair(records, [*layout.reporter_partner, *layout.source_target])
        if ends is None and options.is_replay:  # a replay never guesses
            raise InputError(
                f"The recipe names no two columns of this table as ends. {description}"
            )
    if ends is None:
        ends = EndFinder(records, flow, options, log).find(source, target, weight)
    if ends[0] == ends[1] or weight in ends:
        raise InputError(
            f"{arg('source')}, {arg('target')} and {arg('weight')} must be different columns."
        )
    return ends


def _column_of_argument(records: Records, argument: str, name: ColumnName) -> int | None:
    if name is None:
        return None
    return find_column(records.columns, argument, name, named=records.named)


def _first_filled_pair(records: Records, pairs: Sequence[Sequence[Any]]) -> tuple[int, int] | None:
    """Return the first of a layout's pairs of columns that the table has, and not empty.

    Comtrade's downloads may have `reporterDesc` with no cells, beside a filled `reporterCode`.
    """
    for pair in pairs:
        positions = []
        for name in pair:
            positions += _positions(records, name)[:1]
        is_filled = not records.size or all(records.columns[k].kind != "empty" for k in positions)
        if len(positions) == len(pair) == 2 and is_filled:
            return positions[0], positions[1]
    return None


def _find_reporter(
    records: Records, ends: tuple[int, int], flow: int | None, options: Options, log: Log
) -> int | None:
    """Return which end reports, or None if the table is not one of reporters and partners.

    `Country,Partner` says so in its headings. `a,b,flow` with Import and Export must have a
    reporter too, which is taken to be the first. `exporter,importer` has none.
    """
    tail, head = ends
    sides = [side_of(records.columns[k].name) for k in ends]
    if "partner" in sides and ("reporter" in sides or "place" in sides):
        return head if sides[0] == "partner" else tail

    tail_title = title(records.columns[tail])
    if heading_keys(records)[tail] in TAIL_WORDS or "tail" in sides or "head" in sides:
        if options.reported_by is not None:
            raise InputError(
                f"{arg('reported_by')} is for tables of reporter and partner, but "
                f"{tail_title} already tells the direction. Leave it out."
            )
        return None
    if flow is None and options.reported_by is None:
        return None
    if options.source is not None or options.reported_by is not None:
        log.note(f"The reporter was taken to be {tail_title}.")
    else:
        log.doubt(
            "direction",
            f"The direction is a guess: by its place alone, {tail_title} was taken to be the "
            f"reporter. Name the reporter with {arg('source')} and its partner with "
            f"{arg('target')}.",
        )
    return tail


def _find_gephi_type(records: Records, free: list[int]) -> int | None:
    """Return the column `Type`, if it holds only Gephi's words such as Directed."""
    keys = heading_keys(records)
    for k in free:
        column = records.columns[k]
        if keys[k] == "type" and column.kind == "text":
            words = {str(cell).casefold() for cell in column.sample}
            return k if words <= _GEPHI_TYPES else None
    return None


def _doubt_lost_cells(records: Records, ends: tuple[int, int], asked: set[int], log: Log) -> None:
    """Doubt a list with no header and no weights whose other cells may be labels too.

    `a;b;c` may be a node and its neighbours, and `New York Boston` two labels split at spaces.
    """
    tails, heads = (records.columns[k] for k in ends)
    labels = tails.texts | heads.texts
    is_split_at_spaces = records.delimiter == " "
    for k, column in enumerate(records.columns):
        if k in ends or k in asked or column.kind != "text":
            continue
        is_ragged = len(column.sample) < len(tails.sample)
        holds_labels = not labels.isdisjoint(column.texts)
        is_varied = len(column.texts) > len(column.sample) / 2  # unlike a category
        if not (is_ragged or holds_labels or (is_split_at_spaces and is_varied)):
            continue
        text = (
            f"Only two cells of each row were read, and others such as {column.sample[0]!r} were "
            f"left out. If each row is a node and its neighbours, use {arg('format', 'adjacency')}."
        )
        if is_split_at_spaces:
            text += " If labels hold spaces, put quotes around them."
        text += f" Otherwise confirm with {arg('weight', None)}."
        log.doubt("lost cells", text, format="adjacency")
        return


def _find_dimensions(records: Records, roles: Roles, asked: set[int]) -> list[int]:
    """Return the columns that tell apart the rows of one pair, such as the year and the good."""
    taken = {*roles.ends, *roles.weights.columns, roles.gephi_type}
    sides = {side_of(records.columns[k].name) for k in roles.ends} - {None}
    is_remark = pattern_test(roles.layout.remarks)
    dimensions = []
    for k, column in enumerate(records.columns):
        if k in taken:
            continue
        repeats_an_end = side_of(column.name) in sides  # as `Reporter ISO` does `Reporter`
        is_ignored = repeats_an_end or is_remark(code_part(column.name))
        if k in asked or k == roles.flow or (not is_ignored and is_dimension(column)):
            dimensions.append(k)
    return dimensions


def _lasting_headings(records: Records) -> list[Any]:
    """Return the headings except for periods, of which next year's download has one more."""
    names = [column.name for column in records.columns]
    if not records.named:
        return names
    return [name for name in names if not period_of(name)]


@contextmanager
def _reporting_changed_headings(records: Records, options: Options, log: Log) -> Iterator[None]:
    """Say how the headings differ from the recipe's: in an error of the block, or as a doubt."""
    change = describe_changed_headings(options, _lasting_headings(records))
    try:
        yield
    except InputError as error:
        if not change:
            raise
        raise InputError(f"{change} {error}") from None
    if change:
        log.doubt("recipe", f"{change} Check that the rest still means the same, and save it anew.")


def _record_decisions(records: Records, roles: Roles, log: Log) -> None:
    """Put the roles in the log as the options that would give them again."""
    log.decide(headings=_lasting_headings(records), layout=roles.layout.settings())
    tail, head = roles.ends
    if roles.reporter is None:
        log.decide(source=_name_in_recipe(records, tail), target=_name_in_recipe(records, head))
    elif not roles.layout.reporter_partner:
        # `source` and `target` would fix the direction, so the two become part of the layout.
        partner = head if roles.reporter == tail else tail
        pair = [_name_in_recipe(records, roles.reporter), _name_in_recipe(records, partner)]
        layout = roles.layout.settings() | {"reporter_partner": [pair]}
        if roles.flow is not None:
            layout["flow"] = [_name_in_recipe(records, roles.flow)]
        log.decide(layout=layout)
    if not roles.weights.across:
        weight = None
        if roles.weights.columns:
            weight = _name_in_recipe(records, roles.weights.columns[0])
        log.decide(weight=weight)


def _name_in_recipe(records: Records, k: int) -> str | int:
    """Return a column's heading if that finds it and no other, and otherwise its position."""
    name = records.columns[k].name
    if isinstance(name, str) and find_columns(records.columns, name) == [k]:
        return name
    return k
