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
    """The name in `BLOCS` that `"EU27"`, `"eu-27"` and the like mean; None for anything else."""
    if not isinstance(name, str):
        return None
    key = name.upper().replace("-", "").replace(" ", "")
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

        labels_by_code: dict[str | None, list[Node]] = {}
        for label, code in zip(self.labels.all, country_codes(self.labels.all), strict=True):
            if code is not None:
                labels_by_code.setdefault(code, []).append(label)
        return labels_by_code

    def find(self, name: Any) -> list[Node]:
        """The nodes of that name: more than one, if the graph spells a country in two ways."""
        if self.labels.holds(name):
            return [plain(name)]
        if str(name) in self._by_text:
            return [self._by_text[str(name)]]
        if not isinstance(name, str) or len(name) < _SHORTEST_NAME or name.isdigit():
            return []
        from netsway.reading.select.country_names import country_of

        return self._by_country.get(country_of(name), [])

    def members(self, bloc: Bloc, argument: str, *, must_exist: bool = True) -> list[Node]:
        """The nodes of a bloc. A label wins over its reading as a bloc or as several labels.

        Without `must_exist`, members that the graph lacks get a warning, unless it lacks them all.
        """
        if self.labels.holds(bloc):
            return [plain(bloc)]
        if hasattr(bloc, "iloc") or isinstance(bloc, Mapping):
            return list(self.labels.take(self.labels.positions(bloc, argument)).all)
        members: list[Node] = []
        absent = []
        for name in as_list(bloc):
            nodes = self.find(name)
            bloc_name = known_bloc(name)
            if not nodes and bloc_name:
                nodes = self.countries_of(bloc_name, argument)
            if not nodes:
                absent.append(name)
            members += nodes
        if absent:
            text = f"{argument}: the graph has no node {listed(absent, 5)}."
            text += suggestion(absent[0], self.labels.all)
            if must_exist or not members:
                raise InputError(text)
            warn(f"{text} The group is made of the others.", "absent members")
        return list(dict.fromkeys(members))

    def positions(self, bloc: Bloc, argument: str) -> Ints:
        members = self.members(bloc, argument)
        return np.array([self.labels.index[label] for label in members], np.int64)

    def countries_of(self, bloc: str, argument: str) -> list[Node]:
        """The nodes of one of `BLOCS`, with a warning if the graph lacks some of its countries."""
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
    merge: Any, labels: Labels, attributes: Mapping[Any, Mapping[Node, Any]]
) -> dict[Node, list[Node]]:
    """The members of each new node, from any form of the argument `merge`."""
    directory = Directory(labels)
    if not isinstance(merge, list | tuple):
        merge = [merge]
    groups: dict[Node, list[Node]] = {}
    for item in merge:
        for name, wanted in _groups_in(item, directory, attributes).items():
            members = directory.members(wanted, f"The group {name!r}", must_exist=False)
            groups[name] = list(dict.fromkeys(groups.get(name, []) + members))
    _refuse_overlap(groups)
    _adopt_namesakes(groups, labels)
    return groups


def _groups_in(
    item: Any, directory: Directory, attributes: Mapping[Any, Mapping[Node, Any]]
) -> Mapping[Node, Any]:
    """The groups of a mapping, an attribute, a known bloc or a file, tried in that order."""
    if isinstance(item, Mapping):
        return item
    if isinstance(item, str):
        for name, values in attributes.items():
            if str(name).casefold() == item.casefold():
                return _by_group(values.items())
    bloc = known_bloc(item)
    if bloc:
        return {bloc: directory.countries_of(bloc, arg("merge"))}
    if isinstance(item, str | os.PathLike) and os.path.isfile(item):
        return _read_groups(item, directory)
    raise InputError(
        f"{arg('merge', item)} is no file, no attribute and no known bloc ({listed(BLOCS)}). "
        f"Name the members, as in {arg('merge', {'Benelux': ['BEL', 'NLD', 'LUX']})}."
        + suggestion(item, [*BLOCS, *attributes])
    )


def _by_group(pairs: Iterable[tuple[Node, Any]]) -> dict[Node, list[Node]]:
    """Collect (member, group) pairs into groups. A node whose group is blank stays by itself."""
    groups: dict[Node, list[Node]] = {}
    for member, group in pairs:
        is_nan = group != group
        if group not in (None, "") and not is_nan:
            groups.setdefault(group, []).append(member)
    return groups


def _read_groups(path: Any, directory: Directory) -> dict[Node, list[Node]]:
    """Read a table with a column of members and one of their groups, in either order."""
    from netsway.reading.pipeline import node_table

    def is_node(cell: Any) -> bool:
        return bool(directory.find(cell))

    log = Log()
    table = node_table(Options(nodes=path), is_node, log)
    assert table is not None
    log.warn()
    columns = table.texts or table.columns
    nodes_named = {name: sum(map(is_node, set(cells))) for name, cells in columns.items()}
    members = max(columns, key=nodes_named.__getitem__)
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
    """Add to each group the node of the same name, as Turkey to `{"Turkey": ["Türkiye"]}`.

    A node that is a total, such as EU27, is refused, since its flows would count twice.
    """
    from netsway.reading.select.countries import is_sum_of_nodes

    in_some_group = set().union(*groups.values())
    for name, members in groups.items():
        if not labels.holds(name) or name in in_some_group:
            continue
        if is_sum_of_nodes(name):
            raise InputError(
                f"The graph has a node {name!r} already, whose flows may be those of its members "
                f"once more. Leave it out with {arg('drop', name)}, or name the group otherwise."
            )
        members.append(name)
