"""What reading and writing files share."""

import errno
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO, TypeAlias

PathLike: TypeAlias = str | os.PathLike[str]

ABOUT_SHEET = "How it was made"
"""The second sheet of the workbooks that netsway writes. It holds no data."""

_WRITE_BITS = 0o222
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


@contextmanager
def replacing(path: PathLike) -> Iterator[BinaryIO]:
    """Write beside `path` and take its place on success, so that it is never half written."""
    if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device stays what it is
        with open(path, "wb") as stream:
            yield stream
        return
    final = Path(os.path.realpath(path))
    if is_read_only(final):  # a rename would replace it all the same
        raise PermissionError(errno.EACCES, "it is read-only", os.fspath(path))
    draft = final.with_name(f".{final.name[:100]}.{os.urandom(4).hex()}.tmp")
    try:
        with open(draft, "xb") as stream:
            with suppress(OSError):
                draft.chmod(final.stat().st_mode)
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(final)
    finally:
        with suppress(OSError):
            draft.unlink()


def is_read_only(path: PathLike) -> bool:
    """By its mode as well, since the system lets an administrator write to anything."""
    if not os.path.isfile(path):
        return False
    return not (os.stat(path).st_mode & _WRITE_BITS and os.access(path, os.W_OK))


def guarded(cell: Any) -> Any:
    """An apostrophe keeps a spreadsheet from running a label as a formula."""
    return "'" + cell if isinstance(cell, str) and _FORMULA.match(cell) else cell


def unguarded(label: str) -> str:
    return label[1:] if label.startswith("'") and _FORMULA.match(label) else label


def csv_text(rows: Iterable[Iterable[Any]], delimiter: str = ",") -> str:
    """Lines that end in LF. None is a blank cell."""
    # The csv module would not quote a lone carriage return, nor a label that reads as a comment.
    needs_quotes = re.compile(rf'[{delimiter}"\r\n]|^[#%]').search

    def text(cell: Any) -> str:
        if cell is None or isinstance(cell, int | float):
            return "" if cell is None else str(cell)
        cell = guarded(cell if isinstance(cell, str) else str(cell))
        return '"{}"'.format(cell.replace('"', '""')) if needs_quotes(cell) else cell

    return "".join(delimiter.join(map(text, row)) + "\n" for row in rows)
