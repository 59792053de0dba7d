"""The arguments of `read`, `Graph`, `read_panel` and `Panel`, which every stage may consult."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, TypeAlias

from netsway import checks
from netsway.errors import InputError, arg, listed, suggestion

ColumnName: TypeAlias = str | int | None
"""A heading, or a position from 0."""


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
    by: ColumnName = None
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
        return cls(**{x.name: arguments[x.name] for x in fields(cls) if x.name in arguments})

    @property
    def named_dimensions(self) -> list[Any]:
        """The columns that the caller has called dimensions, by using them as such."""
        return [*(self.where or ()), *self.pool, *([] if self.by is None else [self.by])]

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
