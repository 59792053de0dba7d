"""CSV, TSV and whitespace text, with the dialects of SNAP, KONECT and NetworkX."""

import ast
import re
from typing import Any

from netsway.errors import InputError
from netsway.reading.log import Log
from netsway.reading.open.text import Text
from netsway.reading.options import Options
from netsway.reading.parse.objects import tuple_records
from netsway.reading.parse.tables.delimiter import DELIMITER_NAMES
from netsway.reading.parse.tables.konect import KONECT_HEADER, apply_konect_header
from netsway.reading.parse.tables.long_lists import long_list
from netsway.reading.parse.tables.reshaping import PACKED_HEADING
from netsway.reading.parse.tables.shapes import table_parts
from netsway.reading.parse.tables.text import BYTES_PER_BYTE, find_dialect, text_rows
from netsway.reading.records import Matrix, Part, Records

_UNDIRECTED_SNAP = re.compile(rb"#\s*Undirected graph")
# A label, a delimiter, a label, the same delimiter, and a dictionary.
_NETWORKX_LINE = re.compile(r"[^\s,;|]+(?: [^\s,;|]+)*?([ \t,;|])[^\t{]+?\1\{('.*)?\}")
_NUMPY_SCALAR = re.compile(r"np\.\w+\(([^()]*)\)")  # np.float64(2.5), as NumPy 2 prints 2.5
_LONGEST_FIRST_LINE = 2000  # bytes; the rest of it is not looked at


def delimited_parts(text: Text, options: Options, log: Log) -> list[Part]:
    """Read the list or the matrices in a delimited text."""
    first_line = text.head[:_LONGEST_FIRST_LINE].partition(b"\n")[0].decode(errors="ignore")
    networkx_delimiter = _networkx_delimiter(first_line.strip())
    if networkx_delimiter is not None:
        return [Part(_networkx_records(text.read_all(BYTES_PER_BYTE), networkx_delimiter), log)]
    parts = _read_table(text, first_line, options, log)
    for part in parts:
        _apply_first_comment(part, text.head)
    return parts


def _read_table(text: Text, first_line: str, options: Options, log: Log) -> list[Part]:
    """Find the delimiter. Then leave a long list to be scanned later, or read all rows now."""
    # Eurostat separates cells by tabs, and packs several into the first with commas.
    is_packed = bool(PACKED_HEADING.match(first_line)) and "\t" in first_line
    delimiter = options.delimiter or None
    if delimiter is None and is_packed:
        delimiter = "\t"
    dialect = find_dialect(text.head, delimiter)
    delimiter_name = DELIMITER_NAMES.get(dialect.delimiter, repr(dialect.delimiter))
    log.note(f"Cells are separated by {delimiter_name}.")
    log.decide(delimiter=dialect.delimiter)
    if not is_packed:
        table = long_list(text, dialect, options, log)
        if table is not None:
            return [Part(table, log)]
    rows = text_rows(text.read_all(BYTES_PER_BYTE), dialect, options, log)
    return table_parts(rows, options, log)


def _apply_first_comment(part: Part, head: bytes) -> None:
    """Apply to a list what KONECT's `% sym unweighted` or SNAP's `# Undirected graph` declares."""
    table = part.content
    if isinstance(table, Matrix):
        return
    konect_header = KONECT_HEADER.match(head)
    if konect_header:
        structure, weight_kind = konect_header.groups()
        part.content = apply_konect_header(table, structure, weight_kind, part.log)
    elif _UNDIRECTED_SNAP.match(head):
        if isinstance(table, Records):
            table.directed = False
        else:
            table.sample.directed = False


def _networkx_delimiter(line: str) -> str | None:
    """Return the delimiter of a line like `a b {'weight': 2}`, or None for any other line."""
    if line.endswith("}") and _NETWORKX_LINE.fullmatch(line):
        return line[line.index("{") - 1]
    return None


def _networkx_records(text: str, delimiter: str) -> Records:
    """Read lines such as `a b {'weight': 2}`, which NetworkX writes by default."""
    separator = None if delimiter == " " else delimiter  # None splits at any run of spaces
    edges = []
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip() or line.startswith("# "):
            continue
        try:
            source, target, attributes = line.split(separator, maxsplit=2)
            edges.append((source, target, _parse_dictionary(attributes)))
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            raise InputError(
                f"Line {number} should be like the first: two labels and a dictionary. A label "
                "must not hold the separator."
            ) from None
    records = tuple_records(edges, Options())
    records.from_file = True
    return records


def _parse_dictionary(text: str) -> dict[Any, Any]:
    literal = _NUMPY_SCALAR.sub(r"\1", text)
    return dict(ast.literal_eval(literal.strip()))
