"""Parquet edge lists, through PyArrow."""

from netsway.errors import InputError
from netsway.graph.edges import EdgeList
from netsway.graph.foreign import to_edges
from netsway.io.options import Options
from netsway.io.source import require_room

_BYTES_PER_CELL = 40


def read_parquet(data: bytes, options: Options) -> EdgeList:
    try:
        import pyarrow as pa
        import pyarrow.parquet as pq
    except ImportError:
        raise InputError(
            "Parquet files need the extra [parquet]; add it with: pip install pyarrow"
        ) from None
    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        require_room(_BYTES_PER_CELL * file.metadata.num_rows * file.metadata.num_columns)
        table = file.read()
    except (pa.ArrowException, OSError, ValueError) as error:
        raise InputError(f"The Parquet file is damaged ({error}). Write it again.") from None
    own = [k for k, name in enumerate(table.column_names) if not name.startswith("__index_level")]
    return to_edges(table.select(own), options.source, options.target, options.weight)
