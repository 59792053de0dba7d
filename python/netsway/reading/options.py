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


@dataclass(frozen=True)
class Options:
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
    headings: Sequence[Any] | None = None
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
            if not self.by:
                raise InputError("by is empty; name a column, or leave it out.")
            object.__setattr__(self, "by", tuple(self.by) if self.by[1:] else self.by[0])
        for name in ("countries", "reverse"):
            checks.flag(name, getattr(self, name))
        for name in ("header", "directed"):
            if getattr(self, name) is not None:
                checks.flag(name, getattr(self, name))
        for name, example in (("where", {"year": 2020}), ("fill", {"gdp": 0})):
            if not isinstance(getattr(self, name), Mapping | None):
                raise InputError(f"{name} must be a mapping, as in {arg(name, example)}.")
        for name in ("pool", "missing"):
            object.__setattr__(self, name, as_list(getattr(self, name)))
        if isinstance(self.drop, Iterator):  # it is gone through more than once
            object.__setattr__(self, "drop", list(self.drop))

    @classmethod
    def of(cls, arguments: Mapping[str, Any]) -> "Options":
        """From the `locals()` of a public function, so that it need not name each a second time."""
        given = {x.name: arguments[x.name] for x in fields(cls) if x.name in arguments}
        if given.get("recipe") is None:
            return cls(**given)
        from netsway.reading.recipe import replayed

        return cls(**replayed(given.pop("recipe"), cls(**given).changes()))

    def changes(self) -> dict[str, Any]:
        """The options that differ from their defaults."""
        usual = Options()
        own = {x.name: getattr(self, x.name) for x in fields(self)}
        return {
            name: value
            for name, value in own.items()
            if type(value) is not type(default := getattr(usual, name)) or value != default
            if not (isinstance(value, list | tuple) and not value and name != "nodes")
        }

    @property
    def by_names(self) -> list[Any]:
        return as_list(self.by)

    @property
    def named_dimensions(self) -> list[Any]:
        """The columns that the caller has called dimensions, by using them as such."""
        return [*(self.where or ()), *self.pool, *self.by_names]

    def asks_for(self, dimension: str) -> bool:
        return any(str(name).casefold() == dimension for name in self.named_dimensions)


def as_list(value: Any) -> list[Any]:
    """For an argument that takes one item, several, or None."""
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        return [] if value is None else [value]
    return list(value)


def choose_sheet(names: Sequence[str], sheet: str | int) -> int:
    """The position of a sheet, or of one of a file's networks, given by position or by name."""
    if isinstance(sheet, int) and 0 <= sheet < len(names):
        return sheet
    for spelling in (str, lambda name: str(name).strip().casefold()):
        for position, name in enumerate(names):
            if spelling(name) == spelling(sheet):
                return position
    raise InputError(
        f"{arg('sheet', sheet)} is not in the file, which has {listed(names, 30)}."
        + suggestion(sheet, names)
    )
