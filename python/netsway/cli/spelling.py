"""Writing an argument of the library as flags, so that its messages suit the command line."""

import re
from typing import Any

from netsway.base.messages import in_python
from netsway.cli import shell
from netsway.cli.measure_flags import measure_arguments
from netsway.cli.models import EPIDEMIC_FLAGS
from netsway.cli.ranges import RANGE_FLAGS, is_share_of_edges
from netsway.cli.reading_flags import READING_FLAGS
from netsway.cli.values import flag_of
from netsway.reading.select.where import AllBut

_RENAMED = {"format": "input_format", "panel by": "by"}
# Flags that are in none of the shared tables, but that messages speak of.
_OTHER_FLAGS = ("by", "every", "against", "checkpoint", "cut")
_OPPOSITES = {"directed": "--undirected", "header": "--no-header"}
_SPECIAL_IN_WHERE = re.compile(r"\.\.|,(?! )|\*|^=")  # a range, a list or a pattern


def as_flags(name: str, value: Any) -> str:
    """The argument with that value, ready to paste into a shell. The value `...` is left open."""
    if name in ("work", "memory"):
        return "--no-limit"
    name = _RENAMED.get(name, name)
    if name == "by" and isinstance(value, tuple):
        value = list(value)
    if name == "missing" and is_share_of_edges(value):
        name = "missing_edges"
    if name not in _arguments_with_flags():
        return in_python(name, value)

    flag = flag_of(name)
    if value is ... or value is True:
        return flag
    if value is False:
        return _OPPOSITES.get(name, f"no {flag}")
    return " ".join(_with_word(flag, word) for word in _words_for(value))


def _arguments_with_flags() -> set[str]:
    return {*_OTHER_FLAGS, *READING_FLAGS, *measure_arguments(), *EPIDEMIC_FLAGS, *RANGE_FLAGS}


def _with_word(flag: str, word: str) -> str:
    """Join a flag and its value. After a space, `-9` would be taken for a flag, so it gets `=`."""
    joint = "=" if word.startswith("-") else " "
    return flag + joint + shell.quote(word)


def _words_for(value: Any) -> list[str]:
    """The value as words, each of which follows its own copy of the flag."""
    if value is None:
        return ["none"]
    if isinstance(value, list):
        return ["none" if item is None else str(item) for item in value]
    if not isinstance(value, dict):
        return [str(value)]
    words = []
    for key, item in value.items():
        words += _assignments(key, item)
    return words


def _assignments(name: Any, value: Any) -> list[str]:
    """One entry of a mapping, as `--where`, `--fill`, `--merge` and `--vary` take it."""
    if isinstance(value, AllBut):
        exclusion = f"{name}!={value}"
        if not value.among:
            return [exclusion]
        return [*_assignments(name, list(value.among)), exclusion]
    if isinstance(value, tuple):
        return [f"{name}={value[0]}..{value[1]}"]
    if value is ...:
        return [f"{name}=VALUE"]
    items = value if isinstance(value, list) else [value]
    if any(isinstance(item, str) and _SPECIAL_IN_WHERE.search(item) for item in items):
        return [_literal_assignment(name, item) for item in items]
    return [f"{name}={','.join(map(str, items))}"]


def _literal_assignment(name: Any, item: Any) -> str:
    """Write text with `:=`, so that its commas, dots and stars have no special meaning."""
    sign = ":=" if isinstance(item, str) else "="
    return f"{name}{sign}{item}"
