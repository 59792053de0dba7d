"""Every decision that reading made, as data that can be shown, saved, edited and replayed."""

import numbers
import os
import re
from collections.abc import Mapping, Sequence
from typing import Any

from netsway.base.files import PathLike, writing
from netsway.base.messages import listed, suggestion
from netsway.errors import InputError
from netsway.reading.log import GUESSES, Log
from netsway.reading.options import Options

FORMAT = 1
"""The version of the format of a recipe's file."""

# The options that each section of the file holds.
_SECTIONS = {
    "file": "member encoding format sheet cells delimiter decimal header".split(),
    "columns": "headings source target weight directed reverse".split(),
    "options": (
        "where pool by every reported_by countries country_codes missing nodes fill drop parallel "
        "opposite negative min_weight merge production"
    ).split(),
}
_NO_WEIGHT = False  # how `weight=None` is written, since TOML has no null
# Any of these arguments settles a guess about the ends or the direction.
_DIRECTION_OPTIONS = frozenset({"source", "target", "reverse", "reported_by", "directed"})
_INTRODUCTION = (
    "# How netsway read a table. Use it with --recipe FILE; other flags win over it.\n"
    "# Each of the guesses warns on every replay. Delete it once you have checked it.\n"
)


class Recipe:
    """How a table was read: each decision, and the user's own options.

    Pass it, or its file, as `recipe` to read next year's download in the same way. It prints as
    the TOML that `write` saves.

    Examples:
        >>> import io, netsway as ns
        >>> recipe = ns.read(io.StringIO("exporter;importer;value\\nA;B;1,5")).recipe
        >>> later = io.StringIO("exporter;importer;value\\nA;B;1,234")
        >>> ns.read(later, recipe=recipe).to_scipy().sum()
        np.float64(1.234)
    """

    def __init__(self, settings: Mapping[str, Any]) -> None:
        self._settings = dict(settings)

    def write(self, path: PathLike) -> None:
        """Save the recipe as a TOML file.

        Args:
            path: The file to write. One that exists is replaced.

        Raises:
            InputError: If an option is not plain data, such as a function or a data frame.
        """
        document, unsaved = self._document()
        if unsaved:
            raise InputError(
                f"A recipe holds only plain data, and {listed(unsaved)} is not. Give it as a list "
                "of values or the name of a file; or leave it out, and pass it beside the recipe."
            )
        with writing(path) as stream:
            stream.write((_INTRODUCTION + _as_toml(document)).encode(errors="replace"))

    def __repr__(self) -> str:
        document, unsaved = self._document()
        return _as_toml(document) + "".join(f"# {name} is not plain data\n" for name in unsaved)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Recipe) and self._document() == other._document()

    def _document(self) -> tuple[dict[str, Any], list[str]]:
        """Return what TOML can hold of the recipe, and the names of the options that it cannot."""
        settings = self._settings
        document: dict[str, Any] = {"format_version": FORMAT}
        if settings.get("guesses"):
            document["guesses"] = list(settings["guesses"])
        unsaved = []
        for section, names in _SECTIONS.items():
            for name in names:
                if name not in settings:
                    continue
                try:
                    value = _NO_WEIGHT if settings[name] is None else _encode(settings[name])
                except TypeError:
                    unsaved.append(name)
                else:
                    document.setdefault(section, {})[name] = value
        if settings.get("layout"):
            document["layout"] = _encode(settings["layout"])
        return document, unsaved


def _as_toml(document: Mapping[str, Any]) -> str:
    """Write TOML with each list on one line, except for the guesses, which precede the sections."""
    import tomli_w

    head, blank_line, sections = tomli_w.dumps(document, indent=2).partition("\n\n")
    # These patterns cannot match inside a text, since its line ends are escaped.
    sections = re.sub(r"\[\n +", "[", sections)
    sections = re.sub(r",\n *\]", "]", sections)
    sections = re.sub(r",\n +", ", ", sections)
    return head + blank_line + sections


