"""From the text of a flag to a value. The library checks the value, and words any error."""

import argparse
import os
import re
from contextlib import suppress
from typing import Any

from netsway.cli.paths import Input

_WORDS = {"none": None, "true": True, "false": False}
_PERCENTAGE = re.compile(r"([0-9]+(\.[0-9]+)?)%")
_DECIMAL_COMMA = re.compile(r"0,[0-9]+")
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}


class Text(str):
    """A flag's word, which may name an attribute, and so stays text until the graph is read."""


def parse_value(text: str) -> Any:
    """A number such as `0.25`, `0,25` or `25%`; `none`, `true` or `false`; or else the text."""
    for number_type in (int, float):
        with suppress(ValueError):
            return number_type(text)
    percentage = _PERCENTAGE.fullmatch(text)
    if percentage:
        return float(percentage[1]) / 100
    if _DECIMAL_COMMA.fullmatch(text):
        return float(text.replace(",", "."))
    return _WORDS.get(text.lower(), str(text))


def parse_values(text: str) -> list[Any]:
    """Several values between commas; but `0,05` is one number."""
    whole = parse_value(text)
    if not isinstance(whole, str):
        return [whole]
    return [parse_value(part) for part in text.split(",")]


def counts(text: str) -> list[int]:
    """Read a list such as `10,50`. The name is a noun, as argparse says "invalid counts value"."""
    return [int(part) for part in text.split(",")]


def parse_column(text: str) -> str | int | None:
    """A position, a name, or `none`."""
    if text.isdecimal():
        return int(text)
    if text.lower() == "none":
        return None
    return text


def parse_delimiter(text: str) -> str:
    return _DELIMITER_NAMES.get(text, text)


def split_items(text: str) -> list[str]:
    """Split at each comma, unless a space follows it as in `Korea, Rep.`."""
    return [item.strip() for item in re.split(r",(?! )", text)]


def split_names(words: list[str]) -> list[str]:
    """The names in `-m lric,sric -m lric`, each once."""
    names = []
    for word in words:
        names += word.split(",")
    return list(dict.fromkeys(names))


def parse_weight_or_share(text: str) -> Any:
    """Read a weight. A share stays text, so that the library can tell `15%` from 0.15."""
    if text.endswith("%"):
        return text
    return parse_value(text)


def parse_assignment(text: str) -> tuple[str, Any]:
    """Read a name and a value, as in `gdp=0`."""
    name, equals, value = text.rpartition("=")
    if not (equals and name):
        raise argparse.ArgumentTypeError(f"write NAME=VALUE, such as gdp=0, not {text!r}")
    return name.strip(), parse_value(value.strip())


def parse_group(text: str) -> Any:
    """Read `Benelux=BEL,NLD,LUX` as a mapping. A bloc, an attribute or a file stays a word."""
    name, equals, members = text.partition("=")
    if equals and not os.path.isfile(text):
        return {name.strip(): split_items(members)}
    return Input(text)


def flag_of(argument: str) -> str:
    """`--max-length` for `max_length`."""
    return "--" + argument.replace("_", "-")


def argument_of(flag: str) -> str:
    """`max_length` for `--max-length` or `max-length`."""
    return flag.lstrip("-").replace("-", "_")
