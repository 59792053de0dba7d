"""Groups of nodes: who their members are."""

import os
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from netsway.base.arrays import Ints, plain
from netsway.base.doubts import warn
from netsway.base.messages import arg, listed, suggestion
from netsway.errors import InputError
from netsway.graph.labels import Labels, Node
from netsway.reading.log import Log
from netsway.reading.options import Options, as_list

Bloc: TypeAlias = Node | Iterable[Node]
"""A label, several labels, or the name of a bloc such as `"EU27"`."""

_EU27 = (
    "AUT BEL BGR HRV CYP CZE DNK EST FIN FRA DEU GRC HUN IRL ITA LVA LTU LUX MLT NLD POL PRT ROU "
    "SVK SVN ESP SWE"
).split()
BLOCS = {"EU27": _EU27, "EU28": [*_EU27, "GBR"]}

_GROUP_HEADINGS = ("group", "bloc", "block", "region")
_SHORTEST_NAME = 3  # letters; "CA" or 40 could be anything, so they do not match by country


def known_bloc(name: Any) -> str | None:
    """For `"EU27"`, `"eu-27"` and the like."""
    key = name.upper().replace("-", "").replace(" ", "") if isinstance(name, str) else None
    return key if key in BLOCS else None


class Directory:
    """Finds the nodes that a user means: by label, by its text, or else by country."""

    def __init__(self, labels: Labels) -> None:
        self.labels = labels

    @cached_property
    def _by_text(self) -> dict[str, Node]:
        return {str(label): label for label in self.labels.all}

    @cached_property
    def _by_country(self) -> dict[str | None, list[Node]]:
        from netsway.reading.select.countries import country_codes

        found: dict[str | None, list[Node]] = {}
        for label, code in zip(self.labels.all, country_codes(self.labels.all), strict=True):
            found.setdefault(code, []).append(label)
        found.pop(None, None)
        return found

    def find(self, name: Any) -> list[Node]:
        """Several if it is a country that the graph spells in several ways."""
        if self.labels.holds(name):
            return [plain(name)]
        if str(name) in self._by_text:
            return [self._by_text[str(name)]]
        if not isinstance(name, str) or len(name) < _SHORTEST_NAME or name.isdigit():
            return []
        from netsway.reading.select.country_names import country_of

        return self._by_country.get(country_of(name), [])

    def members(self, given: Bloc, argument: str, *, must_exist: bool = True) -> list[Node]:
        """The nodes of a bloc. A label wins over its reading as a bloc or as several labels."""
        if self.labels.holds(given):
            return [plain(given)]
        if hasattr(given, "iloc") or isinstance(given, Mapping):
            return list(self.labels.take(self.labels.positions(given, argument)).all)
        found: list[Node] = []
        absent = []
        for name in as_list(given):
            own = self.find(name)
            if not own and (bloc := known_bloc(name)):
                own = self.countries_of(bloc, argument)
            if not own:
                absent.append(name)
            found += own
        if absent:
            text = f"{argument}: the graph has no node {listed(absent, 5)}."
            text += suggestion(absent[0], self.labels.all)
            if must_exist or not found:
                raise InputError(text)
            warn(f"{text} The group is made of the others.", "absent members")
        return list(dict.fromkeys(found))

    def positions(self, given: Bloc, argument: str) -> Ints:
        found = self.members(given, argument)
        return np.array([self.labels.index[label] for label in found], np.int64)

    def countries_of(self, bloc: str, argument: str) -> list[Node]:
        absent = [code for code in BLOCS[bloc] if code not in self._by_country]
        if len(absent) == len(BLOCS[bloc]):
            raise InputError(
                f"{argument}: no node is a country of the {bloc}. The nodes are "
                f"{listed(self.labels.all, 5)}; call them by their names or ISO codes."
            )
        if absent:
            warn(
                f"{argument}: {len(absent)} of the {len(BLOCS[bloc])} countries of the {bloc} "
                f"are not in the data: {listed(absent, 8)}. If one is there under another name, "
                "list the members yourself.",
                "absent members",
            )
        return [label for code in BLOCS[bloc] for label in self._by_country.get(code, ())]


