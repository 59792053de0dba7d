"""Handing results to pandas, which is optional."""

from typing import Any

from netsway.graph import Labels


def import_pandas() -> Any:
    try:
        import pandas as pd
    except ImportError:
        raise ImportError("to_pandas needs pandas; install it with: pip install pandas") from None
    return pd


def pandas_index(labels: Labels, name: str | None = "node") -> Any:
    """The labels as an index. A tuple stays one label, and does not become a `MultiIndex`."""
    return import_pandas().Index(list(labels.all), name=name, tupleize_cols=False)
