"""From bytes in any encoding to pieces of UTF-8 that end where lines do."""

import codecs
import re
from collections.abc import Generator, Iterator
from contextlib import closing
from functools import cached_property
from itertools import islice

from netsway.base.messages import arg
from netsway.errors import InputError
from netsway.reading.log import Log
from netsway.reading.open.code_pages import guess_code_page
from netsway.reading.open.source import BLOCK_BYTES, Source, require_room

_HEAD_BYTES = 2**20  # enough to tell a table's layout
_LINE_END_SAMPLE = 2**16  # bytes that show how lines end
_UTF16_SAMPLE = 2000  # bytes
_DOS_END_OF_FILE = b"\x1a"
# A line end with a carriage return; or, as group 1, a quoted cell in a line that ends with LF or
# CRLF. A carriage return in such a cell is part of a label.
_RETURN_OR_QUOTED_CELL = re.compile(rb'("[^"\n]{0,200}+"(?=[^\r\n]*+\r?\n))|\r+\n|\r')
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,200}encoding=["']([\w-]+)""")
# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Text:
    """A source as UTF-8, without a byte-order mark, and with LF or CRLF at the ends of lines."""

    def __init__(self, source: Source, encoding: str | None, log: Log) -> None:
        self.source = source
        self._log = log
        self._known_encoding = encoding or _evident_encoding(source.beginning)
        self._guessed_encoding: str | None = None
        self._is_utf8 = False  # whether a piece so far has proved it

    @cached_property
    def head(self) -> bytes:
        """The first megabyte or so."""
        with closing(self.pieces(_HEAD_BYTES)) as pieces:
            return next((piece for piece in pieces if piece), b"")

    def read_all(self, bytes_per_byte: int) -> str:
        """Return all the text, if there is memory for a parser that takes `bytes_per_byte`."""
        pieces = []
        size = 0
        for piece in self.pieces():
            pieces.append(piece)
            size += len(piece)
            require_room(bytes_per_byte * size)
        return b"".join(pieces).decode()

    def pieces(self, size: int = BLOCK_BYTES) -> Generator[bytes, None, None]:
        """Yield the text in pieces of whole lines, each of about `size` bytes."""
        blocks = self.source.blocks(size)
        if self._known_encoding:
            blocks = _transcode(blocks, self._known_encoding)
        for number, piece in enumerate(_cut_at_line_ends(blocks)):
            if b"\0" in piece:
                raise InputError(
                    "This is not a text file. Save it as CSV or XLSX, or name its encoding with "
                    f"{arg('encoding')}."
                )
            if not self._known_encoding and not piece.isascii():
                piece = self._convert_to_utf8(piece, number, size)
            while number == 0 and piece.startswith(codecs.BOM_UTF8):
                piece = piece.removeprefix(codecs.BOM_UTF8)
            piece = _replace_bare_returns(piece)
            yield piece.removesuffix(_DOS_END_OF_FILE)

    def _convert_to_utf8(self, piece: bytes, number: int, size: int) -> bytes:
        """Convert a piece of unknown encoding. The first that is not UTF-8 decides the code page.

        `number` and `size` say which piece it is, so that an error can name the line.
        """
        if self._guessed_encoding is None:
            bad_byte = _first_invalid_byte(piece)
            if bad_byte is None:
                self._is_utf8 = True
                return piece
            if self._is_utf8 or _is_mostly_utf8(piece[: bad_byte + _HEAD_BYTES]):
                line = self._count_lines(number, size) + piece.count(b"\n", 0, bad_byte) + 1
                raise InputError(
                    f"The file is UTF-8, but line {line} has a byte that is not. Correct that "
                    f"line, or name another encoding with {arg('encoding')}."
                )
            self._guessed_encoding = guess_code_page(piece, self._log)
            self._log.decide(encoding=self._guessed_encoding)
        return b"".join(_transcode(iter([piece]), self._guessed_encoding))

    def _count_lines(self, piece_count: int, size: int) -> int:
        """Count the lines of the first pieces, by reading them again."""
        pieces = _cut_at_line_ends(self.source.blocks(size))
        return sum(piece.count(b"\n") for piece in islice(pieces, piece_count))


