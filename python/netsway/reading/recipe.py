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

_SECTIONS = {
    "file": "member encoding format sheet cells delimiter decimal header".split(),
    "columns": "headings source target weight directed reverse".split(),
    "options": (
        "where pool by every reported_by countries country_codes missing nodes fill drop parallel "
        "opposite negative min_weight merge production"
    ).split(),
}
_NO_WEIGHT = False  # TOML has no null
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
        """Replace a TOML file with it. An option that is code, such as a function, is an error."""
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
        """What TOML can hold of it, and the names of the options that it cannot."""
        settings = self._settings
        document: dict[str, Any] = {"format_version": FORMAT}
        if settings.get("guesses"):
            document["guesses"] = list(settings["guesses"])
        unsaved = []
        for section, names in _SECTIONS.items():
            for name in filter(settings.__contains__, names):
                try:
                    plain = _NO_WEIGHT if settings[name] is None else _encoded(settings[name])
                    document.setdefault(section, {})[name] = plain
                except TypeError:
                    unsaved.append(name)
        if settings.get("layout"):
            document["layout"] = _encoded(settings["layout"])
        return document, unsaved


def _as_toml(document: Mapping[str, Any]) -> str:
    import tomli_w

    head, mark, sections = tomli_w.dumps(document, indent=2).partition("\n\n")
    # A list goes on one line. No text can be mistaken for one, since its line ends are escaped.
    sections = re.sub(r",\n *\]", "]", re.sub(r"\[\n +", "[", sections))
    return head + mark + re.sub(r",\n +", ", ", sections)


def _encoded(value: Any) -> Any:
    """The conditions of `where` become tables with one telling key."""
    from netsway.reading.select.where import AllBut, Between, Exactly  # for a quick import

    if isinstance(value, Exactly):
        return {"exactly": str(value)}
    if isinstance(value, str | bool | os.PathLike):
        return value if isinstance(value, bool) else str(os.fspath(value))
    if isinstance(value, numbers.Real):
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    if isinstance(value, Between):
        return {"between": [value.first, value.last]}
    if isinstance(value, AllBut):
        return {"all_but": _encoded(value.unwanted), "among": _encoded(value.among)}
    if isinstance(value, Mapping):
        if all(isinstance(key, str) for key in value):
            return {key: _encoded(own) for key, own in value.items()}
        return {"pairs": _encoded(list(value.items()))}  # TOML's keys are text
    if isinstance(value, list | tuple | range | set | frozenset):
        return [_encoded(item) for item in value]
    raise TypeError(value)


def _decoded(value: Any) -> Any:
    from netsway.reading.select.where import AllBut, Between, Exactly

    if isinstance(value, list):
        return list(map(_decoded, value))
    if not isinstance(value, dict):
        return value
    match value:
        case {"exactly": str(text), **rest} if not rest:
            return Exactly(text)
        case {"between": [first, last], **rest} if not rest:
            return Between(str(first), str(last))
        case {"all_but": list(unwanted), **rest} if rest.keys() <= {"among"}:
            return AllBut(_decoded(unwanted), _decoded(rest.get("among", [])))
        case {"pairs": list(pairs), **rest} if not rest and all(map(_is_pair, pairs)):
            return {key: _decoded(own) for key, own in pairs}
    return {key: _decoded(own) for key, own in value.items()}


def _is_pair(item: Any) -> bool:
    return isinstance(item, list) and len(item) == 2 and not isinstance(item[0], list | dict)


