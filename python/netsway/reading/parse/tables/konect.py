"""What the first line of a KONECT file declares, as in `% bip posweighted`."""

from dataclasses import replace

import numpy as np

from netsway.base.arrays import Floats
from netsway.base.messages import counted
from netsway.reading.cells import Numbers
from netsway.reading.log import Log
from netsway.reading.records import Coded, LongTable, Records, Request

_SIGN, _TIME = 2, 3  # columns


def with_konect_header(
    table: Records | LongTable, structure: bytes, weights: bytes, log: Log
) -> Records | LongTable:
    sample = table if isinstance(table, Records) else table.sample
    sample.directed = structure == b"asym"
    if sample.named or len(sample.columns) < 2:
        return table
    if len(sample.columns) > _TIME:
        sample.columns[_TIME].aliases = ("time",)
    if structure != b"bip" and weights != b"dynamic":
        return table
    records = table if isinstance(table, Records) else table.scan(Request.everything(sample), log)
    records = replace(records, sifted=False)
    if structure == b"bip":
        records = _two_sided(records, log)
    if weights == b"dynamic" and len(records.columns) > _SIGN:
        records = _final_state(records, log)
    return records


def _two_sided(records: Records, log: Log) -> Records:
    """The two columns of a bipartite file number their nodes separately."""
    log.note("A bipartite KONECT file: the two sides' labels begin with L and R.")
    columns = list(records.columns)
    for k, prefix in enumerate("LR"):
        values, codes = columns[k].coded
        columns[k] = columns[k].with_cells(Coded([x and f"{prefix}{x}" for x in values], codes))
    return replace(records, columns=columns)


def _final_state(records: Records, log: Log) -> Records:
    """In a dynamic file +1 adds an edge and -1 removes it. The last word on a pair stands."""

    def numbers(k: int) -> Floats:
        values, codes = records.columns[k].coded
        return Numbers(".", " ", log).read(values, lambda _: f"Column {k}")[codes]

    order = np.arange(records.size)
    if len(records.columns) > _TIME:
        order = np.argsort(numbers(_TIME), kind="stable")
    tails, heads = (column.coded.expanded() for column in records.columns[:2])
    pair = tuple if records.directed else frozenset
    last = {pair((tails[row], heads[row])): row for row in order.tolist()}
    rows = np.array(sorted(last.values()), np.int64)
    rows = rows[numbers(_SIGN)[rows] > 0]
    log.doubt(
        "dynamic",
        f"This KONECT file is dynamic: edges are added and removed over time. The "
        f"{counted(len(rows), 'edge')} that stand at its end were read.",
    )
    return records.take(rows)
