"""Compressed files and archives, which are told by their first bytes and may be nested."""

import bz2
import fnmatch
import gzip
import io
import lzma
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO, Any, cast

from netsway.base.messages import arg, listed, suggestion
from netsway.errors import InputError, Question
from netsway.reading.log import Log
from netsway.reading.open.source import Source, source_of
from netsway.reading.options import Options

MOST_INFLATION = 500
"""Of a compressed file. Edge lists reach about 10, and a matrix of zeros 300."""

ZIP = b"PK\x03\x04"

_FREE_INFLATION = 2**27  # bytes that any file may inflate to
_MOST_LAYERS = 4  # a.zip may hold a.tar.gz; an archive that holds itself never ends
_COMPRESSIONS: dict[str, tuple[bytes, Callable[[IO[bytes]], Any]]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bz2": (rb"BZh[1-9](1AY&SY|\x17rE8P)", bz2.open),
    "xz": (rb"\xfd7zXZ\x00", lzma.open),
}
_TAR_MAGIC = slice(257, 262)
_UNSUPPORTED = {b"7z\xbc\xaf": "7z", b"Rar!\x1a": "RAR", b"\x28\xb5\x2f\xfd": "Zstandard"}
_DAMAGE = (
    *(OSError, EOFError, NotImplementedError, UnicodeError, OverflowError),
    *(zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError),
)
_LITTER = re.compile(r"(^|/)(__MACOSX/|\.[^/.]|Thumbs\.db$)")  # that file managers leave
_PAPERS = re.compile(
    r"(^|/)(read_?me|licen[sc]e|citation|metadata|meta\.)[^/]*$|\.(pdf|docx?|html?|md|png|jpg|bib)$",
    re.IGNORECASE,
)
_WORKBOOK_PARTS = ("xl/workbook.xml", "xl/workbook.bin", "content.xml")


def open_sources(path: Any, options: Options, log: Log, *, several: bool = False) -> list[Source]:
    """The file that the path means, unpacked; or with `several`, all those in an archive."""
    member = options.member
    if member is None and isinstance(path, str | os.PathLike):
        path, member = _split_at_archive(path)
    return _unpacked(source_of(path), member, options, log, several, _MOST_LAYERS)


def _split_at_archive(path: Any) -> tuple[Any, str | None]:
    """`data.zip/trade.csv` is a member of `data.zip`."""
    file = Path(path).expanduser()
    archive = next((parent for parent in file.parents if os.path.isfile(parent)), None)
    return (path, None) if archive is None else (archive, file.relative_to(archive).as_posix())


def _unpacked(
    source: Source, member: str | None, options: Options, log: Log, several: bool, layers: int
) -> list[Source]:
    if not layers:
        raise InputError(f"{source.name} is packed over and over. Unpack it first.")
    for kind, (signature, opener) in _COMPRESSIONS.items():
        if re.match(signature, source.beginning):
            name = re.sub(r"\.(gz|bz2|xz)$", "", source.name)
            inner = _inside(source, name, kind, opener)
            return _unpacked(inner, member, options, log, several, layers - 1)
    for signature, kind in _UNSUPPORTED.items():
        if source.beginning.startswith(signature):
            raise InputError(f"{source.name} is a {kind} archive, which is not read. Unpack it.")
    members = _members(source)
    if members is None:
        if member is not None:
            raise InputError(f"{source.name} is no archive, so it has no member {member!r}.")
        return [source]
    chosen = _chosen(members, member, options, several)
    if len(members) > 1 and len(chosen) == 1:
        log.decide(member=chosen[0])
        log.note(f"Member: {chosen[0]!r}, of {listed(members)} ({arg('member')} changes it).")
    return [
        inner
        for name in chosen
        for inner in _unpacked(members[name], None, options, log, several, layers - 1)
    ]


