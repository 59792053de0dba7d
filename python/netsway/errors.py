"""The errors and the warning that netsway raises."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


class InputError(ValueError):
    """The data or an argument cannot be used. The message names the cause and the remedy."""


class Question(InputError):
    """The input can be read in several ways. `answer` holds the arguments for the likeliest."""

    def __init__(self, message: str, **answer: Any) -> None:
        super().__init__(message)
        self.answer = answer


class TooLargeError(RuntimeError):
    """The work or the memory would pass the limit. The message says what would help."""


class ClusterError(RuntimeError):
    """The executor was lost before the job was done. What a checkpoint holds is safe."""


class InputWarning(UserWarning):
    """Something was left out or assumed, and the result may not be what was meant."""

    _topic = ""


def warning_about(topic: str, message: str) -> InputWarning:
    """A warning that `topic_of` can recognise, whatever its wording."""
    warning = InputWarning(message)
    warning._topic = topic
    return warning


def topic_of(warning: object) -> str:
    if isinstance(warning, InputWarning):
        return warning._topic
    return ""


@contextmanager
def errors_in(place: Any) -> Iterator[None]:
    """Have an `InputError` say in which period or draw it arose, unless `place` is None."""
    try:
        yield
    except InputError as error:
        if place is None:
            raise
        raise InputError(f"In {place}: {error}") from None


def missing_extra(what: str, extra: str) -> InputError:
    """The error for a feature whose optional libraries are not installed."""
    return InputError(
        f'{what} need the extra [{extra}]; add it with: pip install "netsway[{extra}]"'
    )
