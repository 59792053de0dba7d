"""What the first line of a KONECT file declares, as in `% bip posweighted`.

Its first word is the structure: `sym` for undirected, `asym` for directed, or `bip` for bipartite.
Its second is the kind of weights. The columns are the two ends, a weight or sign, and a time.
"""

import re
from dataclasses import replace

import numpy as np

from netsway.base.arrays import Floats
from netsway.base.messages import counted
from netsway.reading.cells import NumberReader
from netsway.reading.log import Log
from netsway.reading.records import Coded, LongTable, Records, Request

KONECT_HEADER = re.compile(rb"%\s*(sym|asym|bip)\b[ \t]*(\w*)")

_SIGN_COLUMN = 2
_TIME_COLUMN = 3


def apply_konect_header(
    table: Records | LongTable, structure: bytes, weight_kind: bytes, log: Log
) -> Records | LongTable:
    """Return the table as the two words of its first line say to read it."""
    sample = table if isinstance(table, Records) else table.sample
    sample.directed = structure == b"asym"
    if sample.named or len(sample.columns) < 2:  # its columns are not KONECT's
        return table
    if len(sample.columns) > _TIME_COLUMN:
        sample.columns[_TIME_COLUMN].aliases = ("time",)
    is_bipartite = structure == b"bip"
    is_dynamic = weight_kind == b"dynamic"
    if not is_bipartite and not is_dynamic:
        return table

    if not isinstance(table, Records):
        table = table.scan(Request.everything(sample), log)
    records = replace(table, sifted=False)  # the user's `where` has yet to be applied
    if is_bipartite:
        records = _prefix_sides(records, log)
    if is_dynamic and len(records.columns) > _SIGN_COLUMN:
        records = _keep_final_edges(records, log)
    return records


def _prefix_sides(records: Records, log: Log) -> Records:
    """Turn the edge `1 1` into `L1 R1`, since each side numbers its nodes from 1."""
    log.note("A bipartite KONECT file: the two sides' labels begin with L and R.")
    columns = list(records.columns)
    for k, prefix in enumerate("LR"):
        labels, codes = columns[k].coded
        prefixed = [f"{prefix}{label}" if label else label for label in labels]
        columns[k] = columns[k].with_cells(Coded(prefixed, codes))
    return replace(records, columns=columns)


def _keep_final_edges(records: Records, log: Log) -> Records:
    """Keep the edges that exist at the end of a dynamic file, where +1 adds one and -1 removes it.

    So a pair is an edge if its latest row has a positive sign.
    """
    in_time_order = np.arange(records.size)
    if len(records.columns) > _TIME_COLUMN:
        in_time_order = np.argsort(_read_numbers(records, _TIME_COLUMN, log), kind="stable")
    tails = records.columns[0].coded.expanded()
    heads = records.columns[1].coded.expanded()
    make_pair = tuple if records.directed else frozenset
    latest_row = {make_pair((tails[row], heads[row])): row for row in in_time_order.tolist()}
    rows = np.array(sorted(latest_row.values()), np.int64)
    signs = _read_numbers(records, _SIGN_COLUMN, log)
    rows = rows[signs[rows] > 0]
    log.doubt(
        "dynamic",
        f"This KONECT file is dynamic: edges are added and removed over time. The "
        f"{counted(len(rows), 'edge')} that stand at its end were read.",
    )
    return records.take(rows)


def _read_numbers(records: Records, column: int, log: Log) -> Floats:
    texts, codes = records.columns[column].coded
    numbers = NumberReader(".", " ", log).read(texts, lambda _: f"Column {column}")
    return numbers[codes]
