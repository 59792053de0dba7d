"""Writing a command so that it can be pasted into cmd.exe, PowerShell or a POSIX shell.

Double quotes serve all three for nearly every word. The few words that they do not protect, such
as `US$`, are written for the shell that netsway was started from.
"""

import re
import shlex
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

from netsway.base.files import IS_WINDOWS

# A comma is left out because PowerShell makes a list of it, and @ because it starts a variable.
_NEEDS_NO_QUOTES = re.compile(r"[\w+=:./-]+%?", re.ASCII)
_BREAKS_DOUBLE_QUOTES = re.compile(
    r"""
    ["$`\n\u201c-\u201e]  # PowerShell takes curly quotes for straight ones
    | !(?!=)              # the history of Bash
    | %.*%                # a variable of cmd.exe
    | \\(\\|$)            # an escape of a POSIX shell
    """,
    re.VERBOSE,
)
_POWERSHELL_SINGLE_QUOTE = re.compile(r"['\u2018-\u201b]")
# Windows hands a program one line, in which backslashes escape only a quote that follows them.
_BACKSLASHES_BEFORE_QUOTE = re.compile(r'(\\*)"')
_BACKSLASHES_BEFORE_QUOTE_OR_END = re.compile(r'(\\+)(?="|$)')


def join(words: Iterable[str]) -> str:
    return " ".join(map(quote, words))


def quote(word: str) -> str:
    if _NEEDS_NO_QUOTES.fullmatch(word):
        return word
    if not _BREAKS_DOUBLE_QUOTES.search(word):
        return f'"{word}"'
    return _quoting_of_own_shell()(word)


def quote_for_cmd(word: str) -> str:
    """Quote a word for cmd.exe. A percent sign can be escaped only outside the quotes."""
    pieces = []
    for piece in word.split("%"):
        piece = _BACKSLASHES_BEFORE_QUOTE_OR_END.sub(r"\1\1", piece)
        piece = piece.replace('"', '""')
        pieces.append(f'"{piece}"' if piece else "")
    return "^%".join(pieces)


def quote_for_powershell(word: str) -> str:
    doubled = _POWERSHELL_SINGLE_QUOTE.sub(r"\g<0>\g<0>", word)
    return f"'{doubled}'"


def quote_for_windows_powershell(word: str) -> str:
    """Quote a word for PowerShell 5.1, which passes a double quote on without escaping it."""
    return quote_for_powershell(_BACKSLASHES_BEFORE_QUOTE.sub(r'\1\1\\"', word))


_QUOTING: dict[str, Callable[[str], str]] = {
    "cmd": quote_for_cmd,
    "pwsh": quote_for_powershell,
    "powershell": quote_for_windows_powershell,
    "bash": shlex.quote,
}


@cache
def _quoting_of_own_shell() -> Callable[[str], str]:
    """The quoting for the user's shell. On Windows that is the nearest among the parents."""
    if not IS_WINDOWS:
        return shlex.quote
    import psutil

    with suppress(psutil.Error, OSError):  # Wine, for one, cannot name another process
        for process in psutil.Process().parents():
            name = Path(process.name()).stem.lower()
            if name in _QUOTING:
                return _QUOTING[name]
    return quote_for_cmd