def _load(path: Any) -> dict[str, Any]:
    import tomllib

    if not isinstance(path, str | os.PathLike):
        raise InputError(f"recipe must be a Recipe or the name of its file, not {path!r}.")
    try:
        with open(os.path.expanduser(path), encoding="utf-8-sig") as stream:
            document = tomllib.loads(stream.read())
    except OSError as error:
        raise InputError(f"Cannot read the recipe {path}: {error.strerror}.") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"The recipe {path} is not valid TOML in UTF-8 ({error}).") from None
    version = document.pop("format_version", None)
    if type(version) is not int:
        raise InputError(f"{path} is no recipe: it lacks the line format_version = {FORMAT}.")
    if version > FORMAT:
        raise InputError(f"The recipe {path} has format {version}, which needs a newer netsway.")
    settings = {"guesses": document.pop("guesses", []), "layout": document.pop("layout", {})}
    if not (isinstance(settings["guesses"], list) and isinstance(settings["layout"], dict)):
        raise InputError(f"In the recipe {path}, guesses must be a list, and layout a section.")
    for section, own in document.items():
        _check_names(path, [section], list(_SECTIONS) if isinstance(own, dict) else [])
        _check_names(path, list(own), _SECTIONS[section])
        settings |= {name: _decoded(value) for name, value in own.items()}
    if settings.get("weight") is _NO_WEIGHT:
        settings["weight"] = None
    return settings


def _check_names(path: Any, names: Sequence[str], known: Sequence[str]) -> None:
    for name in names:
        if name not in known:
            raise InputError(
                f"The recipe {path} has {name!r} where it cannot stand. The sections are "
                f"{listed(_SECTIONS)}.{suggestion(name, known)}"
            )


def _settings_of(recipe: Any) -> dict[str, Any]:
    return dict(recipe._settings) if isinstance(recipe, Recipe) else _load(recipe)


def deciding_text(recipe: Recipe) -> str:
    """The headings and names in it that tell what the data is about."""
    settings = recipe._settings
    layout = settings.get("layout") or {}
    parts = [settings.get(name) for name in ("source", "target", "weight")]
    parts += [
        layout.get("name"),
        layout.get("country_codes"),
        settings.get("countries") and "countries",
    ]
    return " ".join(str(part) for part in parts if part)


def is_for_panels(recipe: Any) -> bool:
    return recipe is not None and not _settings_of(recipe).keys().isdisjoint({"by", "every"})


def replayed(recipe: Any, given: Mapping[str, Any]) -> dict[str, Any]:
    """The options for reading by a recipe. Those `given` win; in `where`, column by column."""
    settings = _settings_of(recipe)
    if not given.get("panel") and is_for_panels(recipe):
        raise InputError("This recipe gives a graph for each period; use it with read_panel.")
    if isinstance(settings.get("where"), Mapping) and "where" in given:
        replaced = {str(name).casefold() for name in given["where"]}
        kept = {x: own for x, own in settings["where"].items() if str(x).casefold() not in replaced}
        given = {**given, "where": kept | dict(given["where"])}
    settings["guesses"] = [x for x in settings.get("guesses", ()) if _is_open(x, given)]
    return {"layout": {}, **settings, **given, "is_replay": True}


def _is_open(guess: str, given: Mapping[str, Any]) -> bool:
    """A guess begins with its topic, and an argument on that topic settles it."""
    topic = str(guess).partition(":")[0]
    if topic in ("direction", "ends"):
        return given.keys().isdisjoint({"source", "target", "reverse", "reported_by", "directed"})
    return topic not in given


def recipe_of(options: Options, log: Log) -> Recipe:
    known = {name for names in _SECTIONS.values() for name in names} | {"layout"}
    given = {name: value for name, value in options.changes().items() if name in known}
    guesses = [f"{x.topic}: {x.text}" for x in log.doubts if x.topic in GUESSES]
    return Recipe(log.decisions | given | {"guesses": list(dict.fromkeys(guesses))})


def doubt_guesses(options: Options, log: Log) -> None:
    for guess in options.guesses:
        topic, colon, text = str(guess).partition(": ")
        is_known = colon and topic in GUESSES
        if not (is_known and any(doubt.topic == topic for doubt in log.doubts)):
            log.doubt(topic if is_known else "ends", text if is_known else str(guess))


def check_headings(options: Options, headings: Sequence[Any]) -> str:
    """What has changed since the recipe was made, in words; or nothing."""
    if options.headings is None:
        return ""
    old = [str(name) for name in options.headings]
    new = [str(name) for name in headings]
    parts = []
    if gone := [name for name in old if name not in new]:
        parts.append(f"it lacks {listed(gone)}")
    if added := [name for name in new if name not in old]:
        parts.append(f"it has {listed(added)} as well")
    return f"The table differs from its recipe: {' and '.join(parts)}." if parts else ""