def _encode(value: Any) -> Any:
    """Turn an option into what TOML can hold, or raise a TypeError.

    A condition of `where` becomes a table whose key tells its type: `{between = [2015, 2020]}`.
    """
    from netsway.reading.select.where import AllBut, Between, Exactly  # for a quick import

    if isinstance(value, Exactly):
        return {"exactly": str(value)}
    if isinstance(value, bool):
        return value
    if isinstance(value, str | os.PathLike):
        return str(os.fspath(value))
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real):
        return float(value)
    if isinstance(value, Between):
        return {"between": [value.first, value.last]}
    if isinstance(value, AllBut):
        return {"all_but": _encode(value.unwanted), "among": _encode(value.among)}
    if isinstance(value, Mapping):
        if all(isinstance(key, str) for key in value):
            return {key: _encode(item) for key, item in value.items()}
        return {"pairs": _encode(list(value.items()))}  # TOML's keys are text
    if isinstance(value, list | tuple | range | set | frozenset):
        return [_encode(item) for item in value]
    raise TypeError(value)


def _decode(value: Any) -> Any:
    """Undo `_encode`."""
    from netsway.reading.select.where import AllBut, Between, Exactly

    if isinstance(value, list):
        return list(map(_decode, value))
    if not isinstance(value, dict):
        return value
    match value:
        case {"exactly": str(text), **rest} if not rest:
            return Exactly(text)
        case {"between": [first, last], **rest} if not rest:
            return Between(str(first), str(last))
        case {"all_but": list(unwanted), **rest} if rest.keys() <= {"among"}:
            return AllBut(_decode(unwanted), _decode(rest.get("among", [])))
        case {"pairs": list(pairs), **rest} if not rest and all(map(_is_key_and_item, pairs)):
            return {key: _decode(item) for key, item in pairs}
    return {key: _decode(item) for key, item in value.items()}


def _is_key_and_item(pair: Any) -> bool:
    return isinstance(pair, list) and len(pair) == 2 and not isinstance(pair[0], list | dict)