def find_groups(
    given: Any, labels: Labels, attributes: Mapping[Any, Mapping[Node, Any]]
) -> dict[Node, list[Node]]:
    """From any form of the argument `merge` to each new label's members."""
    directory = Directory(labels)
    groups: dict[Node, list[Node]] = {}
    parts = given if isinstance(given, list | tuple) else [given]
    for part in parts:
        for name, members in _named_members(part, directory, attributes).items():
            found = directory.members(members, f"The group {name!r}", must_exist=False)
            groups[name] = list(dict.fromkeys([*groups.get(name, ()), *found]))
    _refuse_overlap(groups)
    _adopt_namesakes(groups, labels)
    return groups


def _named_members(
    given: Any, directory: Directory, attributes: Mapping[Any, Mapping[Node, Any]]
) -> Mapping[Node, Any]:
    if isinstance(given, Mapping):
        return given
    if isinstance(given, str):
        for name, values in attributes.items():
            if str(name).casefold() == given.casefold():
                return _by_group(values.items())
    if bloc := known_bloc(given):
        return {bloc: directory.countries_of(bloc, arg("merge"))}
    if isinstance(given, str | os.PathLike) and os.path.isfile(given):
        return _read_groups(given, directory)
    raise InputError(
        f"{arg('merge', given)} is no file, no attribute and no known bloc ({listed(BLOCS)}). "
        f"Name the members, as in {arg('merge', {'Benelux': ['BEL', 'NLD', 'LUX']})}."
        + suggestion(given, [*BLOCS, *attributes])
    )


def _by_group(pairs: Iterable[tuple[Node, Any]]) -> dict[Node, list[Node]]:
    """A node whose group is blank stays by itself."""
    groups: dict[Node, list[Node]] = {}
    for member, group in pairs:
        if group not in (None, "") and group == group:
            groups.setdefault(group, []).append(member)
    return groups


def _read_groups(path: Any, directory: Directory) -> dict[Node, list[Node]]:
    """From a table with a column of members and one of their groups, in either order."""
    from netsway.reading.pipeline import node_table

    def is_node(cell: Any) -> bool:
        return bool(directory.find(cell))

    log = Log()
    table = node_table(Options(nodes=path), is_node, log)
    assert table is not None
    log.warn()
    columns = table.texts or table.columns
    members = max(columns, key=lambda name: sum(map(is_node, set(columns[name]))))
    others = [name for name in columns if name not in (members, "(index)")]
    if len(others) > 1:
        others = [name for name in others if name.casefold() in _GROUP_HEADINGS]
    if len(others) != 1:
        raise InputError(
            f"{path} has the columns {listed(columns)}. It needs one of members, and one of their "
            "groups under the heading 'group'."
        )
    return _by_group(zip(columns[members], columns[others[0]], strict=True))


def _refuse_overlap(groups: Mapping[Node, list[Node]]) -> None:
    group_of: dict[Node, Node] = {}
    for name, members in groups.items():
        for member in members:
            if group_of.setdefault(member, name) != name:
                raise InputError(
                    f"{member!r} is a member of both {group_of[member]!r} and {name!r}, but its "
                    "flows can be counted only once. Leave it out of one of them."
                )


def _adopt_namesakes(groups: dict[Node, list[Node]], labels: Labels) -> None:
    """In `{"Turkey": ["Türkiye"]}`, the node Turkey is a member too. A total is no member."""
    from netsway.reading.select.countries import is_sum_of_nodes

    members = {member for own in groups.values() for member in own}
    for name, own in groups.items():
        if not labels.holds(name) or name in members:
            continue
        if is_sum_of_nodes(name):
            raise InputError(
                f"The graph has a node {name!r} already, whose flows may be those of its members "
                f"once more. Leave it out with {arg('drop', name)}, or name the group otherwise."
            )
        own.append(name)
