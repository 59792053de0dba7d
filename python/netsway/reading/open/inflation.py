"""Reading the content of a compressed file, with plain errors and a limit on its size."""

import io
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any, TypeAlias, cast

from netsway.errors import InputError
from netsway.reading.open.source import Source

Opener: TypeAlias = Callable[[IO[bytes]], Any]
"""Takes a stream of packed bytes and returns a stream of their content, as `gzip.open` does."""

MOST_INFLATION = 500
"""How many times its own size a file may unpack to. Edge lists reach 10, a matrix of zeros 300."""

_FREE_INFLATION = 2**27  # bytes that any file may unpack to, however small it is

# What the standard library raises for a damaged file.
_DAMAGE_ERRORS = (
    OSError,
    EOFError,
    NotImplementedError,
    ValueError,
    OverflowError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    tarfile.TarError,
)


def inner_source(outer: Source, name: str, kind: str, opener: Opener) -> Source:
    """Return the file that `opener` finds in `outer`. `kind`, such as "gzip", is for messages."""

    @contextmanager
    def open_inner() -> Iterator[IO[bytes]]:
        with outer.open() as packed:
            with report_damage(outer, kind):
                stream = opener(packed)
            with stream:
                yield cast(IO[bytes], _GuardedStream(stream, outer, kind))

    return Source(name, outer.size, open_inner)


@contextmanager
def report_damage(source: Source, kind: str) -> Iterator[None]:
    """Turn the errors that a damaged file causes into an `InputError`."""
    try:
        yield
    except InputError:
        raise
    except _DAMAGE_ERRORS as error:
        raise InputError(
            f"{source.name} is a damaged {kind} file ({error}); fetch or compress it again."
        ) from None


class _GuardedStream(io.BufferedIOBase):
    """A stream of unpacked bytes that reports damage, and stops a decompression bomb."""

    def __init__(self, stream: IO[bytes], outer: Source, kind: str) -> None:
        self._stream = stream
        self._outer = outer
        self._kind = kind

    def read(self, size: int | None = -1) -> bytes:
        if size is None:
            size = -1
        with report_damage(self._outer, self._kind):
            data = self._stream.read(size)
        self._check_inflation(self._stream.tell())
        return data

    def seek(self, offset: int, whence: int = 0) -> int:
        self._check_inflation(offset)  # seeking unpacks all that it passes
        return self._stream.seek(offset, whence)

    def tell(self) -> int:
        return self._stream.tell()

    def seekable(self) -> bool:
        return True

    def _check_inflation(self, position: int) -> None:
        if position > _FREE_INFLATION + MOST_INFLATION * self._outer.size:
            raise InputError(
                f"{self._outer.name} inflates more than {MOST_INFLATION} times. If that is meant, "
                "unzip it first."
            )