def _read_toml(path: Any) -> dict[str, Any]:
    import tomllib

    if not isinstance(path, str | os.PathLike):
        raise InputError(f"recipe must be a Recipe or the name of its file, not {path!r}.")
    try:
        with open(os.path.expanduser(path), encoding="utf-8-sig") as stream:
            return tomllib.loads(stream.read())
    except OSError as error:
        raise InputError(f"Cannot read the recipe {path}: {error.strerror}.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"The recipe {path} is not valid TOML in UTF-8 ({error}).") from None


def _load_settings(path: Any) -> dict[str, Any]:
    """Read and check a recipe's file, and return the options of all its sections together."""
    document = _read_toml(path)
    version = document.pop("format_version", None)
    if type(version) is not int:
        raise InputError(f"{path} is no recipe: it lacks the line format_version = {FORMAT}.")
    if version > FORMAT:
        raise InputError(f"The recipe {path} has format {version}, which needs a newer netsway.")
    guesses = document.pop("guesses", [])
    layout = document.pop("layout", {})
    if not (isinstance(guesses, list) and isinstance(layout, dict)):
        raise InputError(f"In the recipe {path}, guesses must be a list, and layout a section.")

    settings: dict[str, Any] = {"guesses": guesses, "layout": layout}
    for section, entries in document.items():
        if not isinstance(entries, dict):  # an option that stands above the first section
            raise _misplaced(path, section, [])
        if section not in _SECTIONS:
            raise _misplaced(path, section, list(_SECTIONS))
        for name, value in entries.items():
            if name not in _SECTIONS[section]:
                raise _misplaced(path, name, _SECTIONS[section])
            settings[name] = _decode(value)
    if settings.get("weight") is _NO_WEIGHT:
        settings["weight"] = None
    return settings


def _misplaced(path: Any, name: str, allowed: Sequence[str]) -> InputError:
    return InputError(
        f"The recipe {path} has {name!r} where it cannot stand. The sections are "
        f"{listed(_SECTIONS)}.{suggestion(name, allowed)}"
    )


def _settings_of(recipe: Any) -> dict[str, Any]:
    """Return the options of a `Recipe`, or of the file that `recipe` names, as a new dict."""
    if isinstance(recipe, Recipe):
        return dict(recipe._settings)
    return _load_settings(recipe)


def subject_words(recipe: Recipe) -> str:
    """Return the words that tell what the data is about, such as "exporter importer value"."""
    settings = _settings_of(recipe)
    layout = settings.get("layout") or {}
    words = [settings.get(name) for name in ("source", "target", "weight")]
    words += [layout.get("name"), layout.get("country_codes")]
    if settings.get("countries"):
        words.append("countries")
    return " ".join(str(word) for word in words if word)


def is_for_panels(recipe: Any) -> bool:
    """Tell whether a recipe, or the file of one, gives a graph for each period."""
    if recipe is None:
        return False
    settings = _settings_of(recipe)
    return "by" in settings or "every" in settings


def replay_options(recipe: Any, overrides: Mapping[str, Any]) -> dict[str, Any]:
    """Return the options for reading by a recipe. The caller's `overrides` win over its own."""
    settings = _settings_of(recipe)
    if not overrides.get("panel") and is_for_panels(recipe):
        raise InputError("This recipe gives a graph for each period; use it with read_panel.")
    if isinstance(settings.get("where"), Mapping) and "where" in overrides:
        overrides = {**overrides, "where": _merge_where(settings["where"], overrides["where"])}
    guesses = settings.get("guesses", ())
    settings["guesses"] = [guess for guess in guesses if not _is_settled(guess, overrides)]
    # An empty layout keeps the known ones from being tried on a table that had none.
    return {"layout": {}, **settings, **overrides, "is_replay": True}


def _merge_where(saved: Mapping[Any, Any], new: Mapping[Any, Any]) -> dict[Any, Any]:
    """Return the new conditions, after the saved ones that are on other columns."""
    replaced = {str(name).casefold() for name in new}
    kept = {name: saved[name] for name in saved if str(name).casefold() not in replaced}
    return kept | dict(new)


def _is_settled(guess: str, overrides: Mapping[str, Any]) -> bool:
    """Tell whether the caller gave an argument on the topic of a guess such as "weight: ..."."""
    topic = str(guess).partition(":")[0]
    if topic in ("direction", "ends"):
        return not _DIRECTION_OPTIONS.isdisjoint(overrides)
    return topic in overrides


def recipe_of(options: Options, log: Log) -> Recipe:
    """Return the recipe of a reading: its decisions, the user's options, and its guesses."""
    storable = {"layout"}.union(*_SECTIONS.values())
    chosen = {name: value for name, value in options.changes().items() if name in storable}
    guesses = [f"{doubt.topic}: {doubt.text}" for doubt in log.doubts if doubt.topic in GUESSES]
    return Recipe(log.decisions | chosen | {"guesses": list(dict.fromkeys(guesses))})


def doubt_guesses(options: Options, log: Log) -> None:
    """Warn again of each guess in the recipe, unless this reading has doubted its topic."""
    for guess in options.guesses:
        topic, colon, text = str(guess).partition(": ")
        if not colon or topic not in GUESSES:  # a line that the user has written or edited
            log.doubt("ends", str(guess))
        elif all(doubt.topic != topic for doubt in log.doubts):
            log.doubt(topic, text)


def describe_changed_headings(options: Options, headings: Sequence[Any]) -> str:
    """Return a sentence on how the headings differ from the recipe's, or "" if they do not."""
    if options.headings is None:
        return ""
    old = [str(name) for name in options.headings]
    new = [str(name) for name in headings]
    gone = [name for name in old if name not in new]
    added = [name for name in new if name not in old]
    changes = []
    if gone:
        changes.append(f"it lacks {listed(gone)}")
    if added:
        changes.append(f"it has {listed(added)} as well")
    if not changes:
        return ""
    return f"The table differs from its recipe: {' and '.join(changes)}."