class _Inflating(io.BufferedIOBase):
    """A stream out of a compressed one. It words the damage, and stops a bomb."""

    def __init__(self, stream: IO[bytes], outer: Source, kind: str) -> None:
        self._stream, self._outer, self._kind = stream, outer, kind

    def read(self, size: int | None = -1) -> bytes:
        with _reporting_damage(self._outer, self._kind):
            data = self._stream.read(-1 if size is None else size)
        self._check(self._stream.tell())
        return data

    def seek(self, offset: int, whence: int = 0) -> int:
        self._check(offset)
        return self._stream.seek(offset, whence)

    def tell(self) -> int:
        return self._stream.tell()

    def seekable(self) -> bool:
        return True

    def _check(self, position: int) -> None:
        if position > _FREE_INFLATION + MOST_INFLATION * self._outer.size:
            raise InputError(
                f"{self._outer.name} inflates more than {MOST_INFLATION} times. If that is meant, "
                "unzip it first."
            )


@contextmanager
def _reporting_damage(source: Source, kind: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (*_DAMAGE, ValueError) as error:
        raise InputError(
            f"{source.name} is a damaged {kind} file ({error}); fetch or compress it again."
        ) from None


def _inside(outer: Source, name: str, kind: str, opener: Callable[[IO[bytes]], Any]) -> Source:
    @contextmanager
    def opened() -> Iterator[IO[bytes]]:
        with outer.open() as packed:
            with _reporting_damage(outer, kind):
                stream = opener(packed)
            with stream:
                yield cast(IO[bytes], _Inflating(stream, outer, kind))

    return Source(name, outer.size, opened)


def _members(source: Source) -> dict[str, Source] | None:
    """None if it is no archive. A workbook is a zip file too, but is none."""
    if source.beginning.startswith(ZIP):
        return _zip_members(source)
    if source.beginning[_TAR_MAGIC] != b"ustar":
        return None

    def member(entry: tarfile.TarInfo) -> Source:
        return _inside(source, entry.name, "tar", lambda x: _tar(x).extractfile(entry))

    with source.open() as stream, _reporting_damage(source, "tar"):
        entries = [entry for entry in _tar(stream) if entry.isfile()]
    return {entry.name: member(entry) for entry in entries if not _LITTER.search(entry.name)}


def _tar(stream: IO[bytes]) -> tarfile.TarFile:
    return tarfile.TarFile(fileobj=stream)


def _zip_members(source: Source) -> dict[str, Source] | None:
    def member(name: str) -> Source:
        return _inside(source, name, "zip", lambda stream: zipfile.ZipFile(stream).open(name))

    with source.open() as stream, _reporting_damage(source, "zip or workbook"):
        entries = zipfile.ZipFile(stream).infolist()
    names = [entry.filename for entry in entries if not entry.filename.endswith("/")]
    if any(name.lower().replace("\\", "/") in _WORKBOOK_PARTS for name in names):
        return None
    if any(entry.flag_bits & 1 for entry in entries):
        raise InputError(f"{source.name} is protected by a password. Unpack it first.")
    return {name: member(name) for name in names if not _LITTER.search(name)}


def _chosen(
    members: dict[str, Source], member: str | None, options: Options, several: bool
) -> list[str]:
    names = list(members)
    if not names:
        raise InputError("The archive holds no files.")
    data = [name for name in names if not _PAPERS.search(name)] or names
    # KONECT keeps the edges in out.NAME, beside ent.NAME and others.
    data = [name for name in data if PurePosixPath(name).name.startswith("out.")] or data
    if member is None and len(data) > 1 and isinstance(options.sheet, str):
        data = _matching(names, options.sheet) or data
    if member is not None and not (data := _matching(names, str(member))):
        raise InputError(
            f"{arg('member', member)} is not in the archive, which has {listed(names, 30)}."
            + suggestion(member, names)
        )
    if len(data) > 1 and not several:
        raise Question(
            f"The archive holds several files: {listed(data, 30)}. Choose one with "
            f"{arg('member')}, or read each as a period with {arg('panel by', 'file')}.",
            member=data[0],
        )
    return data


def _matching(names: list[str], wanted: str) -> list[str]:
    """By the whole name, by the name without its folder, or by a pattern."""
    if wanted in names:
        return [wanted]
    pattern = wanted.casefold()
    return [
        name
        for name in names
        for forms in [(name.casefold(), PurePosixPath(name).name.casefold())]
        if pattern in forms or any(fnmatch.fnmatchcase(form, pattern) for form in forms)
    ]
