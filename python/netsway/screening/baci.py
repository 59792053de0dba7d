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

_YEAR_FILE = re.compile(r"(?:.*/)?BACI_\w+?_Y([0-9]{4})_\w+\.csv", re.IGNORECASE)
_NAME_WORDS = frozenset({"name", "description", "label", "title", "text"})


@dataclass(frozen=True)
class Archive:
    """Each part is a path such as `BACI.zip/country_codes.csv`."""

    years: dict[int, str]
    countries: str | None
    goods: str | None

    @classmethod
    def of(cls, path: str) -> "Archive | None":
        """None for any other file. An unpacked folder will do too."""
        if os.path.isdir(path):
            members = os.listdir(path)
        elif os.path.isfile(path) and zipfile.is_zipfile(path):
            members = _members(path)
        else:
            return None
        parts = {name: f"{path}/{name}" for name in sorted(members) if "__MACOSX" not in name}
        years = {
            int(x[1]): part for name, part in parts.items() if (x := _YEAR_FILE.fullmatch(name))
        }

        def table(word: str) -> str | None:
            return next((part for name, part in parts.items() if word in name.lower()), None)

        if not years:
            return None
        return cls(dict(sorted(years.items())), table("country_codes"), table("product_codes"))


def _members(path: str) -> list[str]:
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.namelist()
    except zipfile.BadZipFile:
        return []  # the reader will say what is wrong with it


def read_names(path: PathLike) -> dict[str, Any]:
    """From a table whose first column holds codes."""
    table = node_table(Options(nodes=path), str.isdigit, Log())
    if table is None:
        raise InputError(f"names must be a mapping from code to name, or a file, not {path!r}.")
    codes, *others = columns = table.texts or table.columns
    if not others:
        raise InputError(f"{path} has only {listed(columns)}; it needs codes, and then names.")
    names = next((name for name in others if has_word(name, _NAME_WORDS)), others[0])
    return dict(zip(map(str, columns[codes]), columns[names], strict=True))