def _first_invalid_byte(data: bytes) -> int | None:
    """Return the offset of the first byte that is not UTF-8, if there is one."""
    try:
        data.decode()
    except UnicodeDecodeError as error:
        return error.start
    return None


def _replace_bare_returns(piece: bytes) -> bytes:
    """Put LF for the lone CR with which old Macs end a line, and for the CR CR LF of some CSV."""
    returns = piece.count(b"\r", 0, _LINE_END_SAMPLE)
    windows_line_ends = piece.count(b"\r\n", 0, _LINE_END_SAMPLE + 1)
    if returns <= windows_line_ends:
        return piece

    def replacement(match: re.Match[bytes]) -> bytes:
        quoted_cell = match[1]
        return quoted_cell or b"\n"

    return _RETURN_OR_QUOTED_CELL.sub(replacement, piece)


def _cut_at_line_ends(blocks: Iterator[bytes]) -> Iterator[bytes]:
    """Yield the same bytes, cut only after the end of a line. The last block is not cut."""
    block = next(blocks, b"")
    unfinished_line = b""
    for next_block in blocks:
        end = _end_of_last_line(block)
        if end:
            if unfinished_line or end < len(block):
                yield b"".join((unfinished_line, memoryview(block)[:end]))
            else:
                yield block  # with no copy
            unfinished_line = b""
        unfinished_line += block[end:]
        block = next_block
        require_room(2 * len(unfinished_line))  # adding to it makes a second copy
    yield unfinished_line + block


def _end_of_last_line(block: bytes) -> int:
    """Return the offset just after the last line end, or 0 if there is none."""
    line_end = block.rfind(b"\n")
    if line_end < 0:
        line_end = block.rfind(b"\r", 0, -1)  # a CR in the last byte may be half of a CRLF
    return line_end + 1


def _transcode(blocks: Iterator[bytes], encoding: str) -> Iterator[bytes]:
    """Yield the blocks as UTF-8."""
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
        rest = decoder.decode(b"", final=True)
        if rest:
            yield rest.encode(errors="replace")
    except UnicodeError as error:
        raise InputError(
            f"The file is not valid {encoding} ({error}). Name the right one with "
            f"{arg('encoding')}."
        ) from None


def _evident_encoding(beginning: bytes) -> str | None:
    """Return the encoding that a byte-order mark, zero bytes or an XML declaration shows."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if beginning.startswith(mark):
            return encoding
    if _are_high_bytes(beginning[1:_UTF16_SAMPLE:2]):
        return "utf-16-le"
    if _are_high_bytes(beginning[0:_UTF16_SAMPLE:2]):
        return "utf-16-be"
    declaration = _XML_ENCODING.match(beginning)
    # One that can be read as ASCII is not in UTF-16, whatever it says; and UTF-8 is tried anyway.
    if declaration and not declaration[1].lower().startswith(b"utf"):
        return declaration[1].decode()
    return None


def _are_high_bytes(every_second_byte: bytes) -> bool:
    """Tell whether over a third are zero, as in UTF-16, where `a,b` is 61 00 2C 00 62 00."""
    count = len(every_second_byte)
    return count > 1 and every_second_byte.count(0) > count / 3


def _is_mostly_utf8(data: bytes) -> bool:
    """Tell whether valid characters beyond ASCII are more than twice as many as invalid bytes.

    Such a file is damaged UTF-8. A code page would turn each good `Zürich` into `ZÃ¼rich`.
    """
    text = data.decode(errors="replace")
    invalid_count = text.count("\ufffd")
    ascii_count = len(text.encode("ascii", "ignore"))
    valid_count = len(text) - ascii_count - invalid_count
    return valid_count > 2 * invalid_count
