"""Compressed files and archives, which are told by their first bytes and may be nested."""

import bz2
import fnmatch
import gzip
import lzma
import os
import re
import tarfile
import zipfile
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

from netsway.base.messages import arg, listed, suggestion
from netsway.errors import InputError, Question
from netsway.reading.log import Log
from netsway.reading.open.inflation import Opener, inner_source, report_damage
from netsway.reading.open.source import Source, source_of
from netsway.reading.options import Options

ZIP_SIGNATURE = b"PK\x03\x04"


class _Compression(NamedTuple):
    kind: str
    signature: bytes  # a pattern for the first bytes
    opener: Opener


_COMPRESSIONS = (
    _Compression("gzip", rb"\x1f\x8b", gzip.open),
    _Compression("bz2", rb"BZh[1-9](1AY&SY|\x17rE8P)", bz2.open),
    _Compression("xz", rb"\xfd7zXZ\x00", lzma.open),
)
_UNSUPPORTED = {b"7z\xbc\xaf": "7z", b"Rar!\x1a": "RAR", b"\x28\xb5\x2f\xfd": "Zstandard"}
_TAR_SIGNATURE = b"ustar"
_TAR_SIGNATURE_PLACE = slice(257, 262)
_ZIP_ENCRYPTED_FLAG = 1
_MOST_LAYERS = 4  # a.zip may hold a.tar.gz, but an archive that holds itself would never end
_NAMES_SHOWN = 30

# What file managers leave behind: `__MACOSX/`, `.DS_Store`, `Thumbs.db`.
_LITTER = re.compile(r"(^|/)(__MACOSX/|\.[^/.]|Thumbs\.db$)")
# What comes with the data: `README.txt`, `LICENSE`, `codebook.pdf`.
_DOCUMENTATION = re.compile(
    r"(^|/)(read_?me|licen[sc]e|citation|metadata|meta\.)[^/]*$|\.(pdf|docx?|html?|md|png|jpg|bib)$",
    re.IGNORECASE,
)
_WORKBOOK_PARTS = ("xl/workbook.xml", "xl/workbook.bin", "content.xml")  # XLSX, XLSB and ODS


def open_sources(path: Any, options: Options, log: Log, *, several: bool = False) -> list[Source]:
    """Return the file that the path means, unpacked. With `several`, an archive may give many."""
    member = options.member
    if member is None and isinstance(path, str | os.PathLike):
        path, member = _split_at_archive(path)
    return _unpack(source_of(path), member, options, log, several, _MOST_LAYERS)


def _split_at_archive(path: Any) -> tuple[Any, str | None]:
    """Split `data.zip/trade.csv` into the archive and its member. Other paths have no member."""
    file = Path(path).expanduser()
    for parent in file.parents:
        if os.path.isfile(parent):
            return parent, file.relative_to(parent).as_posix()
    return path, None


def _unpack(
    source: Source, member: str | None, options: Options, log: Log, several: bool, layers_left: int
) -> list[Source]:
    """Take off one layer of packing after another, until only plain files are left."""
    if not layers_left:
        raise InputError(f"{source.name} is packed over and over. Unpack it first.")
    content = _decompress(source)
    if content is not None:
        return _unpack(content, member, options, log, several, layers_left - 1)

    members = _members(source)
    if members is None:
        if member is not None:
            raise InputError(f"{source.name} is no archive, so it has no member {member!r}.")
        return [source]
    chosen = _choose_members(list(members), member, options, several)
    if len(members) > 1 and len(chosen) == 1:
        log.decide(member=chosen[0])
        log.note(f"Member: {chosen[0]!r}, of {listed(members)} ({arg('member')} changes it).")
    sources = []
    for name in chosen:
        sources += _unpack(members[name], None, options, log, several, layers_left - 1)
    return sources


