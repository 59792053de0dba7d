"""From a path or a stream to bytes, and from bytes to UTF-8."""

import codecs
import gzip
import io
import os
import re
import sys
import zlib
from pathlib import Path
from typing import Any

from netsway.errors import InputError, suggestion
from netsway.execution.limits import require_memory
from netsway.io.options import Options

MOST_INFLATION = 500
"""Of a compressed file. Edge lists reach about 10, and a matrix of zeros 300."""

_BYTES_PER_BYTE = 6  # of the fastest reader
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def require_room(size: float) -> None:
    require_memory("Reading the file", size, "a part of it, or a plain edge list")


def load(path: Any) -> tuple[bytes, str]:
    """The content, unzipped, and the name. Text streams come back as UTF-8."""
    if isinstance(path, str) and path == "-":
        path = sys.stdin.buffer if hasattr(sys.stdin, "buffer") else sys.stdin
    if hasattr(path, "read"):
        content, name = path.read(), str(getattr(path, "name", "the input"))
        data = content.encode(errors="replace") if isinstance(content, str) else bytes(content)
    elif isinstance(path, str | os.PathLike):
        name, file = os.fsdecode(path), Path(path).expanduser()
        try:
            require_room(_BYTES_PER_BYTE * file.stat().st_size)
            data = file.read_bytes()
        except FileNotFoundError:
            others = (other.name for other in file.parent.glob("*"))
            raise InputError(f"There is no file {name}.{suggestion(file.name, others)}") from None
        except OSError as error:
            raise InputError(f"Cannot read {name}: {error.strerror}.") from None
    else:
        raise InputError(
            f"read takes a path or an open file, not {type(path).__name__}; for data in memory "
            "use Graph."
        )
    return (_unzipped(data, name) if data.startswith(b"\x1f\x8b") else data), name


def _unzipped(data: bytes, name: str) -> bytes:
    chunks: list[bytes] = []
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            while chunk := stream.read(2**24):
                chunks.append(chunk)
                require_room(_BYTES_PER_BYTE * sum(map(len, chunks)))
                if len(chunks) * 2**24 > 2**27 + MOST_INFLATION * len(data):
                    raise InputError(
                        f"{name} inflates more than {MOST_INFLATION} times. If that is meant, "
                        "unzip it first."
                    )
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(
            f"{name} is a damaged gzip file ({error}); fetch or compress it again."
        ) from None
    return b"".join(chunks)


def as_utf8(data: bytes, options: Options) -> bytes:
    """Without a byte-order mark, and with LF or CRLF at the ends of lines."""
    encoding = options.encoding or _marked_encoding(data)
    if encoding or not data.isascii():
        try:
            text = data.decode(encoding or "utf-8")
        except LookupError:
            raise InputError(
                f"encoding={encoding!r} is not known; try 'utf-8', 'cp1252' or 'utf-16'."
            ) from None
        except ValueError as error:
            if encoding:
                raise InputError(
                    f"The file is not valid {encoding} ({error}). Name the right one with "
                    "encoding=."
                ) from None
            _refuse_damaged_utf8(data, getattr(error, "start", 0))
            text = _legacy_text(data, options)
        data = text.lstrip("\ufeff").encode(errors="replace")
    if b"\0" in data:
        raise InputError(
            "This is not a text file. Save it as CSV or XLSX, or name its encoding with encoding=."
        )
    if data.count(b"\r", 0, 2**20) > data.count(b"\r\n", 0, 2**20 + 1):
        data = re.sub(rb"\r+\n|\r", b"\n", data)
    return data.removesuffix(b"\x1a")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    for encoding, high_bytes in (("utf-16-le", data[1:2000:2]), ("utf-16-be", data[0:2000:2])):
        if 3 * high_bytes.count(0) > len(high_bytes) > 1:
            return encoding
    declared = re.match(rb"""\s*<\?xml[^>]{0,200}encoding=["']([\w-]+)""", data)
    return declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None


def _refuse_damaged_utf8(data: bytes, position: int) -> None:
    """A code page would turn all its good characters into nonsense."""
    text = data[: position + 2**20].decode(errors="replace")
    bad = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) - bad > 2 * bad:
        line = data.count(b"\n", 0, position) + 1
        raise InputError(
            f"The file is UTF-8, but line {line} has a byte that is not. Correct that line, "
            "or name another encoding with encoding=."
        )


def _legacy_text(data: bytes, options: Options) -> str:
    import chardet

    # Only the words tell one code page from another; the numbers would drown them.
    words = dict.fromkeys(re.findall(rb'[^\s,;"0-9]{1,80}', data[: 2**22]))
    foreign = [word for word in words if not word.isascii()] or [b""]
    guess = chardet.detect(b" ".join(foreign[:2000] + list(words)[:200]))
    candidates = [guess["encoding"] or "cp1252", "cp1252", "latin-1"]
    if guess["confidence"] < 0.8 and all(map(_looks_western, foreign)):
        candidates.insert(0, "cp1252")
    for encoding in candidates:
        try:
            text = data.decode(encoding)
        except (LookupError, ValueError):
            continue
        example = max(foreign, key=len).decode(encoding, "replace")
        options.notes.append(
            f"Encoding: guessed {encoding}, which gives {example!r} (encoding= changes it)."
        )
        break
    return text


def _looks_western(word: bytes) -> bool:
    """Whether Windows-1252 makes it a Latin word with a few accents, or a lone sign."""
    text = word.decode("cp1252", "replace")
    accents = [c for c in text if not c.isascii() and c not in "\u2018\u2019\u2013\u2014\xa0€£°©“”"]
    cased = all(part[1:] == part[1:].lower() or part.isupper() for part in re.split(r"\W", text))
    return (
        all(c.isalpha() and c not in "µªºƒˆ" for c in accents)
        and (not accents or cased)
        and 2 * len(accents) <= len(text) + 1
    )
