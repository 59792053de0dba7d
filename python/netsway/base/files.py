"""What reading and writing files share."""

import codecs
import errno
import os
import re
import signal
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO, TypeAlias

from netsway.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]

ABOUT_SHEET = "How it was made"
"""The second sheet of the workbooks that netsway writes. It holds no data."""

IS_WINDOWS = sys.platform == "win32"
OPEN_ELSEWHERE = "it may be open in another program, such as Excel"
"""Why Windows refuses a file to someone who has the right to it."""

_WRITE_BITS = 0o222
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_LONGEST_DRAFT_NAME = 100  # characters, which leaves room for a suffix on any file system
_ENDING_SIGNALS = ("SIGTERM", "SIGHUP", "SIGBREAK")  # no system has all three


@contextmanager
def writing(path: PathLike) -> Iterator[BinaryIO]:
    """Replace a file that the user named, or raise an `InputError` that says why not.

    If another program holds the file, what was written is kept under a new name.
    """
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device stays what it is
            with open(path, "wb") as stream:
                yield stream
            return
        with _draft_for(path) as (draft, final):
            with _synced(draft, like=final) as stream:
                yield stream
            try:
                draft.replace(final)
            except PermissionError:
                copy = _unused_name(final)
                draft.replace(copy)
                raise InputError(
                    f"Cannot replace {path}: {OPEN_ELSEWHERE}. The result is in {copy} instead."
                ) from None
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error


@contextmanager
def replacing(path: PathLike) -> Iterator[BinaryIO]:
    """Write beside `path` and take its place on success, so that it is never half written."""
    with _draft_for(path) as (draft, final):
        with _synced(draft, like=final) as stream:
            yield stream
        draft.replace(final)


@contextmanager
def _draft_for(path: PathLike) -> Iterator[tuple[Path, Path]]:
    """A hidden name to write to, and the file that it is for. No draft outlasts the block."""
    final = Path(os.path.realpath(path))
    if is_read_only(final):  # a rename would replace it all the same
        raise PermissionError(errno.EACCES, "it is read-only", os.fspath(path))
    draft = final.with_name(f".{final.name[:_LONGEST_DRAFT_NAME]}.{os.urandom(4).hex()}.tmp")
    with _deferring_termination():
        try:
            yield draft, final
        finally:
            with suppress(OSError):
                draft.unlink()


@contextmanager
def _synced(draft: Path, like: Path) -> Iterator[BinaryIO]:
    """A new file with another's permissions, which is on the disk when the block ends."""
    with open(draft, "xb") as stream:
        with suppress(OSError):
            draft.chmod(like.stat().st_mode)
        yield stream
        stream.flush()
        os.fsync(stream.fileno())


class _Terminated(BaseException):
    """A signal that ends the process has come."""


@contextmanager
def _deferring_termination() -> Iterator[None]:
    """Let the block clean up before a signal such as SIGTERM ends the process."""
    numbers = []
    if threading.current_thread() is threading.main_thread():  # which alone may set handlers
        numbers = [getattr(signal, name) for name in _ENDING_SIGNALS if hasattr(signal, name)]
    unhandled = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    received = []

    def unwind(number: int, _frame: object) -> None:
        received.append(number)
        raise _Terminated

    try:
        for number in unhandled:
            signal.signal(number, unwind)
        yield
    finally:
        for number in unhandled:
            signal.signal(number, signal.SIG_DFL)
        if received:
            signal.raise_signal(received[0])


def _unused_name(path: Path) -> Path:
    """`ranks (2).xlsx` for `ranks.xlsx`."""
    number = 2
    while (copy := path.with_stem(f"{path.stem} ({number})")).exists():
        number += 1
    return copy


def is_open_elsewhere(path: PathLike) -> bool:
    """Whether another program keeps Windows from writing to a file, as Excel does."""
    if not IS_WINDOWS or not os.path.isfile(path):
        return False
    try:
        os.close(os.open(path, os.O_RDWR))
    except PermissionError:
        return True
    return False


def is_read_only(path: PathLike) -> bool:
    """Whether a file must not be written. Its mode counts even for an administrator."""
    if not os.path.isfile(path):
        return False
    has_write_bit = os.stat(path).st_mode & _WRITE_BITS
    return not (has_write_bit and os.access(path, os.W_OK))


def escape_formula(text: str) -> str:
    """Put an apostrophe before a label such as `=A1`, which a spreadsheet would run."""
    if _FORMULA.match(text):
        return "'" + text
    return text


def unescape_formula(label: str) -> str:
    if label.startswith("'") and _FORMULA.match(label):
        return label[1:]
    return label


def csv_text(rows: Iterable[Iterable[Any]], delimiter: str = ",") -> str:
    """The rows as CSV, with lines that end in LF. None is a blank cell."""
    # The csv module would not quote a lone carriage return, nor a label that reads as a comment.
    needs_quotes = re.compile(rf'[{delimiter}"\r\n]|^[#%]').search

    def cell_text(cell: Any) -> str:
        if cell is None:
            return ""
        if isinstance(cell, int | float):
            return str(cell)
        text = escape_formula(str(cell))
        if needs_quotes(text):
            return '"' + text.replace('"', '""') + '"'
        return text

    return "".join(delimiter.join(map(cell_text, row)) + "\n" for row in rows)


def byte_order_mark(text: str, bom: bool | None) -> bytes:
    """What a CSV file of this text starts with.

    Without the mark, Excel reads UTF-8 in a legacy code page, and garbles `Türkiye`. With it, some
    scripts misread the first heading. So by default only Windows gets it, and only where needed.
    """
    if bom is None:
        bom = IS_WINDOWS and not text.isascii()
    return codecs.BOM_UTF8 if bom else b""
