"""From a path or a stream to bytes that can be read more than once."""

import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import IO, Any

from netsway.base.files import OPEN_ELSEWHERE, is_open_elsewhere
from netsway.base.memory import require_memory
from netsway.base.messages import suggestion
from netsway.errors import InputError

BLOCK_BYTES = 2**24
"""How much is read at a time: enough to share among threads, and little memory."""

BEGINNING_BYTES = 2**13
"""How much of a file is looked at to tell its format."""

_LONGEST_LINE = 2**13  # bytes by which a block may grow, to reach the end of a line


def require_room(size: float) -> None:
    """Refuse to go on reading if `size` bytes of memory are not available."""
    require_memory("Reading the file", size, "a part of it, or a plain edge list")


@dataclass
class Source:
    """A file, a member of an archive or bytes in memory. Each call of `open` starts afresh."""

    name: str
    size: int  # of the file on disk, and so before any decompression
    open: Callable[[], AbstractContextManager[IO[bytes]]]

    @cached_property
    def beginning(self) -> bytes:
        with self.open() as stream:
            return stream.read(BEGINNING_BYTES)

    def blocks(self, size: int = BLOCK_BYTES) -> Iterator[bytes]:
        """Yield the content in blocks of about `size` bytes."""
        with self.open() as stream:
            while block := stream.read(_size_to_line_end(stream, size)):
                yield block

    def read_all(self) -> bytes:
        blocks: list[bytes] = []
        for block in self.blocks():
            full_blocks = len(blocks)
            blocks.append(block)
            require_room(2 * BLOCK_BYTES * full_blocks)  # joining them makes a second copy
        return b"".join(blocks)


def _size_to_line_end(stream: IO[bytes], size: int) -> int:
    """Return `size`, raised so that the next block ends with a line, if seeking is cheap.

    Such a block need not be cut and copied later.
    """
    if not isinstance(stream, io.BufferedReader | io.BytesIO):
        return size
    start = stream.tell()
    stream.seek(start + size)
    rest_of_line = stream.readline(_LONGEST_LINE)
    stream.seek(start)
    return size + len(rest_of_line)


def source_of(path: Any) -> Source:
    """Return the source for a path, an open file, or "-" for standard input."""
    if isinstance(path, Source):
        return path
    if isinstance(path, str) and path == "-":
        path = getattr(sys.stdin, "buffer", sys.stdin)
    if hasattr(path, "read"):
        return _stream_source(path)
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f"read takes a path or an open file, not {type(path).__name__}; for data in memory "
            "use Graph."
        )
    return _file_source(path)


def _memory_source(name: str, data: bytes) -> Source:
    return Source(name, len(data), lambda: io.BytesIO(data))


def _stream_source(stream: Any) -> Source:
    """Keep a stream's content in memory, since it can be read only once. Text becomes UTF-8."""
    content = stream.read()
    name = str(getattr(stream, "name", "the input"))
    if isinstance(content, str):
        return _memory_source(name, content.encode(errors="replace"))
    return _memory_source(name, bytes(content))


def _file_source(path: str | os.PathLike[str]) -> Source:
    name = os.fsdecode(path)
    file = Path(path).expanduser()
    with _open_file(file, name) as stream:
        if not file.is_file():  # a pipe, as in <(zcat a.gz)
            return _memory_source(name, stream.read())
        size = os.fstat(stream.fileno()).st_size
    return Source(name, size, partial(_open_file, file, name))


@contextmanager
def _open_file(file: Path, name: str) -> Iterator[IO[bytes]]:
    """Open a file, or say why it cannot be opened. `name` is the path as the user wrote it."""
    try:
        stream = file.open("rb")
    except FileNotFoundError:
        neighbours = (other.name for other in file.parent.glob("*"))
        raise InputError(f"There is no file {name}.{suggestion(file.name, neighbours)}") from None
    except OSError as error:
        if is_open_elsewhere(file):
            raise InputError(f"Cannot read {name}: {OPEN_ELSEWHERE}. Close it.") from None
        raise InputError(f"Cannot read {name}: {error.strerror}.") from None
    with stream:
        yield stream
