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
from netsway.reading.headings import simplified


@dataclass(frozen=True)
class Layout:
    """Where a field lists headings, the first that the table has counts."""

    name: str = ""
    checked_against: str = ""
    headings: Sequence[Sequence[str]] = ()  # a table must have one of each list
    # The ends are pairs, so that both are spelt the same way; names come before codes.
    source_target: Sequence[Sequence[str]] = ()
    reporter_partner: Sequence[Sequence[str]] = ()
    weight: Sequence[str] = ()
    flow: Sequence[str] = ()  # the column that says which way a row runs
    imports: Sequence[str] = ()  # its values, or headings of weights, that run to the reporter
    exports: Sequence[str] = ()
    parts: Sequence[str] = ()  # its values whose amounts other rows hold already
    totals: Mapping[str, Sequence[str]] = field(default_factory=dict)  # codes, by column
    total_nodes: Sequence[str] = ()  # patterns of ends that are sums of the others
    remarks: Sequence[str] = ()  # patterns of columns that tell how a figure was got
    pool: Sequence[str] = ()  # columns over which adding up is always meant
    missing: Sequence[Any] = ()
    multiplier: Sequence[str] = ()  # a column of powers of ten, which the amounts lack
    country_codes: str = ""  # the list that numbers for countries are from
    directed: bool = True
    all_report: bool = False  # whether the publisher has filled in for those that do not report
    doubt: str = ""  # what could not be checked

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> "Layout":
        known = {x.name: x for x in fields(cls)}
        blank = cls()
        for name, value in settings.items():
            if name not in known:
                raise InputError(f"A layout has no setting {name!r}.{suggestion(name, known)}")
            usual = getattr(blank, name)
            if not isinstance(value, list if isinstance(usual, tuple) else type(usual)):
                raise InputError(f"In a layout, {name} cannot be {value!r}.")
        return cls(**settings)

    def settings(self) -> dict[str, Any]:
        blank = Layout()
        own = {x.name: getattr(self, x.name) for x in fields(self)}
        return {name: value for name, value in own.items() if value != getattr(blank, name)}

    def fits(self, headings: Iterable[Any]) -> bool:
        keys = set(map(heading_key, headings))
        return all(not keys.isdisjoint(map(heading_key, own)) for own in self.headings)


def heading_key(heading: Any) -> str:
    """SDMX writes a code and then its meaning, as in `L_REP_CTY:Reporting country`."""
    return simplified(str(heading).partition(":")[0])


@cache
def read_data(name: str) -> dict[str, Any]:
    return tomllib.loads(resources.files(__name__).joinpath(name).read_text("utf-8"))


@cache
def known_layouts() -> list[Layout]:
    """Those that ask for most come first."""
    names = sorted(x.name for x in resources.files(__name__).iterdir() if x.name.endswith(".toml"))
    found = [Layout.of(own) for name in names for own in read_data(name).get("layout", ())]
    return sorted(found, key=lambda layout: -len(layout.headings))


def find_layout(headings: Sequence[Any]) -> Layout:
    """A blank one if the headings are no known publisher's."""
    return next((layout for layout in known_layouts() if layout.fits(headings)), Layout())
