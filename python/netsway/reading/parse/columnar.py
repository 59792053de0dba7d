"""Parquet through PyArrow, and Stata through pandas. Each file holds a data frame."""

import importlib.util
import io
import os
import re
from collections import Counter
from itertools import chain
from pathlib import Path
from typing import Any, TypeAlias

from netsway.base.files import PathLike
from netsway.errors import InputError, TooLargeError, missing_extra
from netsway.reading.cells import text_of
from netsway.reading.headings import END_NAMES, is_usual_name, side_of, simplify_heading
from netsway.reading.open.source import Source, require_room
from netsway.reading.parse.frames import as_frame

ValueLabels: TypeAlias = dict[Any, str]
"""Stata's names for the codes in a column, such as {250: "France"}."""

_END_WORDS = set(chain.from_iterable(END_NAMES))
_PARQUET_BYTES_PER_CELL = 40  # of memory
_STATA_BYTES_PER_BYTE = 12  # of memory, for each byte of the file
# From release 117 on, a file begins with a tag. Older ones begin with a byte each for the release,
# the byte order and the file type.
_STATA_SIGNATURE = re.compile(rb"<stata_dta>|[\x66-\x73][\x00\x01\x02]\x01\x00")
# The byte after `PAR1` tells it from a text whose first label begins so.
_PARQUET_SIGNATURE = re.compile(rb"PAR1[\x00-\x08\x15\x19]")
_STATA_YEAR_FORMAT = "%ty"
_DATE_KIND = "M"  # of a NumPy dtype
_NUMBER_KINDS = "iuf"  # likewise: signed, unsigned and float


def frame_in_file(source: Source, format: str | None) -> Any:
    """Return the frame in a Parquet or Stata file, or None if the file is neither."""
    if format == "parquet" or _PARQUET_SIGNATURE.match(source.beginning):
        return as_frame(_read_parquet(source.read_all()))
    if format == "stata" or _STATA_SIGNATURE.match(source.beginning):
        return as_frame(_read_stata(source.read_all()))
    return None


def frame_in_folder(path: PathLike) -> Any:
    """Return the frame of a Parquet data set such as `trade/year=2020/0.parquet`, or None."""
    folder = Path(path).expanduser()
    if not (os.path.isdir(folder) and any(folder.rglob("*.parquet"))):
        return None
    return as_frame(_read_parquet(folder))


def _read_parquet(data: bytes | Path) -> Any:
    """Read the content of one file, or the files in a folder."""
    try:
        import pyarrow as pa
        import pyarrow.dataset
        import pyarrow.parquet as pq
    except ImportError:
        raise missing_extra("Parquet files", "parquet") from None
    try:
        if isinstance(data, Path):
            dataset = pa.dataset.dataset(data, format="parquet", partitioning="hive")
            require_room(_PARQUET_BYTES_PER_CELL * dataset.count_rows() * len(dataset.schema))
            return _restore_pandas_frame(dataset.to_table())
        file = pq.ParquetFile(pa.BufferReader(data))
        require_room(_PARQUET_BYTES_PER_CELL * file.metadata.num_rows * file.metadata.num_columns)
        return _restore_pandas_frame(file.read())
    except (pa.ArrowException, OSError, ValueError) as error:
        raise InputError(f"The Parquet file is damaged ({error}). Write it again.") from None


def _restore_pandas_frame(table: Any) -> Any:
    """Convert an Arrow table to pandas if it has an index or periods, and else leave it.

    Only pandas can restore those: to Arrow, the quarter 2020Q1 is the number 200.
    """
    metadata = table.schema.pandas_metadata
    if not metadata:
        return table
    has_index = any(isinstance(level, str) for level in metadata["index_columns"])
    types = [str(column["numpy_type"]) for column in metadata["columns"]]
    has_periods = any(name.startswith("period") for name in types)
    if not (has_index or has_periods):
        return table
    if importlib.util.find_spec("pandas") is None:
        raise InputError(
            "This file holds an index or periods of pandas; install pandas to read it."
        )
    return table.to_pandas()


def _read_stata(data: bytes) -> Any:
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

    labels = {}
    for name in frame.columns:
        if formats[name].startswith(_STATA_YEAR_FORMAT) and frame[name].dtype.kind == _DATE_KIND:
            frame[name] = frame[name].dt.year  # pandas made 1 January of it
        if set_names[name] in label_sets:
            labels[name] = label_sets[set_names[name]]
    _apply_value_labels(frame, labels)
    return frame


def _apply_value_labels(frame: Any, labels: dict[str, ValueLabels]) -> None:
    """Put names for codes in the frame, such as `France` for 250.

    A column of amounts stays as it is, even if one value has a label, such as `no trade` for 0.
    If only one of `exporter` and `importer` has labels, they serve for both.
    """
    numeric = [name for name in frame.columns if frame[name].dtype.kind in _NUMBER_KINDS]
    ends = [name for name in numeric if side_of(name) or simplify_heading(name) in _END_WORDS]
    labelled_ends = [name for name in ends if name in labels]
    if len(ends) == 2 and len(labelled_ends) == 1:
        labels = labels | dict.fromkeys(ends, labels[labelled_ends[0]])
    for name, column_labels in labels.items():
        codes = frame[name].dropna().unique()
        is_amount = is_usual_name(name) or not all(code in column_labels for code in codes)
        if name in ends or not is_amount:
            texts = _distinct_labels(column_labels)
            frame[name] = frame[name].map({code: texts.get(code, text_of(code)) for code in codes})


def _distinct_labels(labels: ValueLabels) -> ValueLabels:
    """Add the code to a label that several codes share: `Congo (178)` and `Congo (180)`."""
    uses = Counter(labels.values())
    distinct = {}
    for code, text in labels.items():
        if uses[text] == 1:
            distinct[code] = text
        else:
            distinct[code] = f"{text} ({code})"
    return distinct
