"""What is known of publishers' tables and cannot be seen in their shape: a TOML file for each.

A layout is matched by its headings, never by a file's name. To add a publisher, add a file here
and a sample to tests/io/test_layouts.py.
"""

import tomllib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cache
from importlib import resources
from typing import Any

from netsway.base.messages import suggestion
from netsway.errors import InputError
from netsway.reading.headings import code_part, simplify_heading


@dataclass(frozen=True)
class Layout:
    """How one publisher's tables are read. The layout with no name is that of any other table.

    Where a field lists headings, the first that the table has counts. A pattern is as in a shell,
    such as `EXT_*`.
    """

    name: str = ""
    checked_against: str = ""  # the documents or files that the layout was taken from
    headings: Sequence[Sequence[str]] = ()  # a table must have one of each list
    # The ends are pairs, so that both are spelt the same way; names come before codes.
    source_target: Sequence[Sequence[str]] = ()
    reporter_partner: Sequence[Sequence[str]] = ()
    weight: Sequence[str] = ()
    flow: Sequence[str] = ()  # the column that says which way a row runs
    imports: Sequence[str] = ()  # its values, or headings of weights, that run to the reporter
    exports: Sequence[str] = ()  # the same, for those that run from the reporter
    parts: Sequence[str] = ()  # its values whose amounts other rows hold already
    totals: Mapping[str, Sequence[str]] = field(default_factory=dict)  # codes, by column
    total_nodes: Sequence[str] = ()  # patterns of ends that are sums of the others
    remarks: Sequence[str] = ()  # patterns of columns that tell how a figure was got
    pool: Sequence[str] = ()  # columns over which adding up is always meant
    missing: Sequence[Any] = ()  # codes for "no figure", such as -9
    multiplier: Sequence[str] = ()  # a column of powers of ten, which the amounts lack
    country_codes: str = ""  # the list that numbers for countries are from
    directed: bool = True
    all_report: bool = False  # whether the publisher has filled in for those that do not report
    doubt: str = ""  # what could not be checked

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> "Layout":
        """Make a layout from a TOML table, after checking its names and types."""
        defaults = cls()._values()
        for name, value in settings.items():
            if name not in defaults:
                raise InputError(f"A layout has no setting {name!r}.{suggestion(name, defaults)}")
            expected_type = type(defaults[name])
            if expected_type is tuple:  # TOML has only lists
                expected_type = list
            if not isinstance(value, expected_type):
                raise InputError(f"In a layout, {name} cannot be {value!r}.")
        return cls(**settings)

    def settings(self) -> dict[str, Any]:
        """Return the fields that differ from their defaults, for a recipe."""
        defaults = Layout()._values()
        return {name: value for name, value in self._values().items() if value != defaults[name]}

    def _values(self) -> dict[str, Any]:
        return {setting.name: getattr(self, setting.name) for setting in fields(self)}

    def fits(self, headings: Iterable[Any]) -> bool:
        """Tell whether a table with these headings has every column that the layout requires."""
        keys = set(map(heading_key, headings))
        return all(keys.intersection(map(heading_key, spellings)) for spellings in self.headings)


def heading_key(heading: Any) -> str:
    """Return a heading as it is compared: `L_REP_CTY:Reporting country` is "lrepcty"."""
    return simplify_heading(code_part(heading))


@cache
def read_data(name: str) -> dict[str, Any]:
    """Read one of the TOML files in this folder."""
    return tomllib.loads(resources.files(__name__).joinpath(name).read_text("utf-8"))


@cache
def known_layouts() -> list[Layout]:
    """Return all layouts. Those that require most columns come first, so that they match first."""
    layouts: list[Layout] = []
    for name in sorted(file.name for file in resources.files(__name__).iterdir()):
        if name.endswith(".toml"):
            layouts += map(Layout.of, read_data(name).get("layout", ()))
    return sorted(layouts, key=lambda layout: -len(layout.headings))


def find_layout(headings: Sequence[Any]) -> Layout:
    """Return the layout that fits the headings, or a blank one if they are no known publisher's."""
    for layout in known_layouts():
        if layout.fits(headings):
            return layout
    return Layout()
