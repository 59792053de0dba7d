"""Parquet through PyArrow, and Stata through pandas. Each file holds a data frame."""

import importlib.util
import io
import os
import re
from collections import Counter
from pathlib import Path
from typing import Any

from netsway.base.files import PathLike
from netsway.errors import InputError, TooLargeError, missing_extra
from netsway.reading.cells import text_of
from netsway.reading.headings import END_NAMES, is_usual_name, side_of, simplified
from netsway.reading.open.source import Source, require_room
from netsway.reading.parse.frames import as_frame

_END_WORDS = {name for pair in END_NAMES for name in pair}
_BYTES_PER_CELL = 40
_STATA_BYTES_PER_BYTE = 12
# From release 117 on a tag; before that the release, the byte order and the file type.
_STATA = re.compile(rb"<stata_dta>|[\x66-\x73][\x00\x01\x02]\x01\x00")
_PARQUET = re.compile(rb"PAR1[\x00-\x08\x15\x19]")


def frame_in(source: Source, format: str | None) -> Any:
    """None if the file is of neither format."""
    if format == "parquet" or _PARQUET.match(source.beginning):
        return as_frame(_parquet(source.whole()))
    if format == "stata" or _STATA.match(source.beginning):
        return as_frame(_stata(source.whole()))
    return None


def frame_in_folder(path: PathLike) -> Any:
    """Of a partitioned Parquet data set, such as `trade/year=2020/0.parquet`; or None."""
    folder = Path(path).expanduser()
    if not (os.path.isdir(folder) and any(folder.rglob("*.parquet"))):
        return None
    return as_frame(_parquet(folder))


def _parquet(data: bytes | Path) -> Any:
    try:
        import pyarrow as pa
        import pyarrow.dataset
        import pyarrow.parquet as pq
    except ImportError:
        raise missing_extra("Parquet files", "parquet") from None
    try:
        if isinstance(data, Path):
            dataset = pa.dataset.dataset(data, format="parquet", partitioning="hive")
            require_room(_BYTES_PER_CELL * dataset.count_rows() * len(dataset.schema))
            return _as_it_was_saved(dataset.to_table())
        file = pq.ParquetFile(pa.BufferReader(data))
        require_room(_BYTES_PER_CELL * file.metadata.num_rows * file.metadata.num_columns)
        return _as_it_was_saved(file.read())
    except (pa.ArrowException, OSError, ValueError) as error:
        raise InputError(f"The Parquet file is damaged ({error}). Write it again.") from None


def _as_it_was_saved(table: Any) -> Any:
    """Only pandas can restore its own index and periods; to Arrow, 2020Q1 is the number 200."""
    saved = table.schema.pandas_metadata
    if not saved:
        return table
    has_index = any(isinstance(level, str) for level in saved["index_columns"])
    has_periods = any(str(x["numpy_type"]).startswith("period") for x in saved["columns"])
    if not (has_index or has_periods):
        return table
    if importlib.util.find_spec("pandas") is None:
        raise InputError(
            "This file holds an index or periods of pandas; install pandas to read it."
        )
    return table.to_pandas()


def _stata(data: bytes) -> Any:
    try:
        import pandas as pd
    except ImportError:
        raise missing_extra("Stata files", "stata") from None
    require_room(_STATA_BYTES_PER_BYTE * len(data))
    try:
        with pd.read_stata(io.BytesIO(data), iterator=True) as reader:
            frame = reader.read(convert_categoricals=False)
            label_sets = reader.value_labels()
            # pandas has no public way to say which set of labels, or format, a variable has.
            set_names = dict(zip(frame.columns, reader._lbllist, strict=True))
            formats = dict(zip(frame.columns, reader._fmtlist, strict=True))
    except MemoryError:
        raise TooLargeError("The Stata file does not fit in memory; save a part of it.") from None
    except Exception as error:  # pandas does not check the file, so any error may come
        raise InputError(f"The Stata file is damaged ({error}). Save it again.") from None
    for name in frame.columns:
        if formats[name].startswith("%ty") and frame[name].dtype.kind == "M":
            frame[name] = frame[name].dt.year
    labels = {x: label_sets[own] for x, own in set_names.items() if own in label_sets}
    return _with_value_labels(frame, labels)


def _with_value_labels(frame: Any, labels: dict[str, dict[Any, str]]) -> Any:
    """Names for codes. An amount stays a number, though a value such as 0 may have a label."""
    numeric = [name for name in frame.columns if frame[name].dtype.kind in "iuf"]
    ends = [name for name in numeric if side_of(name) or simplified(name) in _END_WORDS]
    labelled_ends = [name for name in ends if name in labels]
    if len(ends) == 2 and len(labelled_ends) == 1:  # one list of codes serves both
        labels = labels | dict.fromkeys(ends, labels[labelled_ends[0]])
    for name, own in labels.items():
        codes = frame[name].dropna().unique()
        is_amount = is_usual_name(name) or not all(code in own for code in codes)
        if name in ends or not is_amount:
            uses = Counter(own.values())
            texts = {x: text if uses[text] == 1 else f"{text} ({x})" for x, text in own.items()}
            frame[name] = frame[name].map({x: texts.get(x, text_of(x)) for x in codes})
    return frame
