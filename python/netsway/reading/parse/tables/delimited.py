"""CSV, TSV and whitespace text, with the dialects of SNAP, KONECT and NetworkX."""

import ast
import re

from netsway.errors import InputError
from netsway.reading.log import Log
from netsway.reading.open.text import Text
from netsway.reading.options import Options
from netsway.reading.parse.objects import tuple_records
from netsway.reading.parse.tables.delimiter import NAMES
from netsway.reading.parse.tables.konect import with_konect_header
from netsway.reading.parse.tables.reshaping import PACKED_HEADING
from netsway.reading.parse.tables.scanning import long_list
from netsway.reading.parse.tables.shapes import table_parts
from netsway.reading.parse.tables.text import BYTES_PER_BYTE, KONECT, find_dialect, text_rows
from netsway.reading.records import Matrix, Part, Records

_UNDIRECTED_SNAP = re.compile(rb"#\s*Undirected graph")
_NETWORKX_LINE = re.compile(r"[^\s,;|]+(?: [^\s,;|]+)*?([ \t,;|])[^\t{]+?\1\{('.*)?\}")
_LONGEST_NETWORKX_LINE = 2000


def delimited_parts(text: Text, options: Options, log: Log) -> list[Part]:
    first_line = text.head[:_LONGEST_NETWORKX_LINE].partition(b"\n")[0].decode(errors="ignore")
    if (line := first_line.strip()).endswith("}") and _NETWORKX_LINE.fullmatch(line):
        delimiter = line[line.index("{") - 1]
        return [Part(_networkx_list(text.whole(BYTES_PER_BYTE), delimiter), log)]
    is_packed = bool(PACKED_HEADING.match(first_line)) and "\t" in first_line
    dialect = find_dialect(text.head, options.delimiter or ("\t" if is_packed else None))
    log.note(f"Cells are separated by {NAMES.get(dialect.delimiter, repr(dialect.delimiter))}.")
    log.decide(delimiter=dialect.delimiter)
    if not is_packed and (table := long_list(text, dialect, options, log)):
        parts = [Part(table, log)]
    else:
        rows = text_rows(text.whole(BYTES_PER_BYTE), dialect, options, log)
        parts = table_parts(rows, options, log)
    for part in parts:
        if isinstance(content := part.content, Matrix):
            continue
        if header := KONECT.match(text.head):
            part.content = with_konect_header(content, header[1], header[2], part.log)
        elif _UNDIRECTED_SNAP.match(text.head):
            (content if isinstance(content, Records) else content.sample).directed = False
    return parts


def _networkx_list(text: str, delimiter: str) -> Records:
    """Lines such as `a b {'weight': 2}`, which NetworkX writes by default."""
    edges = []
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip() and not line.startswith("# "):
            try:
                source, target, record = line.split(None if delimiter == " " else delimiter, 2)
                record = re.sub(r"np\.\w+\(([^()]*)\)", r"\1", record)
                edges.append((source, target, dict(ast.literal_eval(record.strip()))))
            except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
                raise InputError(
                    f"Line {number} should be like the first: two labels and a dictionary. A label "
                    "must not hold the separator."
                ) from None
    records = tuple_records(edges, Options())
    records.from_file = True
    return records
