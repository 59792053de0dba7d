"""From bytes in any encoding to pieces of UTF-8 that end where lines do."""

import codecs
import re
from collections.abc import Iterator
from contextlib import closing
from functools import cached_property
from typing import Any, cast

from netsway.base.messages import arg
from netsway.errors import InputError
from netsway.reading.log import Log
from netsway.reading.open.code_pages import guess_code_page
from netsway.reading.open.source import BLOCK, Source, require_room

_HEAD = 2**20  # bytes that are enough to tell a table's layout
_FIRST_LINES = 2**16  # bytes that show how lines end
_END_OF_FILE = b"\x1a"  # as DOS wrote it
# One inside quotes, in a line that ends otherwise, is part of a label.
_BARE_RETURN = re.compile(rb'("[^"\n]{0,200}+"(?=[^\r\n]*+\r?\n))|\r+\n|\r')
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Text:
    """Without a byte-order mark, and with LF or CRLF at the ends of lines."""

    def __init__(self, source: Source, encoding: str | None, log: Log) -> None:
        self.source, self._log = source, log
        self._declared = encoding or _marked_encoding(source.beginning)
        self._guessed: str | None = None
        self._is_utf8 = False  # whether a piece so far has proved it

    @cached_property
    def head(self) -> bytes:
        with closing(cast(Any, self.pieces(_HEAD))) as pieces:
            return next((piece for piece in pieces if piece), b"")

    def whole(self, bytes_per_byte: int) -> str:
        """`bytes_per_byte` is the memory that the caller's parser takes."""
        pieces, size = [], 0
        for piece in self.pieces():
            pieces.append(piece)
            size += len(piece)
            require_room(bytes_per_byte * size)
        return b"".join(pieces).decode()

    def pieces(self, size: int = BLOCK) -> Iterator[bytes]:
        blocks = self.source.blocks(size)
        if self._declared:
            blocks = _transcoded(blocks, self._declared)
        for number, piece in enumerate(_at_line_ends(blocks)):
            if b"\0" in piece:
                raise InputError(
                    "This is not a text file. Save it as CSV or XLSX, or name its encoding with "
                    f"{arg('encoding')}."
                )
            if not self._declared and not piece.isascii():
                piece = self._as_utf8(piece, number, size)
            while not number and piece.startswith(codecs.BOM_UTF8):
                piece = piece.removeprefix(codecs.BOM_UTF8)
            if piece.count(b"\r", 0, _FIRST_LINES) > piece.count(b"\r\n", 0, _FIRST_LINES + 1):
                piece = _BARE_RETURN.sub(lambda found: found[1] or b"\n", piece)
            yield piece.removesuffix(_END_OF_FILE)

    def _as_utf8(self, piece: bytes, number: int, size: int) -> bytes:
        if self._guessed is None:
            try:
                piece.decode()
            except UnicodeDecodeError as error:
                if self._is_utf8 or _is_mostly_utf8(piece[: error.start + _HEAD]):
                    earlier = zip(
                        range(number), _at_line_ends(self.source.blocks(size)), strict=False
                    )
                    line = sum(other.count(b"\n") for _, other in earlier)
                    line += piece.count(b"\n", 0, error.start) + 1
                    raise InputError(
                        f"The file is UTF-8, but line {line} has a byte that is not. Correct that "
                        f"line, or name another encoding with {arg('encoding')}."
                    ) from None
                self._guessed = guess_code_page(piece, self._log)
                self._log.decide(encoding=self._guessed)
            else:
                self._is_utf8 = True
                return piece
        return b"".join(_transcoded(iter([piece]), self._guessed))


def _at_line_ends(blocks: Iterator[bytes]) -> Iterator[bytes]:
    """The same bytes, cut only after the end of a line. The last block is not cut."""
    block, rest = next(blocks, b""), b""
    for following in blocks:
        end = block.rfind(b"\n") + 1 or block.rfind(b"\r", 0, -1) + 1
        if end:
            yield b"".join((rest, memoryview(block)[:end])) if rest or block[end:] else block
            rest = b""
        rest, block = rest + block[end:], following
        require_room(2 * len(rest))
    yield rest + block


def _transcoded(blocks: Iterator[bytes], encoding: str) -> Iterator[bytes]:
    try:
        b" ".decode(encoding, "ignore")  # refuses codecs that are not for text, such as "zip"
        decoder = codecs.getincrementaldecoder(encoding)()
    except (LookupError, TypeError, ValueError):
        raise InputError(
            f"{arg('encoding', encoding)} is not known; try 'utf-8', 'cp1252' or 'utf-16'."
        ) from None
    try:
        for block in blocks:
            yield decoder.decode(block).encode(errors="replace")
        if rest := decoder.decode(b"", final=True):
            yield rest.encode(errors="replace")
    except UnicodeError as error:
        raise InputError(
            f"The file is not valid {encoding} ({error}). Name the right one with "
            f"{arg('encoding')}."
        ) from None


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    for encoding, high_bytes in (("utf-16-le", data[1:2000:2]), ("utf-16-be", data[0:2000:2])):
        if 3 * high_bytes.count(0) > len(high_bytes) > 1:
            return encoding
    declared = re.match(rb"""\s*<\?xml[^>]{0,200}encoding=["']([\w-]+)""", data)
    return declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None


def _is_mostly_utf8(data: bytes) -> bool:
    """Then it is damaged UTF-8, and a code page would turn its good characters into nonsense."""
    text = data.decode(errors="replace")
    bad = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - bad > 2 * bad
