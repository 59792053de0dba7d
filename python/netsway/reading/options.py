"""The arguments of `read`, `Graph`, `read_panel` and `Panel`, which every stage may consult."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, TypeAlias

from netsway.base import checks
from netsway.base.messages import arg, listed, suggestion
from netsway.errors import InputError

ColumnName: TypeAlias = str | int | None
"""A heading, or a position from 0."""

EVERY = ("year", "quarter", "month", "week", "day", "hour")
"""The lengths of period that a panel can be cut into."""


@dataclass(frozen=True)
class Options:
    """The arguments, by the stage that uses them. `netsway.read` explains the public ones."""

    # open
    member: str | None = None
    encoding: str | None = None
    # parse
    format: str | None = None
    sheet: str | int | None = None
    cells: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    # select
    source: ColumnName = None
    target: ColumnName = None
    weight: ColumnName = "auto"
    where: Mapping[Any, Any] | None = None
    pool: Any = ()
    reported_by: str | None = None
    countries: bool = False
    missing: Any = None
    nodes: Any = None
    fill: Mapping[Any, Any] | None = None
    drop: Any = ()
    panel: bool = False  # whether a graph for each value of `by` is wanted
    by: Any = None  # one column, or a tuple of several
    every: str | None = None
    country_codes: str | None = None
    # from a recipe
    recipe: Any = None
    layout: Mapping[str, Any] | None = None  # None: look among the known ones
    headings: Sequence[Any] | None = None  # those of the table that it was made from
    guesses: Sequence[str] = ()  # the doubts that were open when it was saved
    is_replay: bool = False
    # build
    directed: bool | None = None
    reverse: bool = False
    parallel: str = "sum"
    opposite: str = "max"
    negative: str = "error"
    min_weight: float | str | None = None
    # on the graph that was built
    merge: Any = None
    production: Any = None

    def __post_init__(self) -> None:
        checks.choice("decimal", self.decimal, (None, ".", ","))
        checks.choice("reported_by", self.reported_by, (None, "importer", "exporter"))
        checks.choice("parallel", self.parallel, ("sum", "min", "max", "any"))
        checks.choice("opposite", self.opposite, ("sum", "min", "max"))
        checks.choice("negative", self.negative, ("error", "drop"))
        checks.choice("every", self.every, (None, *EVERY))
        checks.choice("country_codes", self.country_codes, (None, "m49"))
        if isinstance(self.by, list | tuple):
            self._set("by", _one_or_several_columns(self.by))
        for name in ("countries", "reverse"):
            checks.flag(name, getattr(self, name))
        for name in ("header", "directed"):
            if getattr(self, name) is not None:
                checks.flag(name, getattr(self, name))
        for name, example in (("where", {"year": 2020}), ("fill", {"gdp": 0})):
            if not isinstance(getattr(self, name), Mapping | None):
                raise InputError(f"{name} must be a mapping, as in {arg(name, example)}.")
        self._set("pool", as_list(self.pool))
        self._set("missing", as_list(self.missing))
        if isinstance(self.drop, Iterator):  # it is gone through more than once
            self._set("drop", list(self.drop))

    def _set(self, name: str, value: Any) -> None:
        """Put a field in its usual form, though the class is frozen."""
        object.__setattr__(self, name, value)

    @classmethod
    def of(cls, arguments: Mapping[str, Any]) -> "Options":
        """Pick the options out of a public function's `locals()`, and apply its recipe, if any."""
        names = [field.name for field in fields(cls)]
        values = {name: arguments[name] for name in names if name in arguments}
        if values.get("recipe") is None:
            return cls(**values)
        from netsway.reading.recipe import replay_options

        recipe = values.pop("recipe")
        overrides = cls(**values).changes()
        return cls(**replay_options(recipe, overrides))

    def changes(self) -> dict[str, Any]:
        """Return the options that differ from their defaults."""
        defaults = Options()
        changed = {}
        for field in fields(self):
            value = getattr(self, field.name)
            default = getattr(defaults, field.name)
            # Types are compared first, since `!=` on a frame or an array gives no truth value.
            differs = type(value) is not type(default) or value != default
            is_empty = isinstance(value, list | tuple) and not value
            # `drop=[]` asks for nothing, but `nodes=[]` is a node table, though an empty one.
            if differs and (not is_empty or field.name == "nodes"):
                changed[field.name] = value
        return changed

    @property
    def by_names(self) -> list[Any]:
        return as_list(self.by)

    @property
    def named_dimensions(self) -> list[Any]:
        """The columns that the caller uses as dimensions, in `where`, `pool` or `by`."""
        return [*(self.where or ()), *self.pool, *self.by_names]

    def asks_for(self, dimension: str) -> bool:
        """Tell whether the caller names a dimension such as "sheet", in any letter case."""
        return any(str(name).casefold() == dimension for name in self.named_dimensions)


def _one_or_several_columns(names: Sequence[Any]) -> Any:
    """Return `["year"]` as "year", and `["year", "good"]` as a tuple."""
    if not names:
        raise InputError("by is empty; name a column, or leave it out.")
    if len(names) == 1:
        return names[0]
    return tuple(names)


def as_list(value: Any) -> list[Any]:
    """Return the items of an argument that takes one item, several, or None."""
    if value is None:
        return []
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        return [value]
    return list(value)


def _loose_spelling(name: object) -> str:
    return str(name).strip().casefold()


def choose_sheet(names: Sequence[str], sheet: str | int) -> int:
    """Return the position of a sheet, or of one of a file's networks, from a position or name."""
    if isinstance(sheet, int) and 0 <= sheet < len(names):
        return sheet
    for spelling in (str, _loose_spelling):  # an exact match wins
        for position, name in enumerate(names):
            if spelling(name) == spelling(sheet):
                return position
    raise InputError(
        f"{arg('sheet', sheet)} is not in the file, which has {listed(names, 30)}."
        + suggestion(sheet, names)
    )
