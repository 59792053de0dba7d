"""The errors and the warning that netsway raises."""

import inspect
import os
import warnings
from collections.abc import Iterable


class InputError(ValueError):
    """The data or an argument cannot be used. The message names the cause and the remedy."""


class TooLargeError(RuntimeError):
    """The work or the memory would pass the limit. The message says what would help."""


class InputWarning(UserWarning):
    """Something was left out or assumed, and the result may not be what was meant."""


def warn(message: str) -> None:
    """Issue an `InputWarning` that points at the caller's own line."""
    package = os.path.dirname(__file__) + os.sep
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)


def listed(items: Iterable[object], most: int = 12) -> str:
    names = [repr(item) for item in items]
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def suggestion(wrong: object, known: Iterable[object]) -> str:
    """A sentence with the nearest known name, after a space, or nothing."""
    import difflib
    import itertools

    names = {str(name).casefold(): name for name in itertools.islice(known, 20_000)}
    close = difflib.get_close_matches(str(wrong).casefold(), names, 1, cutoff=0.66)
    return f" Did you mean {names[close[0]]!r}?" if close else ""
