"""CEPII's BACI as it is downloaded: a zip with a file for each year, and two tables of codes."""

import os
import re
import zipfile
from dataclasses import dataclass
from typing import Any

from netsway.base.files import PathLike
from netsway.base.messages import listed
from netsway.errors import InputError
from netsway.reading.headings import has_word
from netsway.reading.log import Log
from netsway.reading.options import Options
from netsway.reading.pipeline import node_table

# Such as BACI_HS22_Y2023_V202601.csv, perhaps in a folder.
_YEAR_FILE = re.compile(r"(?:.*/)?BACI_\w+?_Y(?P<year>[0-9]{4})_\w+\.csv", re.IGNORECASE)
_MAC_METADATA = "__MACOSX"  # a folder that macOS adds to a zip, with a namesake of each file
_NAME_WORDS = frozenset({"name", "description", "label", "title", "text"})


@dataclass(frozen=True)
class Archive:
    """Where the parts of a download are. Each is a path such as `BACI.zip/country_codes.csv`."""

    years: dict[int, str]  # the flows of each year, the earliest first
    countries: str | None  # the table of country codes
    goods: str | None  # the table of product codes

    @classmethod
    def find(cls, path: str) -> "Archive | None":
        """Find the parts in a zip or in an unpacked folder. Returns None if it is not BACI."""
        parts = {}
        for name in sorted(_file_names(path)):
            if _MAC_METADATA not in name:
                parts[name] = f"{path}/{name}"
        years = {}
        for name, part in parts.items():
            match = _YEAR_FILE.fullmatch(name)
            if match:
                years[int(match["year"])] = part
        if not years:
            return None
        return cls(
            years=dict(sorted(years.items())),
            countries=_find_part(parts, "country_codes"),
            goods=_find_part(parts, "product_codes"),
        )


def _file_names(path: str) -> list[str]:
    """The names in a folder or a zip. Any other path has none."""
    if os.path.isdir(path):
        return os.listdir(path)
    if not (os.path.isfile(path) and zipfile.is_zipfile(path)):
        return []
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.namelist()
    except zipfile.BadZipFile:
        return []  # the reader will say what is wrong with it


def _find_part(parts: dict[str, str], word: str) -> str | None:
    """Find the path of the first part whose name contains the word."""
    for name, part in parts.items():
        if word in name.lower():
            return part
    return None


def read_names(path: PathLike) -> dict[str, Any]:
    """Read the name of each code, from a table whose first column holds the codes.

    The names are in the first column with a heading such as `country_name` or `description`, or
    else in the second column.
    """
    table = node_table(Options(nodes=path), str.isdigit, Log())
    if table is None:
        raise InputError(f"names must be a mapping from code to name, or a file, not {path!r}.")
    columns = table.texts or table.columns  # as text, a code keeps its leading zeros
    code_heading, *other_headings = columns
    if not other_headings:
        raise InputError(f"{path} has only {listed(columns)}; it needs codes, and then names.")
    name_headings = [heading for heading in other_headings if has_word(heading, _NAME_WORDS)]
    name_heading = other_headings[0]
    if name_headings:
        name_heading = name_headings[0]
    codes = map(str, columns[code_heading])
    return dict(zip(codes, columns[name_heading], strict=True))
