"""What a command is, and the parser to which it adds its own flags."""

import argparse
import inspect
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NoReturn

from netsway.base.messages import suggestion
from netsway.cli.values import flag_of, parse_value
from netsway.errors import InputError

_INVALID_CHOICE = re.compile(r"invalid choice: '(.*?)' \(choose from (.*)\)")


@dataclass(frozen=True)
class Command:
    """One command. Its name and its help are the name and the docstring of `run`.

    The fields after `examples` choose among the flags that commands share.
    """

    run: Callable[[Any], None]  # takes a `Session`
    add_flags: Callable[["Parser"], None] | None  # adds its own, if it has any
    examples: Sequence[str]  # each without the opening `netsway NAME`
    files: Literal["none", "one", "several"] = "one"
    operands: str = ""  # how the usage line goes on after the files
    reads_graph: bool = True
    panel: Literal["never", "optional", "always"] = "never"
    output: Literal["table", "graph", "page"] = "table"
    has_top: bool = True  # whether `--top` can shorten what it shows
    is_long_job: bool = False  # whether it takes `--scheduler` and `--checkpoint`
    pictures: tuple[str, ...] = ()  # its kinds of `--plot`, mostly functions of `netsway.plot`

    @property
    def name(self) -> str:
        return self.run.__name__.replace("_", "-")


class Arguments(argparse.Namespace):
    """The parsed flags.

    A flag that stands for an argument of the library is absent unless it was given, so that the
    library's own default holds.
    """

    command: Command

    def get(self, name: str, default: Any = None) -> Any:
        return getattr(self, name, default)

    def given(self, *names: str) -> dict[str, Any]:
        """Those of the named flags that were given, to pass on as keyword arguments."""
        return {name: getattr(self, name) for name in names if hasattr(self, name)}

    def given_or_default(self, function: Callable[..., Any], name: str) -> Any:
        """The flag's value, or else the default of the function's argument of that name."""
        return self.get(name, default_of(function, name))


def default_of(function: Callable[..., Any], argument: str) -> Any:
    return inspect.signature(function).parameters[argument].default


def default_text(default: Any) -> str:
    """A default, as one would type it."""
    if isinstance(default, tuple):
        return " ".join(map(default_text, default))
    if isinstance(default, float):
        return f"{default:g}"
    return str(default)


def option(metavar: str, text: str, **settings: Any) -> dict[str, Any]:
    """The settings of a flag that takes a value, for `add_argument`."""
    return {"metavar": metavar, "help": text, "type": parse_value, **settings}


def switch(text: str, **settings: Any) -> dict[str, Any]:
    """The settings of a flag that takes none."""
    return {"action": "store_true", "help": text, **settings}


def with_default(text: str, function: Callable[..., Any], argument: str) -> str:
    """A flag's help, followed by the default of the argument that it stands for."""
    return f"{text} ({default_text(default_of(function, argument))})"


class Parser(argparse.ArgumentParser):
    """A parser that raises `InputError` with a suggestion, where argparse would exit."""

    def __init__(self, **settings: Any) -> None:
        formatter = argparse.RawDescriptionHelpFormatter
        super().__init__(allow_abbrev=False, formatter_class=formatter, **settings)

    def add_parameter(
        self, function: Callable[..., Any], name: str, metavar: str, text: str, **settings: Any
    ) -> None:
        """Add the flag for one argument of a function. The help ends in its default."""
        flag = f"-{name}" if len(name) == 1 else flag_of(name)
        settings = option(metavar, with_default(text, function, name), **settings)
        self.add_argument(flag, default=argparse.SUPPRESS, **settings)

    def add_nodes(self, flag: str, text: str) -> None:
        """Add a flag that takes nodes, and may be repeated."""
        self.add_argument(flag, nargs="+", action="extend", metavar="NODE", help=text)

    def add_group(
        self,
        title: str,
        flags: Mapping[str, Mapping[str, Any]],
        aliases: Mapping[str, Sequence[str]] | None = None,
    ) -> Any:
        """Add a flag for each argument of the library in `flags`, and return their group.

        Measures and epidemics both have `--rng`, `--recovery` and `--infection`. The group that is
        added first gets them.
        """
        group = self.add_argument_group(title)
        for name, settings in flags.items():
            spellings = [flag_of(name)]
            if aliases is not None:
                spellings += aliases.get(name, ())
            free = [flag for flag in spellings if flag not in self._option_string_actions]
            if free:
                group.add_argument(*free, default=argparse.SUPPRESS, **settings)
        return group

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        namespace, unknown = super().parse_known_args(args, namespace)
        # Before Python 3.12, an optional operand is missed if a flag stands before it.
        for action in self._get_positional_actions():
            is_free = action.nargs == "?" and getattr(namespace, action.dest) is None
            if is_free and unknown and not unknown[0].startswith("-"):
                setattr(namespace, action.dest, unknown.pop(0))
        if unknown:
            self._refuse_word(unknown[0])
        return namespace, unknown

    def _refuse_word(self, word: str) -> NoReturn:
        if not word.startswith("-"):
            self.error(f"{word!r} is one word too many. Put quotes around a name with spaces.")
        flag = word.partition("=")[0]
        hint = suggestion(flag, self._option_string_actions)
        self.error(f"{word!r} is not an option here.{hint}")

    def error(self, message: str) -> NoReturn:
        invalid = _INVALID_CHOICE.search(message)
        if invalid:
            wrong, choices = invalid.groups()
            message += "." + suggestion(wrong, re.findall(r"\w+", choices))
        if not message.endswith((".", "?")):
            message += "."
        raise InputError(f"{message} See {self.prog} --help.")