def _decompress(source: Source) -> Source | None:
    """Return the content of a compressed file, or None if the file is not compressed."""
    for compression in _COMPRESSIONS:
        if re.match(compression.signature, source.beginning):
            name = re.sub(r"\.(gz|bz2|xz)$", "", source.name)
            return inner_source(source, name, compression.kind, compression.opener)
    for signature, kind in _UNSUPPORTED.items():
        if source.beginning.startswith(signature):
            raise InputError(f"{source.name} is a {kind} archive, which is not read. Unpack it.")
    return None


def _members(source: Source) -> dict[str, Source] | None:
    """Return the files in an archive by name, or None if the source is no archive."""
    if source.beginning.startswith(ZIP_SIGNATURE):
        return _zip_members(source)
    if source.beginning[_TAR_SIGNATURE_PLACE] == _TAR_SIGNATURE:
        return _tar_members(source)
    return None


def _tar_members(source: Source) -> dict[str, Source]:
    def member(entry: tarfile.TarInfo) -> Source:
        return inner_source(
            source, entry.name, "tar", lambda stream: _open_tar(stream).extractfile(entry)
        )

    with source.open() as stream, report_damage(source, "tar"):
        entries = [entry for entry in _open_tar(stream) if entry.isfile()]
    return {entry.name: member(entry) for entry in entries if not _LITTER.search(entry.name)}


def _open_tar(stream: IO[bytes]) -> tarfile.TarFile:
    return tarfile.TarFile(fileobj=stream)


def _zip_members(source: Source) -> dict[str, Source] | None:
    """Return the files in a zip file, or None if it is a workbook, which is read as a whole."""

    def member(name: str) -> Source:
        return inner_source(source, name, "zip", lambda stream: zipfile.ZipFile(stream).open(name))

    with source.open() as stream, report_damage(source, "zip or workbook"):
        entries = zipfile.ZipFile(stream).infolist()
    names = [entry.filename for entry in entries if not entry.filename.endswith("/")]
    if any(name.lower().replace("\\", "/") in _WORKBOOK_PARTS for name in names):
        return None
    if any(entry.flag_bits & _ZIP_ENCRYPTED_FLAG for entry in entries):
        raise InputError(f"{source.name} is protected by a password. Unpack it first.")
    return {name: member(name) for name in names if not _LITTER.search(name)}


def _choose_members(
    names: list[str], member: str | None, options: Options, several: bool
) -> list[str]:
    """Return the members to read: those that the user names, or else those that hold data."""
    if not names:
        raise InputError("The archive holds no files.")
    if member is not None:
        chosen = _matching_names(names, str(member))
        if not chosen:
            raise InputError(
                f"{arg('member', member)} is not in the archive, which has "
                f"{listed(names, _NAMES_SHOWN)}.{suggestion(member, names)}"
            )
    else:
        chosen = _data_files(names)
        if len(chosen) > 1 and isinstance(options.sheet, str):  # `sheet` may name a member too
            chosen = _matching_names(names, options.sheet) or chosen
    if len(chosen) > 1 and not several:
        raise Question(
            f"The archive holds several files: {listed(chosen, _NAMES_SHOWN)}. Choose one with "
            f"{arg('member')}, or read each as a period with {arg('panel by', 'file')}.",
            member=chosen[0],
        )
    return chosen


def _data_files(names: list[str]) -> list[str]:
    """Return the likely data: of `README.md`, `codebook.pdf` and `trade.csv`, the last.

    KONECT keeps the edges in `out.NAME`, beside `ent.NAME` and others.
    """
    data_files = [name for name in names if not _DOCUMENTATION.search(name)]
    if not data_files:
        data_files = names
    konect_files = [name for name in data_files if PurePosixPath(name).name.startswith("out.")]
    return konect_files or data_files


def _matching_names(names: list[str], wanted: str) -> list[str]:
    """Return the names that `wanted` means: `data/2020.csv`, `2020.CSV` and `*.csv` all work."""
    if wanted in names:
        return [wanted]
    pattern = wanted.casefold()
    matches = []
    for name in names:
        forms = (name.casefold(), PurePosixPath(name).name.casefold())
        if pattern in forms or any(fnmatch.fnmatchcase(form, pattern) for form in forms):
            matches.append(name)
    return matches
