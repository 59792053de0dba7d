"""From a path or a stream to bytes that can be read more than once."""

import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import IO, Any

from netsway.base.files import OPEN_ELSEWHERE, is_open_elsewhere
from netsway.base.memory import require_memory
from netsway.base.messages import suggestion
from netsway.errors import InputError

BLOCK = 2**24  # bytes: enough for threads to outweigh their start, and little memory
"""Bytes read at a time: enough to share among threads, and little beside any result."""

_BEGINNING = 2**13  # bytes that tell a format


def require_room(size: float) -> None:
    require_memory("Reading the file", size, "a part of it, or a plain edge list")


@dataclass
class Source:
    name: str
    size: int  # on disk, and so before any inflation
    open: Callable[[], AbstractContextManager[IO[bytes]]]

    @cached_property
    def beginning(self) -> bytes:
        with self.open() as stream:
            return stream.read(_BEGINNING)

    def blocks(self, size: int = BLOCK) -> Iterator[bytes]:
        with self.open() as stream:
            while block := stream.read(self._to_line_end(stream, size)):
                yield block

    def _to_line_end(self, stream: IO[bytes], size: int) -> int:
        """Where seeking is cheap, a block runs to the end of a line. That spares a copy later."""
        if not isinstance(stream, io.BufferedReader | io.BytesIO):
            return size
        start = stream.tell()
        stream.seek(start + size)
        size += len(stream.readline(_BEGINNING))
        stream.seek(start)
        return size

    def whole(self) -> bytes:
        blocks: list[bytes] = []
        for block in self.blocks():
            blocks.append(block)
            require_room(2 * BLOCK * (len(blocks) - 1))
        return b"".join(blocks)


def in_memory(name: str, data: bytes) -> Source:
    return Source(name, len(data), lambda: io.BytesIO(data))


def source_of(path: Any) -> Source:
    """A stream can be read only once, so it is kept in memory. Text comes back as UTF-8."""
    if isinstance(path, Source):
        return path
    if isinstance(path, str) and path == "-":
        path = sys.stdin.buffer if hasattr(sys.stdin, "buffer") else sys.stdin
    if hasattr(path, "read"):
        content, name = path.read(), str(getattr(path, "name", "the input"))
        data = content.encode(errors="replace") if isinstance(content, str) else bytes(content)
        return in_memory(name, data)
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f"read takes a path or an open file, not {type(path).__name__}; for data in memory "
            "use Graph."
        )
    name, file = os.fsdecode(path), Path(path).expanduser()

    @contextmanager
    def opened() -> Iterator[IO[bytes]]:
        try:
            stream = file.open("rb")
        except FileNotFoundError:
            others = (other.name for other in file.parent.glob("*"))
            raise InputError(f"There is no file {name}.{suggestion(file.name, others)}") from None
        except OSError as error:
            if is_open_elsewhere(file):
                raise InputError(f"Cannot read {name}: {OPEN_ELSEWHERE}. Close it.") from None
            raise InputError(f"Cannot read {name}: {error.strerror}.") from None
        with stream:
            yield stream

    with opened() as stream:
        if not file.is_file():  # a pipe, as in <(zcat a.gz)
            return in_memory(name, stream.read())
        return Source(name, os.fstat(stream.fileno()).st_size, opened)
